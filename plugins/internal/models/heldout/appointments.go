package heldout

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// appointments picks the gaps between the appointments of eleven patients with
// lognormal consultations, trading their waiting against the doctor's idle time
// (Bailey, 1952). The output has a kink wherever a wait falls to zero.
func appointments() pluginapi.Problem {
	const gaps, medianMinutes, spread, idleCost = 10, 12.0, 0.5, 3.0
	return pluginapi.Problem{
		Names: calc.Numbered("gap", gaps), Start: calc.Repeat(30, gaps), Lower: calc.Repeat(0, gaps), Upper: calc.Repeat(60, gaps),
		Simulate: func(x []float64, seed int64) (float64, error) {
			rng, wait, cost := pluginapi.Rand(seed), 0.0, 0.0
			for _, gap := range x {
				overrun := wait + medianMinutes*math.Exp(spread*rng.NormFloat64()) - gap
				wait = max(0, overrun)
				cost += wait + idleCost*max(0, -overrun)
			}
			return cost, nil
		},
	}
}
