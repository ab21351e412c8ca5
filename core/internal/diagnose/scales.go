package diagnose

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/region"
	"asqn/core/internal/stats"
)

const (
	// A scale is wrong if the probes have led to one that is wrongRatio times as long or as short.
	// Variables that act alike add up, so that one alone must go farther.
	// Beyond fewVariables, the limit on a long scale grows with them.
	wrongRatio, fewVariables = 100, 4
	// A change is notable above notableNoise times the noise that two nudges show.
	notableNoise = 4.0
	// The probes take at most scaleShare of the calls, and none are made unless that covers leastRungs.
	scaleShare, leastRungs = 0.3, 2
)

// MeasureScales tests those that only the start has hinted at, which misleads if it is 0, tiny or a date. It looks at one
// seed, whose value at the run's point is given. It returns nil unless one is wrong. Then it returns, in the problem's units,
// all that it could measure: to mend only some of several that act alike would put them out of proportion.
func MeasureScales(run *driver.Run, seed int64, value float64) (scales []float64) {
	var open []*bracket
	for j, v := range run.X() {
		if run.Region.Width(j) > region.NominalWidth {
			open = append(open, &bracket{variable: j, start: v, size: run.Size(j), sides: bothSides})
		}
	}
	allowance := int(scaleShare * float64(run.Left()))
	if len(open) == 0 || allowance < 2+leastRungs*2*len(open) || !run.Uses(mechanism.MendedScales) {
		return nil
	}
	run.Aside(allowance, func() {
		nudges := driver.At(run.Region.Nudged(run.X(), 1), run.Region.Nudged(run.X(), 2))
		level := stats.Of(append(run.Evaluate(driver.Diagnosis, nudges, []int64{seed}), value))
		notable := notableNoise*level.StdDev() + num.Roundoff*math.Abs(value)
		measured := closeIn(run, open, seed, level.Mean, notable)
		if !anyWrong(measured, run.Dim()) {
			return
		}
		if measured = confirmed(run, measured, notable); !anyWrong(measured, run.Dim()) {
			return
		}
		scales = make([]float64, run.Dim())
		for _, b := range measured {
			scales[b.variable] = b.scale * run.Region.Frame.Scale(b.variable)
		}
	})
	return scales
}

func anyWrong(measured []*bracket, dim int) bool {
	longest := wrongRatio * max(float64(dim)/fewVariables, 1)
	return slices.ContainsFunc(measured, func(b *bracket) bool { return b.scale > longest*b.size || b.scale < b.size/wrongRatio })
}

// closeIn takes all the brackets a step at a time, and returns those that end at a new scale.
func closeIn(run *driver.Run, open []*bracket, seed int64, level, notable float64) (measured []*bracket) {
	for fall := 0.0; len(open) > 0 && run.Left() > 2*(len(open)+len(measured))+1; {
		var probes []driver.Point
		for _, b := range open {
			probes = append(probes, b.aim(run, b.distance(), b.sides)...)
		}
		rises := risesOver(level, run.Evaluate(driver.Diagnosis, probes, []int64{seed}))
		fall = max(fall, -slices.Min(rises))
		for _, b := range open {
			own := rises[:len(b.sides)]
			rises = rises[len(own):]
			if b.advance(own, notable, fall); b.scale > 0 {
				measured = append(measured, b)
			}
		}
		open = slices.DeleteFunc(open, func(b *bracket) bool { return b.sides == nil })
	}
	return measured
}

// confirmed keeps those on which a new seed agrees, since a kink or a jump of the first one's own may lie anywhere.
// Midway between the two scales both sides rise if the new one is the shorter, and otherwise they do not.
func confirmed(run *driver.Run, measured []*bracket, notable float64) (kept []*bracket) {
	points := driver.At(run.X())
	for _, b := range measured {
		sides := bothSides
		if b.scale > b.size {
			sides = []float64{b.outwards}
		}
		points = append(points, b.aim(run, math.Sqrt(b.scale*b.size), sides)...)
	}
	values := run.Evaluate(driver.Diagnosis, points, run.Draw(1))
	rises := risesOver(values[0], values[1:])
	for _, b := range measured {
		if low := slices.Min(rises[:len(b.sides)]); b.scale < b.size && low > 0 || b.scale > b.size && low <= notable {
			kept = append(kept, b)
		}
		rises = rises[len(b.sides):]
	}
	return kept
}

// risesOver takes a failure for a rise without end.
func risesOver(level float64, values []float64) []float64 {
	for i, v := range values {
		if values[i] = v - level; !num.Finite(values[i]) {
			values[i] = math.Inf(1)
		}
	}
	return values
}
