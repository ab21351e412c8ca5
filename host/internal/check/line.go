package check

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Distances along the line, in units of the variables' sizes.
const (
	nearStep = 0.01
	farStep  = 0.5
)

// A line leads from the start in a direction that moves every free variable. All
// points of a check come from it, and it gives none outside the bounds.
type line struct {
	start, lower, upper, direction []float64
}

func newLine(start, lower, upper []float64, random *rand.Rand) line {
	direction := make([]float64, len(start))
	for i, x := range start {
		size := sizeOf(x, upper[i]-lower[i])
		up, down := min(size, upper[i]-x), min(size, x-lower[i])
		// Uneven lengths and signs keep the variables' effects from cancelling.
		length := 0.5 + 0.5*random.Float64()
		if up > down || up == down && (x == 0 || random.IntN(2) == 0) {
			direction[i] = length * up
		} else {
			direction[i] = -length * down
		}
	}
	return line{start: start, lower: lower, upper: upper, direction: direction}
}

// sizeOf guesses how large a change of a variable is a substantial one.
func sizeOf(x, width float64) float64 {
	informative := width <= 1e6*max(math.Abs(x), 1) // wider bounds are stand-ins for none
	switch {
	case informative:
		return max(math.Abs(x), width/4)
	case x != 0:
		return math.Abs(x)
	}
	return 1
}

// free lists the variables that the bounds let move.
func (l line) free() []int {
	var free []int
	for i, step := range l.direction {
		if step != 0 {
			free = append(free, i)
		}
	}
	return free
}

func (l line) at(t float64) []float64 { return l.moved(l.start, l.free(), t) }

// moved returns base with the given variables put where they are at distance t.
func (l line) moved(base []float64, variables []int, t float64) []float64 {
	x := slices.Clone(base)
	for _, i := range variables {
		x[i] = max(l.lower[i], -math.MaxFloat64, min(l.upper[i], math.MaxFloat64, l.start[i]+t*l.direction[i]))
	}
	return x
}

// A sample is the calls at one point of the line, on the checker's seeds in order.
type sample struct {
	t     float64
	calls []call
}

// sampleAlong samples at distance t or, where the simulator fails, nearer. If that
// fails too, the sample is empty.
func (c *checker) sampleAlong(t float64) sample {
	for _, t := range []float64{t, t / 8} {
		x := c.line.at(t)
		if trial := c.evaluate(x, c.seeds[:trialSeeds]...); len(valuesOf(trial)) > 0 {
			return sample{t, append(trial, c.evaluate(x, c.seeds[trialSeeds:]...)...)}
		}
	}
	return sample{}
}

// trialSeeds is the number of failures after which a point is given up. Each may cost a time-out.
const trialSeeds = 3

// sampleStart returns no calls if the start cannot be evaluated. It moves the seeds
// that fail to the back, so that later trials are made on seeds that can work.
func (c *checker) sampleStart() sample {
	var calls []call
	for len(valuesOf(calls)) == 0 {
		if len(calls) == 2*trialSeeds {
			return sample{}
		}
		calls = append(calls, c.evaluate(c.start, c.seeds[len(calls):][:trialSeeds]...)...)
	}
	if c.timed != nil {
		c.timed(c.perCall)
	}
	calls = append(calls, c.evaluate(c.start, c.seeds[len(calls):]...)...)
	failed := slices.DeleteFunc(slices.Clone(calls), func(c call) bool { return !c.failed() })
	calls = append(slices.DeleteFunc(calls, call.failed), failed...)
	for i, call := range calls {
		c.seeds[i] = call.seed
	}
	return sample{calls: calls}
}
