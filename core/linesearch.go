package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// A search ends after maxTrials, or at leastSteps difference steps, below which the gradient says nothing.
	maxTrials, leastSteps = 25, 0.1
	// A rise of penaltyRise times the expected gain may be a penalty.
	penaltyRise = 100
	// blindCut shortens a step that gave no value to interpolate.
	blindCut = 0.3
	// A step is stretched to at most farthestStretch times the radius, and not beyond farthest.
	farthest        = 1e30
	farthestStretch = 30.0
	// A full step that keeps straightShare of the gain that its slope promised is tried again stretch times as long.
	straightShare = 0.75
	stretch       = 2.5
)

// A tried point has the values of a gradient's seeds.
type tried struct{ x, values []float64 }

// A trial is the result of a line search.
type trial struct {
	// x is nil if no step was good enough.
	tried
	// full is set if the step was not cut.
	full bool
	// suspect, if not nil, is a rejected point on the way to which seed's path may jump.
	suspect []float64
	seed    int64
	// bump, if not nil, is a point tried that failed or towered.
	bump *bump
	// overshoot, if not nil, is the last step that proved too long.
	overshoot *tried
}

// lineSearch looks along the step for a sufficient decrease of the working sample's tilted mean, whose gradient is g.
func (d *descent) lineSearch(g, step []float64) trial {
	var found trial
	t, lastExcess := 1.0, math.Inf(1)
	for tries := range maxTrials {
		x := d.box.along(d.x, t, step)
		s := minus(x, d.x)
		if !allFinite(x) || d.inSteps(s) < leastSteps {
			break
		}
		values, rise := d.try(x)
		slope := dot(g, s)
		if inside, fall := d.retract(x, rise); sufficientDecrease(fall, slope) {
			found.tried = inside
			break
		} else if finite(fall) {
			t *= blindCut
			continue
		}
		if sufficientDecrease(rise, slope) {
			found.x, found.values, found.full = x, values, t == 1
			if found.full {
				d.lengthen(&found, g, rise)
			}
			break
		}
		b := bumpAt(x, d.here.seeds, d.here.values, values, penaltyRise*(math.Abs(slope)+d.resolution()))
		if b != nil && (found.bump == nil || !finite(b.value)) {
			found.bump = b
		}
		if found.bump != nil && !finite(rise) && len(d.walls.cuts) > 0 && d.mayChart() {
			break // A step along a curved wall fails however short it is.
		}
		cut := blindCut
		if excess := rise - slope; finite(excess) && excess > 0 {
			cut = min(max(-slope/(2*excess), 0.1), 0.5) // The parabola's minimum, within reason.
			// On a smooth path the excess over the tangent shrinks faster than the step.
			if excess/t > lastExcess {
				found.suspect, found.seed = x, d.here.seeds[floats.MaxIdx(d.here.excesses(tried{x, values}))]
			}
			lastExcess, found.overshoot = excess/t, &tried{x, values}
			if tries > 0 && d.lopsided(*found.overshoot) {
				break
			}
		}
		t *= cut
	}
	return found
}

// try evaluates the working sample at x, and returns the rise of its tilted mean.
func (d *descent) try(x []float64) (values []float64, rise float64) {
	values = d.scouted(&d.state.Calls.Steps, at(x), d.here.seeds)
	return values, d.rise(d.here.values, values) + dot(d.pool.tilt, minus(x, d.x))
}

// lengthen stretches an accepted step for as long as the path stays nearly straight and keeps falling.
func (d *descent) lengthen(found *trial, g []float64, rise float64) {
	for range maxTrials {
		s := minus(found.x, d.x)
		x := d.confine(d.x, stretch, s)
		tooFar := stretch*norm(s) > min(d.leash, farthestStretch*max(d.radius, firstRadius)) || maxAbs(x) > farthest ||
			norm(s) > d.radius/2 && d.disputed(found.values)
		if rise > straightShare*dot(g, s) || tooFar || slices.Equal(x, found.x) || d.left() < len(d.here.seeds) {
			return
		}
		values, further := d.try(x)
		if !(further < rise) {
			return
		}
		found.x, found.values, rise = x, values, further
	}
}

// disputed reports whether the gain to these values is within two standard errors. A
// few seeds may fall for ever where the mean does not.
func (d *descent) disputed(values []float64) bool {
	gain := momentsOf(minus(d.here.values, values))
	return gain.mean < 2*gain.stdError()
}

// excesses are how far the first seeds' values at a point lie above their tangents.
func (g *gradient) excesses(p tried) []float64 {
	s, excesses := minus(p.x, g.x), make([]float64, min(len(g.rows), len(p.values)))
	for k := range excesses {
		excesses[k] = p.values[k] - g.values[k] - dot(g.rows[k], s)
	}
	return excesses
}
