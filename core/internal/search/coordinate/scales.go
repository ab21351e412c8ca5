package coordinate

import (
	"math"
	"slices"

	"asqn/core/internal/diagnose"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
	"asqn/core/internal/stencil"
	"asqn/core/internal/vec"
)

// longestScale is the most that a scale exceeds the median one, since a flat variable may only be on a plateau.
const longestScale = 3

// knowsScales reports whether the sweeps have had their time, which under noise that ignores the seed would add little.
// A variable that is too steep for its width has shown no curvature yet.
func (s *sweeps) knowsScales(last *stencil.Stencil) bool {
	spent := float64(s.Run.Spent())
	return (s.Known.Paths.Texture == diagnose.Ragged || spent > learningShare*(spent+float64(s.Run.Left()))) &&
		!slices.ContainsFunc(last.Dropped, func(i int) bool { return s.axes[last.Points[i].Index].precision == 0 })
}

// scales gives the multiples of the variables' sizes over which the mean curves alike. The curvatures are drawn
// towards their mean as far as their errors explain their spread, so that variables which act alike stay alike.
func (s *sweeps) scales() []float64 {
	curvatures, variances, noises := make([]float64, len(s.axes)), make([]float64, len(s.axes)), stats.Moments{}
	for _, a := range s.axes {
		noises.Add(a.noise())
	}
	for j, a := range s.axes {
		if size := num.Square(s.Run.Size(j)); a.precision > 0 {
			curvatures[j], variances[j] = size*a.curvature/a.precision, size*size*max(a.noise(), noises.Mean)/a.precision
		}
	}
	all := stats.Of(curvatures)
	spread := max(all.Variance()-stats.Mean(variances), 0)
	for j, c := range curvatures {
		if curvatures[j] = all.Mean; variances[j] > 0 {
			trust := spread / (spread + variances[j])
			curvatures[j] = max(all.Mean+trust*(c-all.Mean), math.Sqrt(trust*variances[j]))
		}
	}
	usual, scales := slices.Sorted(slices.Values(curvatures))[len(curvatures)/2], vec.Filled(len(curvatures), 1)
	for j, c := range curvatures {
		if scale := math.Sqrt(usual / c); scale > 0 {
			scales[j] = min(scale, longestScale)
		}
	}
	return scales
}
