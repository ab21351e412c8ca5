// Package diagnose finds out how the output varies on one seed: the variables' scales, the level of
// computational noise (Moré and Wild, "Estimating computational noise", 2011), and whether sample
// paths are smooth, ragged or jump. It imports gradient, driver and the packages below them.
package diagnose

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

const (
	// fineSpacing shows the slope of an output with all its digits, coarseSpacing that of one with five or more.
	fineSpacing   = 1e-7
	coarseSpacing = 2e-3
	// Tables at those spacings have so many steps.
	fineCount, coarseCount = 3, 6
	// The largest ratios of noise to a first difference at which the slope is worth following.
	fineNoise   = 1e-4
	coarseNoise = 0.02
	// tinyStep is √ε, the difference step for a value that has all its digits.
	tinyStep = 0x1p-26
)

// A Texture is how one seed's output behaves under small changes of the inputs.
type Texture int

// The textures. Checkpoints store their numbers.
const (
	Smooth Texture = iota
	// Flat paths do not change at all.
	Flat
	// Ragged paths change too erratically to have a slope.
	Ragged
	// Jumping paths have slopes that miss what happens in their jumps.
	Jumping
)

// Paths is what is known of the sample paths.
type Paths struct {
	Texture Texture
	// Noise is the computational noise: the error in one seed's values that no smooth path explains.
	Noise float64
	// Jump is the size of the jump that an audit found.
	Jump float64
	// FirstValue is that of one seed at the start.
	FirstValue float64
	// FixedStep, if set, is the user's difference step, in the problem's units.
	FixedStep float64
	// relativeStep is the difference step that suits the noise, in a variable's size.
	relativeStep float64
}

// Step is the difference step for coordinate j at x.
func (p *Paths) Step(run *driver.Run, x []float64, j int) float64 {
	if p.FixedStep > 0 {
		return p.FixedStep / run.Region.Frame.Scale(j)
	}
	return p.relativeStep * max(math.Abs(x[j]), run.Size(j)/4)
}

// Resolution is the least change in values like these that means anything.
func (p *Paths) Resolution(values []float64) float64 {
	return p.Noise + 2*num.Epsilon*vec.MaxAbs(values)
}

// Range is the size of the changes in value that a search has met on its way to these values.
func (p *Paths) Range(values []float64) float64 {
	here := stats.Of(values)
	return math.Abs(p.FirstValue-here.Mean) + here.StdDev() + math.Abs(here.Mean)
}

// Classify finds the texture and the noise from a few evenly spaced values of the look's first seed.
// It asks only for those that the look has not already found.
func (p *Paths) Classify(run *driver.Run, look Look) {
	seed, value := look.Seeds[0], look.Values[0]
	table := func(spacing float64, count int) (slope, noise float64) {
		if known := look.tables[spacing]; known != nil {
			delete(look.tables, spacing)
			return differences(vec.Scaled(1/run.Unit(), known))
		}
		return differenceTable(run, run.X(), seed, value, spacing, count)
	}
	p.relativeStep = tinyStep
	slope, noise := table(fineSpacing, fineCount)
	for try := 0; try < 2 && math.IsInf(noise, 1); try++ {
		slope, noise = table(fineSpacing, fineCount)
	}
	if slope > 0 && noise == 0 {
		// Equal steps come from a straight line, or by luck from rounding.
		slope, noise = table(7*fineSpacing, coarseCount)
	}
	if slope > 0 && noise <= fineNoise*slope {
		p.Texture, p.Noise = Smooth, 0
		return
	}
	fine, unchanged := noise, slope == 0
	slope, noise = table(coarseSpacing, coarseCount)
	if fine > 0 && num.Finite(noise) {
		noise = min(noise, max(fine, noise/10)) // Over the coarse spacing a smooth path has third differences too.
	}
	switch {
	case noise == 0 || slope == 0:
		p.Texture, p.Noise = Flat, 0 // Steps so even are those of a rounded output.
	case noise <= coarseNoise*slope:
		// ν = 2√(ε/L), with L guessed as several times the slope over a whole size.
		p.Texture, p.Noise, p.relativeStep = Smooth, noise, max(tinyStep, math.Sqrt(noise*coarseSpacing/slope)/2)
	case unchanged:
		p.Texture, p.Noise = Flat, 0 // A count of many events changes often, but not under the tiniest move.
	default:
		p.Texture, p.Noise = Ragged, max(noise, fine)
	}
}

// TurnedRagged reports whether noise, which steep slopes hid at the start, now swamps a gradient's differences.
func (p *Paths) TurnedRagged(run *driver.Run, g *gradient.Estimate) bool {
	const seeds, swamping = 2, 0.003 // A difference step is far shorter than the table's.
	if p.Noise > 0 || len(g.Seeds) < seeds || run.Left() < AuditCalls || !run.Uses(mechanism.SecondLookAtNoise) {
		return false
	}
	for k := range seeds {
		slope, noise := differenceTable(run, g.X, g.Seeds[k], g.Values[k], fineSpacing, fineCount)
		if !num.Finite(noise) || noise <= swamping*slope {
			return false
		}
	}
	return true
}

// differenceTable returns the differences of one seed over count steps in a random direction.
func differenceTable(run *driver.Run, x []float64, seed int64, value, spacing float64, count int) (slope, noise float64) {
	return differences(inOrder(value, run.Evaluate(driver.Diagnosis, evenSteps(run, x, spacing, count), []int64{seed})))
}

// inOrder lists the value at a point and those at its even steps, nearest first.
func inOrder(value float64, steps []float64) []float64 {
	v := append([]float64{value}, steps...)
	slices.Reverse(v[1:])
	return v
}

// evenSteps lists the farthest point first, so that an output that drifts with the calls does not pass for a slope.
func evenSteps(run *driver.Run, x []float64, spacing float64, count int) []driver.Point {
	direction := make([]float64, len(x))
	for j, v := range x {
		reach := float64(count) * spacing * run.Size(j) * (0.5 + run.Random.Float64())
		direction[j] = (run.Region.Inward(j, v, math.Copysign(reach, run.Random.Float64()-0.5)) - v) / float64(count)
	}
	points := make([]driver.Point, count)
	for i := range points {
		points[i].Base = run.Region.Along(x, float64(count-i), direction)
	}
	return points
}

// differences returns the mean size of the first differences of evenly spaced values, and the noise that would explain the third.
func differences(v []float64) (slope, noise float64) {
	var first, third stats.Moments
	for i := range len(v) - 1 {
		first.Add(math.Abs(v[i+1] - v[i]))
		if i >= 2 {
			third.Add(num.Square(v[i+1] - 3*v[i] + 3*v[i-1] - v[i-2]))
		}
	}
	if third.N == 0 {
		return first.Mean, math.Inf(1)
	}
	const thirdDifferenceVariance = 20 // 1² + 3² + 3² + 1²
	return first.Mean, math.Sqrt(third.Mean / thirdDifferenceVariance)
}
