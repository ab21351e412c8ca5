package heldout

import (
	"math"

	"asqn/pluginapi"
)

// replacement picks how often to renew three parts that wear out by a Weibull law
// and are patched up when they break (Barlow and Hunter, 1960). The output, cost
// per hour, jumps with each breakdown. The parts' lives differ a thousandfold.
func replacement() pluginapi.Problem {
	const cycles = 5
	parts := []struct{ renewal, repair, life, shape float64 }{
		{30, 20, 40, 2}, {900, 700, 1200, 3}, {5e4, 2e4, 4e4, 2.5},
	}
	expected := func(x []float64) (cost float64) {
		for i, part := range parts {
			cost += (part.renewal + part.repair*math.Pow(x[i]/part.life, part.shape)) / x[i]
		}
		return cost
	}
	var best []float64
	for _, part := range parts {
		best = append(best, part.life*math.Pow(part.renewal/(part.repair*(part.shape-1)), 1/part.shape))
	}
	return pluginapi.Problem{
		Names: []string{"filter", "bearing", "rotor"}, Start: []float64{15, 3000, 2e4},
		Lower: []float64{1, 50, 1000}, Upper: []float64{200, 5000, 2e5},
		Expected: expected, Best: new(expected(best)),
		Simulate: func(x []float64, seed int64) (float64, error) {
			cost := 0.0
			for i, part := range parts {
				hazard, repairs := math.Pow(x[i]/part.life, part.shape), 0.0
				for cycle := range cycles {
					rng := pluginapi.Stream(seed, i*cycles+cycle)
					for spent := rng.ExpFloat64(); spent < hazard; spent += rng.ExpFloat64() {
						repairs++
					}
				}
				cost += (part.renewal + part.repair*repairs/cycles) / x[i]
			}
			return cost, nil
		},
	}
}
