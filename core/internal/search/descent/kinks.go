package descent

import (
	"math"

	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/search"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

// shouldAverage reports whether the seeds differ so much in curvature that averaging will do better.
func (d *Descent) shouldAverage() bool {
	p := &d.pool
	if p.size < 2 || d.Known.Paths.Noise > 0 && len(d.Sample.Seeds) < search.AgreeingSeeds || !d.mayAverage() {
		return false
	}
	enough := min(max(averagingCost*float64(d.Run.Budget()/d.gradientCost()), leastPool), averagingPool)
	enough *= math.Pow(laterPool, float64(d.Abandoned))
	// Stray failures also keep a working sample from carrying the pool.
	unfit := d.kinks.unlike && p.workingShare() >= averagingShare || d.Run.Failures.Stray() > 1 && p.variance > 0
	return (d.kinks.own || p.size >= enough && unfit) && d.Run.Uses(mechanism.Averaging)
}

// mayAverage is false on smooth paths along a cut, where BFGS does better.
func (d *Descent) mayAverage() bool {
	return float64(d.Run.Left()) > 2*d.pool.size*float64(d.gradientCost()) && (d.kinked() || len(d.Region.Cuts) == 0)
}

func (d *Descent) kinked() bool {
	return d.pool.straight || d.kinks.residual > kinkedResidual*d.kinks.weight
}

// kinkSigns compares, over the last few steps, what no parabola explains in the seeds' rises with their
// change in slope. The ratio is near 0 on smooth paths, and about a quarter where a step crosses one kink.
type kinkSigns struct {
	// residual/weight is that ratio.
	residual, weight float64
	// own is set once a line search has run into a kink of some seeds only,
	// and unlike once a step has changed the seeds' slopes by different amounts.
	own, unlike bool
}

// add takes in the step s, over which errors in the values explain a residual of up to noise.
func (k *kinkSigns) add(from, to *gradient.Estimate, s []float64, noise float64) {
	var residuals, sizes, changes stats.Moments
	for i, row := range from.Rows {
		first, last := vec.Dot(row, s), vec.Dot(to.Rows[i], s)
		residuals.Add(max(math.Abs(to.Values[i]-from.Values[i]-(first+last)/2)-noise, 0))
		sizes.Add(math.Abs(last - first))
		changes.Add(last - first)
	}
	k.unlike = k.unlike || changes.StdDev() > 0.1*sizes.Mean+noise
	if sizes.Mean > 0 {
		k.residual, k.weight = 0.7*k.residual+residuals.Mean/sizes.Mean, 0.7*k.weight+1
	}
}

// atOwnKink reports whether a line search ran into a kink that other seeds do not
// have there. BFGS would close in on it for ever, and learn nothing of the mean.
func (d *Descent) atOwnKink(found trial) bool {
	far, here := found.overshoot, d.Sample
	if far == nil || found.violation != nil {
		return false
	}
	if len(here.Seeds) > 1 {
		return d.lopsided(*far)
	}
	if found.x == nil || d.holdOut.seeds == nil || d.Abandoned > 0 {
		return false
	}
	excess := here.AboveTangents(far.x, far.values)[0]
	shorter := vec.Norm(vec.Minus(found.x, here.X)) / vec.Norm(vec.Minus(far.x, here.X))
	if math.Abs(here.AboveTangents(found.x, found.values)[0]) > straightExcess*excess*num.Square(shorter) || !d.mayAverage() {
		return false
	}
	rise := d.Run.Evaluate(driver.Steps, driver.At(far.x), d.holdOut.seeds)[0] - d.holdOut.value
	return math.Abs(far.values[0]-here.Values[0]-rise) > excess/2
}

// lopsided reports whether some seeds turned up on the way to a point while others went
// straight on, and averaging could deal with that.
func (d *Descent) lopsided(far evaluated) bool {
	excesses := d.Sample.AboveTangents(far.x, far.values)
	mean, straight := stats.Mean(excesses), 0.0
	for _, excess := range excesses {
		if math.Abs(excess) < straightExcess*mean {
			straight++
		}
	}
	resolved := straightExcess*mean > d.resolution()*(1+d.inSteps(vec.Minus(far.x, d.x())))
	return straight >= straightSeeds*float64(len(excesses)) && resolved && d.Abandoned == 0 && d.mayAverage()
}
