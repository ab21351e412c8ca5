package models

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// tandem picks the service rates of three M/M/1 queues in series, with one arrival
// per unit of time. In the steady state a customer's stays are independent and
// exponential. Evaluation fails for an unstable queue, which is close to the best
// rates, and the output is rounded to two decimals.
func tandem() pluginapi.Problem {
	const customers = 10
	rateCosts := []float64{4, 9, 25}
	best := 0.0
	for _, cost := range rateCosts {
		best += cost + 2*math.Sqrt(cost)
	}
	return pluginapi.Problem{
		Names: calc.Numbered("rate", 3), Start: calc.Repeat(4, 3), Lower: calc.Repeat(0, 3), Upper: calc.Repeat(8, 3),
		Best: &best,
		// Rounding is so much finer than the noise that it leaves the mean as it is.
		Expected: func(x []float64) (total float64) {
			for i, rate := range x {
				if rate <= 1 {
					return math.NaN()
				}
				total += 1/(rate-1) + rateCosts[i]*rate
			}
			return total
		},
		Simulate: func(x []float64, seed int64) (float64, error) {
			rng, total := pluginapi.Rand(seed), 0.0
			for i, rate := range x {
				if rate <= 1 {
					return 0, errUnstable
				}
				for range customers {
					total += rng.ExpFloat64() / (rate - 1) / customers
				}
				total += rateCosts[i] * rate
			}
			return math.Round(100*total) / 100, nil
		},
	}
}
