package models

import (
	"errors"
	"math"

	"asqn/pluginapi"
)

var errUnstable = errors.New("the queue is unstable: a service rate is not above the arrival rate")

// mm1 picks the service rate of an M/M/1 queue with one arrival per unit of time,
// trading time in the system against the server's cost. The first customer meets
// the steady state, so the textbook mean is exact. Paths have many small kinks.
func mm1() pluginapi.Problem {
	const customers, rateCost = 100, 0.5
	expected := func(x []float64) float64 {
		if x[0] <= 1 {
			return math.NaN()
		}
		return 1/(x[0]-1) + rateCost*x[0]
	}
	return pluginapi.Problem{
		Names: []string{"rate"}, Start: []float64{6}, Lower: []float64{1.1}, Upper: []float64{10},
		Expected: expected, Best: new(expected([]float64{1 + 1/math.Sqrt(rateCost)})),
		Simulate: func(x []float64, seed int64) (float64, error) {
			rate, rng := x[0], pluginapi.Rand(seed)
			if rate <= 1 {
				return 0, errUnstable
			}
			wait, total := max(0, rng.ExpFloat64()-math.Log(rate))/(rate-1), 0.0
			for range customers {
				stay := wait + rng.ExpFloat64()/rate
				total += stay
				wait = max(0, stay-rng.ExpFloat64())
			}
			return total/customers + rateCost*rate, nil
		},
	}
}
