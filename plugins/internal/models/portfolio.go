package models

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// portfolio picks long or short positions in 20 assets with correlated normal
// returns, for the highest exponential utility over a few scenarios. Paths are
// smooth and the problem is ill-conditioned.
func portfolio() pluginapi.Problem {
	const assets, scenarios, correlation = 20, 10, 0.7
	var volatility, bestExposure [assets]float64
	for i := range assets {
		volatility[i] = 0.05 + 0.05*float64(i%7)
		bestExposure[i] = 0.08 + 0.25*math.Sin(float64(2*i))
	}
	exposure := func(x []float64) (e [assets]float64) {
		for i := range e {
			e[i] = x[i] * volatility[i]
		}
		return e
	}
	// The mean returns are those that make bestExposure the optimum.
	meanReturn := func(e []float64) float64 { return calc.Covariance(correlation, e, bestExposure[:]) }
	return pluginapi.Problem{
		Names: calc.Numbered("position", assets), Start: calc.Repeat(0, assets), Maximize: true,
		Best: new(1 - math.Exp(-meanReturn(bestExposure[:])/2)),
		Expected: func(x []float64) float64 {
			e := exposure(x)
			return 1 - math.Exp(calc.Covariance(correlation, e[:], e[:])/2-meanReturn(e[:]))
		},
		Simulate: func(x []float64, seed int64) (float64, error) {
			var shocks [assets]float64
			e, rng, utility := exposure(x), pluginapi.Rand(seed), 0.0
			mean := meanReturn(e[:])
			for range scenarios {
				calc.Correlated(rng, correlation, shocks[:])
				gain := mean
				for i, shock := range shocks {
					gain += e[i] * shock
				}
				utility += 1 - math.Exp(-gain)
			}
			return utility / scenarios, nil
		},
	}
}
