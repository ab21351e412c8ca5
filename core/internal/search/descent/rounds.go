package descent

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/vec"
)

// How a descent fills rounds of many calls. Slots that would stand idle take more seeds, more step lengths, and the
// gradient at the end of a step before it is known to be good (Byrd, Schnabel and Shultz, 1988).

// A lookahead is what one request found along the line being searched.
type lookahead struct {
	lengths []float64
	points  []evaluated
	// gradient is that at the first point, or nil.
	gradient *gradient.Estimate
}

// valuesAt is nil if x was not among the points.
func (l *lookahead) valuesAt(x []float64) []float64 {
	if i := slices.IndexFunc(l.points, func(p evaluated) bool { return slices.Equal(p.x, x) }); i >= 0 {
		return l.points[i].values
	}
	return nil
}

// nearest is a length that is close to t and has been evaluated, or else t.
func (l *lookahead) nearest(t float64) float64 {
	for _, length := range l.lengths {
		if max(length/t, t/length) < math.Sqrt(stretch) {
			return length
		}
	}
	return t
}

// lookAhead evaluates the length t of a step, and whatever else the line search may want that fits in the same rounds.
// Once a point has failed, steps are tried one by one.
func (d *Descent) lookAhead(t float64, step []float64) {
	run, seeds, x := d.Run, d.Sample.Seeds, d.Region.Along(d.x(), t, step)
	if d.ahead.valuesAt(x) != nil {
		return
	}
	d.ahead = lookahead{}
	if len(seeds) >= run.Width() || run.Cautious() || 2*len(seeds) > run.Width() && !d.expectsFullStep() {
		return
	}
	cost := 1
	if d.expectsFullStep() && len(seeds)*d.gradientCost() <= run.Left() {
		d.ahead.gradient, cost = d.NewGradient(x), d.gradientCost()
	}
	spare := min(run.Fill(cost, len(seeds)), run.Left()/len(seeds)) - cost
	d.ahead.lengths, d.ahead.points = []float64{t}, []evaluated{{x: x}}
	d.addLengths(step, min(spare, spareLengths))

	var points []driver.Point
	for _, p := range d.ahead.points {
		points = append(points, driver.Point{Base: p.x})
	}
	var values []float64
	if g := d.ahead.gradient; g != nil {
		values = g.AddWith(seeds, points[1:])
	} else {
		values = run.Evaluate(driver.Steps, points, seeds)
	}
	for i := range points {
		d.ahead.points[i].values = values[i*len(seeds) : (i+1)*len(seeds)]
	}
}

// expectsFullStep reports whether enough steps in a row were good to risk the rounds that a gradient takes.
func (d *Descent) expectsFullStep() bool {
	return d.fullSteps >= d.Run.Rounds(len(d.Sample.Seeds)*d.gradientCost())-1 && d.Run.Uses(mechanism.SpeculativeGradient)
}

// addLengths adds n points to the lookahead's first: shorter steps and longer ones by turns, where both may be wanted.
func (d *Descent) addLengths(step []float64, n int) {
	l := &d.ahead
	shorter, longer := l.lengths[0], l.points[0].x
	for i := range n {
		if further, ok := d.stretched(longer); ok && i%2 == 1 && l.lengths[0] == 1 && l.gradient == nil {
			longer, l.points = further, append(l.points, evaluated{x: further})
			continue
		}
		shorter /= stretch
		x := d.Region.Along(d.x(), shorter, step)
		if d.inSteps(vec.Minus(x, d.x())) < leastSteps {
			return
		}
		l.lengths, l.points = append(l.lengths, shorter), append(l.points, evaluated{x: x})
	}
}

// jumpsAtStart audits a sample that fills a round. It is long before one grows, which is when audits are made otherwise.
func (d *Descent) jumpsAtStart() bool {
	auditor := d.Auditor(d.x())
	return d.filled && len(d.Sample.Seeds) > 0 && !d.Run.IsShort() && auditor.GoesWith(1) && d.Run.Uses(mechanism.BatchAudits) &&
		auditor.RoughNearby(auditor.SeedsFor(1))
}

// shedSpareSeeds gives up those that only fill the rounds, once it is clear that the budget is needed for steps.
func (d *Descent) shedSpareSeeds(gain float64) bool {
	run, here := d.Run, d.Sample
	spare := d.filled && len(here.Seeds) > leastBatch && d.firstSolve == 0 && gain > d.pool.variance+d.resolution()
	slow := run.Cautious() || float64(run.Spent()) >= filledShare*float64(run.Spent()+run.Left())
	if !spare || !slow || !run.Uses(mechanism.SheddingSeeds) {
		return false
	}
	d.Sample, d.filled = here.First(leastBatch), false
	d.pool.reset(d.Sample)
	return true
}
