package core

import (
	"math"
	"slices"
)

// When a descent hands over to an averaging.

const (
	// Averaging takes over from a pool whose working share is at least averagingShare. It needs kinkedPool
	// seeds on kinked paths, and otherwise up to averagingPool, as long as they take under averagingCost of the budget.
	averagingCost  = 0.02
	averagingPool  = 8.0
	kinkedPool     = 3.0
	averagingShare = 0.25
	// Where the seeds have so far turned alike, as at a stiff penalty, BFGS goes on until alikePool.
	alikePool = 32
	// Each averaging that gave up makes the next wait for a pool laterPool times as large.
	laterPool = 3.0
	// Paths are kinked above a ratio of kinkedFlaw in their kinkSigns.
	kinkedFlaw = 0.05
	// A valley is narrow if the Hessian, scaled to a unit diagonal, has an eigenvalue under narrowValley.
	narrowValley = 0.1
	// A step is lopsided if straightSeeds of the seeds rise above their tangents by under straightExcess of the mean.
	straightSeeds  = 0.3
	straightExcess = 0.01
)

// shouldAverage reports whether the seeds differ so much in curvature that an averaging will do better.
func (d *descent) shouldAverage() bool {
	p := &d.pool
	if p.size < 2 || d.grain > 0 && len(d.here.seeds) < agreeingSeeds || !d.mayAverage() {
		return false
	}
	enough := min(max(averagingCost*float64(d.settings.Budget/(len(d.x)+1)), kinkedPool), averagingPool)
	if d.kinked() && !d.inValley() {
		enough = kinkedPool
	}
	enough *= math.Pow(laterPool, float64(d.averagings))
	// Stray failures also keep a working sample from carrying the pool.
	unfit := (d.kinks.unlike || p.size >= alikePool) && p.workingShare() >= averagingShare || d.failures.stray > 1 && p.spread > 0
	return d.kinks.own || p.size >= enough && unfit
}

// mayAverage is false on smooth paths along a wall or a narrow valley, where BFGS does better.
func (d *descent) mayAverage() bool {
	return float64(d.left()) > 2*d.pool.size*float64(len(d.x)+1) && (d.kinked() || len(d.walls.cuts) == 0 && !d.inValley())
}

func (d *descent) kinked() bool { return d.pool.straight || d.kinks.flaw > kinkedFlaw*d.kinks.bend }

func (d *descent) inValley() bool {
	dense, ok := d.curvature.(*denseBFGS)
	return ok && dense.hessian != nil && slices.Min(spectrumOf(correlations(dense.hessian)).values) < narrowValley
}

// kinkSigns compares, over the last few steps, what no parabola explains in
// the seeds' rises with their change in slope.
// The ratio is near 0 on smooth paths, and about a quarter where a step crosses one kink.
type kinkSigns struct {
	flaw, bend float64
	// own is set once a line search has run into a kink of some seeds only,
	// and unlike once a step has changed the seeds' slopes by different amounts.
	own, unlike bool
}

// add takes in the step s, over which errors in the values explain a flaw of up to noise.
func (k *kinkSigns) add(from, to *gradient, s []float64, noise float64) {
	var flaws, bends, turns moments
	for i, row := range from.rows {
		first, last := dot(row, s), dot(to.rows[i], s)
		flaws.add(max(math.Abs(to.values[i]-from.values[i]-(first+last)/2)-noise, 0))
		bends.add(math.Abs(last - first))
		turns.add(last - first)
	}
	k.unlike = k.unlike || math.Sqrt(turns.variance()) > 0.1*bends.mean+noise
	if bends.mean > 0 {
		k.flaw, k.bend = 0.7*k.flaw+flaws.mean/bends.mean, 0.7*k.bend+1
	}
}

// atOwnKink reports whether a line search ran into a kink that other seeds do not
// have there. BFGS would close in on it for ever, and learn nothing of the mean.
func (d *descent) atOwnKink(found trial) bool {
	far := found.overshoot
	if far == nil || found.bump != nil {
		return false
	}
	if len(d.here.seeds) > 1 {
		return d.lopsided(*far)
	}
	if found.x == nil || d.witness.seeds == nil || d.averagings > 0 {
		return false
	}
	excess, shorter := d.here.excesses(*far)[0], norm(minus(found.x, d.x))/norm(minus(far.x, d.x))
	if math.Abs(d.here.excesses(found.tried)[0]) > straightExcess*excess*square(shorter) || !d.mayAverage() {
		return false
	}
	rise := d.evaluate(&d.state.Calls.Steps, at(far.x), d.witness.seeds)[0] - d.witness.value
	return math.Abs(far.values[0]-d.here.values[0]-rise) > excess/2
}

// lopsided reports whether some seeds turned up on the way to a point while others went
// straight on, and an averaging could deal with that.
func (d *descent) lopsided(far tried) bool {
	excesses := d.here.excesses(far)
	mean, straight := meanOf(excesses), 0.0
	for _, excess := range excesses {
		if math.Abs(excess) < straightExcess*mean {
			straight++
		}
	}
	resolved := straightExcess*mean > d.resolution()*(1+d.inSteps(minus(far.x, d.x)))
	return straight >= straightSeeds*float64(len(excesses)) && resolved && d.averagings == 0 && d.mayAverage()
}
