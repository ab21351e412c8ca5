package core

import "math"

const (
	// Other minima are looked for once sampling error can cost no more than restartLoss of the gain.
	restartLoss = 0.0003
	// The search may take restartShare of the budget, or freeRestartShare if that loss is under freeLoss.
	restartShare     = 0.1
	freeRestartShare = 0.5
	freeLoss         = 1e-8
	// It waits until restartDelay of the budget is spent, so that a run that is interrupted has a precise result.
	restartDelay = 0.1
	// It ends after sameMinimum descents in a row that find nothing new, or maxRestarts in all. A run
	// that could not otherwise end before its budget does goes on to idleRestarts.
	sameMinimum  = 2
	idleRestarts = 8
	maxRestarts  = 20
	// distinctGain is the share of the gain so far by which two minima must differ.
	distinctGain = 1e-4
)

// lookElsewhere descends on one seed from other starts, once in a run, and moves
// to the best minimum that they find if new seeds agree. It reports whether it moved.
func (d *descent) lookElsewhere(patience int) bool {
	gain, share := d.startMean-d.here.values[0], restartShare
	finalLoss := d.pool.spread / 2 / (d.pool.size + float64(d.left()/(len(d.x)+1)))
	if d.looked || len(d.here.seeds) < agreeingSeeds || finalLoss > restartLoss*gain || d.wary() || d.continues() {
		return false
	}
	d.looked = true
	if finalLoss < freeLoss*gain {
		share = freeRestartShare
	}
	last := d.left() - min(int(share*float64(d.settings.Budget)), d.left()/2)
	best, lowest, margin := d.x, d.here.values[0], distinctGain*gain+d.resolution()
	for same, tries := 0, 0; same < patience && tries < maxRestarts && d.left()-last > d.firstSolve/2 && !d.wary(); tries++ {
		x, value := d.scout(d.otherStart(), last, margin)
		if same++; math.Abs(value-lowest) > margin {
			same = 0
			d.minima++
		}
		if value < lowest-margin {
			best, lowest = x, value
		}
	}
	if lowest == d.here.values[0] || !d.provesBetter(best, d.x, proofConfidence) {
		return false
	}
	d.findings.otherMinima = true
	d.relocate(best, nil)
	return true
}

// otherStart is anywhere in a variable's bounds. Where those are far or missing, a variable
// that is positive at the start and at the minimum stays so, since the simulator may talk nonsense below zero.
func (d *descent) otherStart() []float64 {
	const nearBounds = 16                                          // In units of the start's size.
	x, shared := make([]float64, len(d.x)), d.random.NormFloat64() // A poor guess is often too large or too small throughout.
	for j, v := range d.walls.inside {
		switch width := d.box.upper[j] - d.box.lower[j]; {
		case width <= nearBounds:
			v = d.box.lower[j] + width*d.random.Float64()
		case v == 0:
			v = 2 * d.x[j] * d.random.Float64()
		default:
			if v *= math.Exp(shared + d.random.NormFloat64()/2); min(v, d.x[j]) < 0 {
				v = math.Copysign(v, d.random.Float64()-0.5)
			}
		}
		x[j] = d.box.clip(j, v)
	}
	return x
}

// scout descends from x on the first seed, until it gains much less than margin or only so many calls are left.
func (d *descent) scout(x []float64, last int, margin float64) ([]float64, float64) {
	const slowSteps = 3
	seeds := d.here.seeds[:1]
	values := d.evaluate(&d.state.Calls.Steps, at(x), seeds)
	if !finite(values[0]) {
		return x, math.Inf(1)
	}
	s := newDescent(d.auto, x, seeds, values)
	for slow := 0; slow < slowSteps && d.left()-last > len(x) && !d.wary(); {
		g, before := s.slope(), s.here.values[0]
		if !finite(dot(g, g)) {
			break
		}
		found := s.lineSearch(g, s.curvature.propose(s.x, g, s.box, nil, s.radius).step)
		if found.x == nil {
			break
		}
		s.move(found)
		if slow++; before-found.values[0] > margin/30 {
			slow = 0
		}
	}
	return s.x, s.here.values[0]
}

// relocate starts afresh at x, where the working seeds have the given values, or nil if those are not known.
func (d *descent) relocate(x, values []float64) {
	seeds := d.here.seeds
	if values == nil {
		if values = d.scouted(&d.state.Calls.Steps, at(x), seeds); !finite(d.rise(d.here.values, values)) {
			x, values = d.here.x, d.here.values
		}
	}
	d.advance(x, meanOf(values), len(values))
	d.proven = x
	d.x, d.curvature, d.radius, d.stalls = x, newCurvature(len(x), d.settings.Memory), firstRadius, 0
	d.here = d.newGradient(x, d.step)
	d.addKnown(d.here, seeds, values)
	if len(d.here.seeds) == 0 {
		stop(endSeedsFail)
	}
	d.pool.reset(d.here)
	clear(d.bias)
	d.refined = false
}
