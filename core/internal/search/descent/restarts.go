package descent

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/search"
	"asqn/core/internal/valleys"
	"asqn/core/internal/vec"
)

// Restarts take calls from the precision of this minimum, for the chance of a better one.
const (
	// They begin once sampling error can cost no more than restartLoss of the gain.
	restartLoss = 0.0003
	// They may take restartShare of the budget, or freeRestartShare if that loss is under freeLoss.
	restartShare, freeRestartShare, freeLoss = 0.2, 0.5, 1e-8
	// They wait until restartDelay of the budget is spent, so that a run that is interrupted has a precise result.
	restartDelay = 0.1
	// They end after sameMinimum in a row that find nothing new, or maxRestarts in all. A run
	// that could not otherwise end before its budget does goes on to idleRestarts.
	sameMinimum, idleRestarts, maxRestarts = 2, 12, 20
	// A poor guess is often too large or too small throughout, so the logarithms
	// of a start's variables move by sharedSpread together, and by ownSpread each.
	sharedSpread, ownSpread = 1.5, 0.3
	// A start is picked from as many as cost surveyedGradients. Their distances differ
	// much, so its rank counts to the power of startGreed.
	surveyedGradients, startGreed = 2, 2.0
	// distinctGain is the share of the gain so far by which two minima must differ.
	distinctGain = 1e-4
)

// restart descends on one seed from other starts, once in a run, and moves to the
// best minimum that they find if new seeds agree. It reports whether it moved.
func (d *Descent) restart(patience int) bool {
	run, here := d.Run, d.Sample
	gain, share := d.Known.Paths.FirstValue-here.Values[0], restartShare
	finalLoss := d.pool.variance / 2 / (d.pool.size + float64(run.Left()/d.gradientCost()))
	tolerated := restartLoss
	// One seed leaves most of a wide round idle, so they take far more time than their calls suggest.
	if run.IsShort() || 2*(d.gradientCost()+spareLengths) < run.Width() {
		tolerated = freeLoss
	}
	if d.Known.Restarted || len(here.Seeds) < search.AgreeingSeeds || finalLoss > tolerated*gain || run.Cautious() ||
		d.Known.Continued || !run.Uses(mechanism.Restarts) {
		return false
	}
	d.Known.Restarted = true
	if finalLoss < freeLoss*gain {
		share = freeRestartShare
	}
	kept := run.Left() - min(int(share*float64(run.Budget())), run.Left()/2)
	best, lowest, margin := here.X, here.Values[0], distinctGain*gain+d.resolution()
	visited := [][]float64{d.Known.Origin, here.X}
	for same, tries := 0, 0; same < patience && tries < maxRestarts && run.Left()-kept > d.firstSolve/2 && !run.Cautious(); tries++ {
		start := d.promisingStart(visited)
		x, value := d.descendOnOneSeed(start, kept, margin)
		visited = append(visited, start, x)
		if same++; math.Abs(value-lowest) > margin {
			same = 0
			d.minima++
		}
		if value < lowest-margin {
			best, lowest = x, value
		}
	}
	if lowest == here.Values[0] || !d.ProvesBetter(best, here.X, search.Sure) {
		return false
	}
	d.Known.Optima.Add(run, d.Region.Frame.Outer(here.X))
	d.relocate(best)
	return true
}

// promisingStart picks among random ones, whose values cost far less than a descent.
func (d *Descent) promisingStart(visited [][]float64) []float64 {
	samples := []valleys.Sample{{X: d.x(), Rise: math.Inf(1)}}
	size := min(surveyedGradients*d.gradientCost(), valleys.MostSurveyed)
	// Each failure may be a long time-out, so a round is all that is risked at once.
	for drawn := 0; drawn < size && !d.Run.Cautious(); drawn += d.Run.Width() {
		points := make([][]float64, d.Run.Width())
		for i := range points {
			points[i] = d.otherStart()
		}
		for i, v := range d.Run.Evaluate(driver.Steps, driver.At(points...), d.Sample.Seeds[:1]) {
			if num.Finite(v) {
				samples = append(samples, valleys.Sample{X: points[i], Rise: v - d.Sample.Values[0]})
			}
		}
	}
	valleys.SortByPromise(samples, visited, startGreed, func(a, b []float64) float64 { return floats.Distance(a, b, 2) })
	return samples[0].X
}

// otherStart is anywhere in a variable's bounds. Where those are far or missing, a variable
// that is positive at the origin and at the minimum stays so, since the simulator may talk nonsense below zero.
func (d *Descent) otherStart() []float64 {
	const nearBounds = 16 // In units of the start's size.
	random, minimum := d.Run.Random, d.x()
	x, shared := make([]float64, len(minimum)), sharedSpread*random.NormFloat64()
	for j, v := range d.Known.Origin {
		switch width := d.Region.Width(j); {
		case width <= nearBounds:
			v = d.Region.Lower[j] + width*random.Float64()
		case v == 0:
			v = 2 * minimum[j] * random.Float64()
		default:
			if v *= math.Exp(shared + ownSpread*random.NormFloat64()); min(v, minimum[j]) < 0 {
				v = math.Copysign(v, random.Float64()-0.5)
			}
		}
		x[j] = d.Region.Clip(j, v)
	}
	return x
}

// descendOnOneSeed goes from x until it gains much less than margin, or only the kept calls are left.
func (d *Descent) descendOnOneSeed(x []float64, kept int, margin float64) ([]float64, float64) {
	const slowSteps = 2
	seeds := d.Sample.Seeds[:1]
	values := d.Run.Evaluate(driver.Steps, driver.At(x), seeds)
	if !num.Finite(values[0]) {
		return x, math.Inf(1)
	}
	task := d.Task
	task.Start = x
	s := New(task)
	s.differenceAt(x, seeds, values)
	s.pool.reset(s.Sample)
	for slow := 0; slow < slowSteps && d.Run.Left()-kept > len(x) && !d.Run.Cautious(); {
		g, before := s.slope(), s.Sample.Values[0]
		if !num.Finite(vec.Dot(g, g)) {
			break
		}
		found := s.lineSearch(g, s.hessian.Step(s.x(), g, s.Region, s.Radius).Step)
		if found.x == nil {
			break
		}
		s.move(found)
		if slow++; before-found.values[0] > margin/10 {
			slow = 0
		}
	}
	return s.x(), s.Sample.Values[0]
}
