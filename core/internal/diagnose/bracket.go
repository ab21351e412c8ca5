package diagnose

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
)

const (
	// scaleProbe is the move, in a variable's size, that shows its effect.
	// Each further probe goes scaleStep times as far, or as near.
	scaleProbe, scaleStep = 0.25, 16.0
	// Probes that show no gain go out silentSteps times, unless the start is 0. No others go more than mostSteps.
	silentSteps, mostSteps = 5, 10
	// A path is straight if it bends by under straightBend of its rise.
	straightBend = 0.1
)

var bothSides = []float64{-1, 1}

// A bracket closes in on the distance from the start to the lowest point along one variable.
type bracket struct {
	variable    int
	start, size float64
	// steps counts those to the side that is outwards, or those inwards if it is negative.
	steps    int
	outwards float64
	// sides are those to probe next, and nil once the bracket is closed.
	sides []float64
	// lowest is the least rise so far, and outer that of the last probes before a step inwards.
	lowest, outer float64
	// scale is the result, or 0 if there is none.
	scale float64
}

func (b *bracket) distance() float64 {
	return scaleProbe * b.size * math.Pow(scaleStep, float64(b.steps))
}

// aim returns the probes at a distance, and keeps their sides. Of two, it leaves out one that lies beyond a bound.
func (b *bracket) aim(run *driver.Run, distance float64, sides []float64) (probes []driver.Point) {
	b.sides = nil
	for _, side := range sides {
		v := b.start + side*distance
		if allowed := run.Region.Clip(b.variable, v); allowed == v || len(sides) == 1 {
			b.sides, probes = append(b.sides, side), append(probes, driver.Probe(run.X(), b.variable, allowed))
		}
	}
	return probes
}

// advance takes in the last probes' rises, and the most that any variable has gained. It steps inwards while all
// sides rise by more than that, and outwards while the path is straight or shows nothing.
func (b *bracket) advance(rises []float64, notable, fall float64) {
	low, high, sides, hadGained, before := slices.Min(rises), slices.Max(rises), b.sides, b.lowest < -notable, b.lowest
	b.sides, b.lowest = nil, min(low, before)
	switch {
	case b.steps <= 0 && low > max(notable, fall):
		b.outer = low
		b.step(-1, notable, bothSides...)
	case b.steps < 0:
		// Without a change here or a gain elsewhere, the start may just be right.
		if max(high, fall) > notable {
			// A parabola through the outer probes says where the rise has the size that matters.
			b.scale = b.distance() * max(scaleStep*math.Sqrt(max(fall, notable)/b.outer), 2)
		}
	case b.steps == 0:
		if b.outwards = math.Copysign(1, b.start); low < -notable || len(sides) == 1 {
			b.outwards = sides[slices.Index(rises, low)]
		}
		// Towards 0 the start's own size is way enough, and beyond it the simulator may talk nonsense.
		straight := len(sides) == 1 || math.Abs(low+high) <= max(2*notable, straightBend*(high-low))
		if straight && b.outwards*b.start >= 0 {
			b.step(1, notable, b.outwards)
		}
	case hadGained && low < 2*before, !hadGained && low <= notable:
		b.step(1, notable, b.outwards)
	case hadGained:
		b.scale = b.distance() / 4
	default:
		b.scale = b.distance() / 2
	}
}

func (b *bracket) step(by int, notable float64, sides ...float64) {
	silent := b.lowest >= -notable && b.start != 0
	if b.steps += by; max(b.steps, -b.steps) <= mostSteps && (!silent || b.steps <= silentSteps) {
		b.sides = sides
	}
}
