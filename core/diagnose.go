package core

import "math"

// A texture is how one seed's output behaves under small changes of the inputs.
type texture int

const (
	smoothPaths texture = iota
	// flatPaths do not change at all.
	flatPaths
	// raggedPaths change too erratically to have a slope.
	raggedPaths
	// jumpingPaths have slopes that miss what happens in their jumps.
	jumpingPaths
)

const (
	// fineSpacing shows the slope of an output with all its digits, coarseSpacing that of one with five or more.
	fineSpacing   = 1e-7
	coarseSpacing = 2e-3
	// The largest ratios of grain to a first difference at which the slope is worth following.
	fineGrain   = 1e-4
	coarseGrain = 0.02
)

// diagnose looks at a few evenly spaced values of one seed, whose value at the
// current point is given. Their third differences measure the grain, after Moré
// and Wild, "Estimating computational noise" (2011).
func (a *auto) diagnose(seed int64, value float64) (texture, float64) {
	a.fineStep = tinyStep
	slope, grain := a.differenceTable(a.x, seed, value, fineSpacing, 3)
	for try := 0; try < 2 && math.IsInf(grain, 1); try++ {
		slope, grain = a.differenceTable(a.x, seed, value, fineSpacing, 3)
	}
	if slope > 0 && grain == 0 {
		// Equal steps come from a straight line, or by luck from rounding.
		slope, grain = a.differenceTable(a.x, seed, value, 7*fineSpacing, 6)
	}
	if slope > 0 && grain <= fineGrain*slope {
		return smoothPaths, 0
	}
	fine := grain
	slope, grain = a.differenceTable(a.x, seed, value, coarseSpacing, 6)
	if fine > 0 && finite(grain) {
		grain = min(grain, max(fine, grain/10)) // Over the coarse spacing a smooth path has third differences too.
	}
	if grain == 0 {
		return flatPaths, 0 // Steps so even are those of a rounded output.
	}
	if grain <= coarseGrain*slope {
		// ν = 2√(ε/L), with L guessed as several times the slope over a whole size.
		a.fineStep = max(tinyStep, math.Sqrt(grain*coarseSpacing/slope)/2)
		return smoothPaths, grain
	}
	return raggedPaths, max(grain, fine)
}

// turnedRagged reports whether grain, which steep slopes hid at the start, now swamps a batch's differences.
func (a *auto) turnedRagged(batch *gradient) bool {
	const seeds, swamping = 2, 0.1
	if a.grain > 0 || len(batch.seeds) < seeds || a.left() < 8*maxHalvings {
		return false
	}
	for k := range seeds {
		slope, grain := a.differenceTable(batch.x, batch.seeds[k], batch.values[k], fineSpacing, 3)
		if !finite(grain) || grain <= swamping*slope {
			return false
		}
	}
	return true
}

// differenceTable returns the mean size of the first differences, and the noise
// that would explain the third, over count steps in a random direction.
func (a *auto) differenceTable(x []float64, seed int64, value, spacing float64, count int) (slope, grain float64) {
	direction := make([]float64, len(a.x))
	for j, v := range x {
		reach := float64(count) * spacing * a.size(j) * (0.5 + a.random.Float64())
		direction[j] = (a.box.inward(j, v, math.Copysign(reach, a.random.Float64()-0.5)) - v) / float64(count)
	}
	points := make([]Point, count)
	for i := range points {
		points[i].Base = a.box.along(x, float64(i+1), direction)
	}
	v := append([]float64{value}, a.evaluate(&a.state.Calls.Diagnosis, points, []int64{seed})...)
	var first, third moments
	for i := range count {
		first.add(math.Abs(v[i+1] - v[i]))
		if i >= 2 {
			third.add(square(v[i+1] - 3*v[i] + 3*v[i-1] - v[i-2]))
		}
	}
	if third.n == 0 {
		return first.mean, math.Inf(1)
	}
	const thirdDifferenceVariance = 20 // 1² + 3² + 3² + 1²
	return first.mean, math.Sqrt(third.mean / thirdDifferenceVariance)
}
