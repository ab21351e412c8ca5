package core

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// firstRadius is the first step's length, in units of the variables' sizes.
	firstRadius = 0.5
	// After a full step the radius is at least radiusGrowth times its length, and after a cut one radiusAfterCut times.
	radiusGrowth, radiusAfterCut = 3, 2
	// θ of the norm test is autoTheta, which lets steps refine the curvature, until those
	// since the last batch have cost lenientShare of the next one. Then it is strictTheta.
	autoTheta    = 3.0
	strictTheta  = 0.7
	lenientShare = 0.5
	// A step is straight if its slope changes by under straightPath. It then teaches as if that had been pretendedBend.
	straightPath, pretendedBend = 0.001, 0.3
	// A step of progressSteps difference steps is too long to be an artefact of them.
	progressSteps = 1000
	// tinyStep is √epsilon, the difference step for a value that has all its digits.
	tinyStep = 0x1p-26
)

// An outcome is how a descent ends, if the budget lets it.
type outcome int

const (
	goOn outcome = iota
	foundMinimum
	// foundEdge is a best point against a wall.
	foundEdge
	foundJumps
	// foundBumps is one of many small local minima.
	foundBumps
	// foundNoWay is an end of progress without evidence of a minimum.
	foundNoWay
)

// A descent is auto's search on smooth paths: BFGS with tiny forward differences.
// It iterates on a small working sample of seeds, whose mean it tilts to agree
// with the gradients of all the seeds seen, each of which is paid for once.
type descent struct {
	*auto
	// x is the descent's own point. It is the run's too, except when averaging or looking for other minima.
	x []float64
	// here is the gradient at the current point on the working sample.
	here      *gradient
	pool      pool
	curvature curvature
	radius    float64
	// bias is the error of forward differences per unit of their step, once it has been measured.
	bias []float64
	// refined is set if the bias and the Hessian were measured since the last step worth the name.
	refined     bool
	refinements int
	// firstSolve is what the search had cost when the first seed had nothing more to tell.
	firstSolve int
	// minima counts the other local minima found.
	minima int
	// leftStart is set once the start has proved worse.
	leftStart bool
	// leftSaddle is set once a saddle has been left, which is tried only once.
	leftSaddle bool
	kinks      kinkSigns
	// averagings counts those that gave up, returns those that sent it back to the start, and withdrawals those from a wall.
	averagings, returns, withdrawals int
	// proven is the last point that proved better than its predecessor, at first the start.
	proven []float64
	// leash bounds the steps after one has led astray.
	leash float64
	// stalls counts the line searches that failed since the last step worth the name.
	stalls  int
	witness witness
	audit   audit
}

func newDescent(a *auto, x []float64, seeds []int64, values []float64) *descent {
	n := len(a.x)
	d := &descent{
		auto: a, x: x, proven: x, leash: math.Inf(1), curvature: newCurvature(n, a.settings.Memory), radius: firstRadius,
		bias: make([]float64, n),
	}
	d.here = d.newGradient(x, d.step)
	d.addKnown(d.here, seeds, values)
	d.pool.reset(d.here)
	return d
}

// step is the difference step for coordinate j.
func (d *descent) step(j int) float64 {
	if d.settings.FDStep > 0 {
		return d.settings.FDStep / d.frame.scale[j]
	}
	return d.fineStep * max(math.Abs(d.x[j]), d.size(j)/4)
}

func (d *descent) run() outcome {
	d.addFresh(d.here, min(d.settings.Samples-1, d.left()/(fewestGradients*(len(d.x)+1))))
	d.pool.reset(d.here)
	for {
		if end := d.iterate(); end != goOn {
			return end
		}
	}
}

// slope is the best estimate of the mean's gradient.
func (d *descent) slope() []float64 {
	g := d.here.mean()
	floats.Add(g, d.pool.tilt)
	for j, probe := range d.here.probes {
		g[j] -= d.bias[j] * (probe.Value - d.x[j])
	}
	return g
}

func (d *descent) iterate() outcome {
	g := d.slope()
	if !finite(dot(g, g)) {
		return foundNoWay
	}
	q := d.curvature.propose(d.x, g, d.box, d.limits(d.x), min(d.radius, d.leash))
	if d.pool.weigh(d.here, q.response, d.resolution()) {
		return goOn
	}
	gain := -dot(g, q.step)
	if d.failsNormTest(gain) && d.pool.steps > 0 && d.batchSize() > 0 {
		return d.grow(false)
	}
	d.pool.steps++
	d.findings.loss = d.pool.doubt() / 2
	d.findings.settled = len(d.here.seeds) > 1 && gain < travelRatio*d.pool.doubt()+d.resolution()
	if d.polishesAtWall(gain) {
		return d.grow(true)
	}
	found := d.lineSearch(g, q.step)
	if charted := d.meet(found.bump); found.x == nil && found.bump != nil && len(d.walls.cuts) > 0 {
		return d.slide(g, charted)
	}
	if found.bump == nil && found.suspect != nil && d.mayAudit() && d.auditStep(d.x, found.suspect, found.seed) {
		return foundJumps
	}
	if d.atOwnKink(found) {
		d.kinks.own = true
		return d.grow(true)
	}
	if found.x == nil {
		return d.stall(g)
	}
	if objected := len(d.here.seeds) == 1 && d.batchSize() > 0 && d.witness.objects(d, found); objected || !d.vouch(found) {
		return d.grow(true)
	}
	return d.take(found)
}

// failsNormTest is the paper's test in the metric of the inverse Hessian, where
// it asks whether the gain in sight is still worth more than the sampling error.
func (d *descent) failsNormTest(gain float64) bool {
	theta := cmp.Or(d.settings.Theta, autoTheta)
	if float64(d.pool.steps)*d.pool.working >= lenientShare*d.pool.size {
		theta = min(theta, strictTheta)
	}
	return gain*square(theta) < d.pool.doubt()
}

// resolution is the least change in a value that means anything.
func (d *descent) resolution() float64 { return d.grain + 2*epsilon*maxAbs(d.here.values) }

// take moves to the point that the line search found, and looks for jumps on the way.
func (d *descent) take(found trial) outcome {
	from, s := d.here, minus(found.x, d.x)
	d.advance(found.x, meanOf(found.values), int(d.pool.size))
	if !d.move(found) {
		return goOn
	}
	if d.inSteps(s) > progressSteps {
		d.stalls, d.refined = 0, false
	}
	if seed, ok := d.leapingSeed(from, s); ok && d.mayAudit() && d.auditStep(from.x, found.x, seed) {
		return foundJumps
	}
	return goOn
}

// move differences at the point found, and learns from the step. It reports whether all the working seeds still work.
func (d *descent) move(found trial) bool {
	slope := d.slope()
	from, s, g := d.here, minus(found.x, d.x), d.box.unblocked(slope, d.x, slope)
	if found.full {
		d.radius = max(d.radius, radiusGrowth*norm(s))
	} else {
		d.radius = max(d.radius/4, radiusAfterCut*norm(s))
	}
	d.x = found.x
	d.here = d.newGradient(d.x, d.step)
	d.addKnown(d.here, from.seeds, found.values)
	if len(d.here.seeds) != len(from.seeds) {
		d.pool.keep(from.seeds, d.here)
		return false
	}
	d.kinks.add(from, d.here, s, 2*d.resolution()*(1+d.inSteps(s)*math.Sqrt(float64(len(s)))))
	const minCosine = 1e-8
	y, fall := minus(d.here.mean(), from.mean()), -dot(g, s)
	if math.Abs(dot(s, y)) < straightPath*fall {
		// No curvature shows between kinks. Pretend to a little, since the model may have learnt far too much at one.
		y, d.pool.straight = scaled(-pretendedBend, g), true
	}
	// A change in slope that the grain could explain says nothing of curvature.
	noise := 2 * d.grain * d.inSteps(s) * math.Sqrt(float64(len(s))/float64(len(from.seeds)))
	if dot(s, y) > minCosine*norm(s)*norm(y)+noise && finite(dot(y, y)) {
		d.curvature.learn(s, y)
	}
	return true
}

// inSteps measures a move in difference steps.
func (d *descent) inSteps(s []float64) float64 {
	largest := 0.0
	for j, v := range s {
		largest = max(largest, math.Abs(v)/d.step(j))
	}
	return largest
}

// leapingSeed finds the seed whose rise over the last step its end slopes explain least, if there is one to speak of.
func (d *descent) leapingSeed(from *gradient, s []float64) (seed int64, found bool) {
	const notableLeap = 0.05
	worst := notableLeap*math.Abs(meanOf(d.here.values)-meanOf(from.values)) + 8*d.resolution()*(1+d.inSteps(s))
	for k, row := range from.rows {
		if v := unexplained(d.here.values[k]-from.values[k], dot(row, s), dot(d.here.rows[k], s)); v > worst {
			seed, found, worst = from.seeds[k], true, v
		}
	}
	return seed, found
}
