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
// seed, whose value at the run's point is given. It returns nil, or in the problem's units a scale for each that is wrong.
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
		for _, b := range confirmed(run, closeIn(run, open, seed, level.Mean, notable), notable) {
			if scales == nil {
				scales = make([]float64, run.Dim())
			}
			scales[b.variable] = b.scale * run.Region.Frame.Scale(b.variable)
		}
	})
	return scales
}

// closeIn takes all the brackets a step at a time, and returns those that end at a wrong scale.
func closeIn(run *driver.Run, open []*bracket, seed int64, level, notable float64) (wrong []*bracket) {
	longest := wrongRatio * max(float64(run.Dim())/fewVariables, 1)
	for fall := 0.0; len(open) > 0 && run.Left() > 2*(len(open)+len(wrong))+1; {
		var probes []driver.Point
		for _, b := range open {
			probes = append(probes, b.aim(run, b.distance(), b.sides)...)
		}
		rises := risesOver(level, run.Evaluate(driver.Diagnosis, probes, []int64{seed}))
		fall = max(fall, -slices.Min(rises))
		for _, b := range open {
			own := rises[:len(b.sides)]
			rises = rises[len(own):]
			if b.advance(own, notable, fall); b.scale > longest*b.size || b.scale > 0 && b.scale < b.size/wrongRatio {
				wrong = append(wrong, b)
			}
		}
		open = slices.DeleteFunc(open, func(b *bracket) bool { return b.sides == nil })
	}
	return wrong
}

// confirmed keeps those on which a new seed agrees, since a kink or a jump of the first one's own may lie anywhere.
// Midway between the two scales both sides rise if the new one is the shorter, and otherwise they do not.
func confirmed(run *driver.Run, wrong []*bracket, notable float64) (kept []*bracket) {
	if len(wrong) == 0 {
		return nil
	}
	points := driver.At(run.X())
	for _, b := range wrong {
		sides := bothSides
		if b.scale > b.size {
			sides = []float64{b.outwards}
		}
		points = append(points, b.aim(run, math.Sqrt(b.scale*b.size), sides)...)
	}
	values := run.Evaluate(driver.Diagnosis, points, run.Draw(1))
	rises := risesOver(values[0], values[1:])
	for _, b := range wrong {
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
