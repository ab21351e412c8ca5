package models

import (
	"math"

	"asqn/pluginapi"
)

// inventory is the (s, S) policy with exponential demand, backorders and instant
// delivery: stock that falls below s is raised to S = s + gap. The output is the
// cost per period from a steady-state start. It jumps whenever an order moves to
// another period.
func inventory() pluginapi.Problem {
	const (
		periods                  = 50
		demand                   = 200.0
		holding, shortage, setup = 1.0, 10.0, 100.0
	)
	expected := func(x []float64) float64 {
		s, gap := x[0], x[1]
		perCycle := setup + holding*(s-demand+gap*(s+gap/2)/demand) + (holding+shortage)*demand*math.Exp(-s/demand)
		return perCycle / (1 + gap/demand)
	}
	bestGap := math.Sqrt(2 * setup * demand / holding)
	bestS := demand * math.Log((holding+shortage)/(holding*(1+bestGap/demand)))
	return pluginapi.Problem{
		Names: []string{"s", "gap"}, Start: []float64{900, 900}, Lower: []float64{0, 0}, Upper: []float64{2000, 2000},
		Expected: expected, Best: new(expected([]float64{bestS, bestGap})),
		Simulate: func(x []float64, seed int64) (float64, error) {
			s, gap, rng := x[0], x[1], pluginapi.Rand(seed)
			// In the steady state a period starts at S or uniformly between s and S.
			stock, cost := s+min(gap, rng.Float64()*(gap+demand)), 0.0
			for range periods {
				stock -= demand * rng.ExpFloat64()
				cost += max(holding*stock, -shortage*stock)
				if stock < s {
					stock, cost = s+gap, cost+setup
				}
			}
			return cost / periods, nil
		},
	}
}
