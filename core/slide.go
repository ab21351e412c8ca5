package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// How a descent gets along a wall, whose cuts are only roughly its tangents.

const (
	// One seed is enough along a wall until the gain in sight is under polishShare of that so far.
	polishShare = 0.003
	// A point is brought back from the cuts that are within nearCut of the step's length,
	// first by firstDepth of that length and then depthGrowth times as far each time.
	nearCut, firstDepth, depthGrowth = 0.2, 0.003, 3
	// A descent that is stuck goes withdrawalShare of the way to the start, at most maxWithdrawals times.
	withdrawalShare, maxWithdrawals = 0.03, 4
)

// polishesAtWall reports whether so little gain is in sight on one seed that it is not worth the failures.
func (d *descent) polishesAtWall(gain float64) bool {
	return len(d.here.seeds) == 1 && len(d.walls.cuts) > 0 && gain < polishShare*(d.startMean-d.here.values[0]) && d.batchSize() > 0
}

// retract brings back a trial point that has failed just beyond a wall, which takes far fewer
// failures than a new cut. The rise is infinite if the point had not failed, or still does.
func (d *descent) retract(x []float64, rise float64) (tried, float64) {
	if finite(rise) {
		return tried{}, math.Inf(1)
	}
	length, inward := norm(minus(x, d.x)), make([]float64, len(x))
	var seed int64
	for _, c := range d.walls.cuts {
		if c.offset-dot(c.normal, x) < nearCut*length {
			floats.Sub(inward, c.normal)
			seed = c.seed
		}
	}
	for depth := firstDepth; depth < 1 && norm(inward) > 0 && d.mayChart(); depth *= depthGrowth {
		if y := d.box.along(x, depth*length/norm(inward), inward); finite(d.tryOn(seed, at(y))[0]) {
			values, fall := d.try(y)
			return tried{y, values}, fall
		}
	}
	return tried{}, math.Inf(1)
}

// slide goes on after a wall has stopped the line search. The point at which it
// was charted lies near the step that failed, and on a curved wall is the way forward.
func (d *descent) slide(g []float64, charted bool) outcome {
	if !charted {
		if d.radius = min(d.radius, firstRadius) / 4; d.radius < cutProbe || !d.mayChart() {
			return d.withdraw()
		}
		return goOn
	}
	x := d.walls.edge
	if values, rise := d.try(x); sufficientDecrease(rise, dot(g, minus(x, d.x))) {
		return d.take(trial{tried: tried{x, values}, full: true})
	}
	return goOn
}

// withdraw forgets cuts that allow no step, and comes at the wall again from a little way inside.
func (d *descent) withdraw() outcome {
	if d.findings.settled && d.batchSize() > 0 {
		d.radius = auditWidth
		return d.grow(false) // The step was within the sampling error.
	}
	if !d.mayChart() || d.withdrawals == maxWithdrawals || d.left() < d.spent() {
		return foundEdge
	}
	d.withdrawals++
	d.walls.cuts, d.walls.patience = nil, 0
	d.relocate(d.box.along(d.x, withdrawalShare, minus(d.walls.inside, d.x)), nil)
	return goOn
}
