package heldout

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// feedback picks the gains of three proportional controllers for unstable
// first-order plants shaken by heavy-tailed noise, at a quadratic cost. Outputs are
// near 1e-8, but a gain that leaves a loop unstable gets a penalty of 1e20.
func feedback() pluginapi.Problem {
	const steps, dof, shake, penalty = 30, 4, 1e-5, 1e20
	type loop struct{ growth, authority, effortCost float64 }
	loops := []loop{{1.1, 1, 20}, {1.3, 0.02, 0.004}, {1.05, 5, 900}}
	pole := func(l loop, gain float64) float64 { return l.growth - l.authority*gain }
	// total adds up the loops' costs, given the mean square of a state under a pole.
	total := func(x []float64, meanSquare func(pole float64) float64) (cost float64) {
		for i, l := range loops {
			if math.Abs(pole(l, x[i])) >= 1 {
				return penalty
			}
			cost += (1 + l.effortCost*x[i]*x[i]) * meanSquare(pole(l, x[i]))
		}
		return cost
	}
	exactMeanSquare := func(pole float64) (mean float64) {
		variance := 0.0
		for range steps {
			variance = pole*pole*variance + shake*shake*dof/(dof-2)
			mean += variance / steps
		}
		return mean
	}
	best := 0.0
	for _, l := range loops {
		cost := func(gain float64) float64 { return (1 + l.effortCost*gain*gain) * exactMeanSquare(pole(l, gain)) }
		best += calc.Minimum(cost, (l.growth-1)/l.authority, l.growth/l.authority)
	}
	return pluginapi.Problem{
		Names: calc.Numbered("gain", 3), Start: []float64{1, 60, 0.2}, Best: &best,
		Expected: func(x []float64) float64 { return total(x, exactMeanSquare) },
		Simulate: func(x []float64, seed int64) (float64, error) {
			rng := pluginapi.Rand(seed)
			return total(x, func(pole float64) (mean float64) {
				state := 0.0
				for range steps {
					state = pole*state + shake*calc.StudentT(rng, dof)
					mean += state * state / steps
				}
				return mean
			}), nil
		},
	}
}
