package models

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// dikes picks how far to raise four dikes, trading building cost against flood
// damage, with exponential high waters (van Dantzig, 1956). Near the best heights
// floods are rare, so nearly every path says that lower is better.
func dikes() pluginapi.Problem {
	const decades = 10
	rings := []struct{ perMetre, damage, surge float64 }{
		{40, 150, 0.35}, {25, 200, 0.5}, {60, 180, 0.3}, {15, 100, 0.6},
	}
	expected := func(x []float64) (cost float64) {
		for i, ring := range rings {
			cost += ring.perMetre*x[i] + decades*ring.damage*min(1, math.Exp(-x[i]/ring.surge))
		}
		return cost
	}
	var best []float64
	for _, ring := range rings {
		best = append(best, ring.surge*math.Log(decades*ring.damage/(ring.perMetre*ring.surge)))
	}
	return pluginapi.Problem{
		Names: calc.Numbered("height", 4), Start: calc.Repeat(4.5, 4), Lower: calc.Repeat(0, 4), Upper: calc.Repeat(6, 4),
		Expected: expected, Best: new(expected(best)),
		Simulate: func(x []float64, seed int64) (float64, error) {
			rng, cost := pluginapi.Rand(seed), 0.0
			for i, ring := range rings {
				cost += ring.perMetre * x[i]
				for range decades {
					if ring.surge*rng.ExpFloat64() > x[i] {
						cost += ring.damage
					}
				}
			}
			return cost, nil
		},
	}
}
