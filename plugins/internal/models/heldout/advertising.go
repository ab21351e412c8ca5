package heldout

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// advertising spends money on five channels, each bringing Poisson sales with
// diminishing returns. All sales are drawn from one stream, so a change in one
// channel puts the later ones out of step. The bounds are far wider than needed.
func advertising() pluginapi.Problem {
	const channels, margin = 5, 50.0
	markets := [channels]struct{ size, saturation float64 }{{40, 300}, {25, 120}, {60, 900}, {15, 100}, {35, 500}}
	meanSales := func(i int, spend float64) float64 { return -markets[i].size * math.Expm1(-spend/markets[i].saturation) }
	expected := func(x []float64) (profit float64) {
		for i, spend := range x {
			profit += margin*meanSales(i, spend) - spend
		}
		return profit
	}
	var best []float64
	for _, market := range markets {
		best = append(best, market.saturation*math.Log(margin*market.size/market.saturation))
	}
	return pluginapi.Problem{
		Names: calc.Numbered("spend", channels), Start: calc.Repeat(100, channels),
		Lower: calc.Repeat(0, channels), Upper: calc.Repeat(1e5, channels),
		Maximize: true, Expected: expected, Best: new(expected(best)),
		Simulate: func(x []float64, seed int64) (float64, error) {
			rng, profit := pluginapi.Rand(seed), 0.0
			for i, spend := range x {
				profit -= spend
				for left := meanSales(i, spend) - rng.ExpFloat64(); left > 0; left -= rng.ExpFloat64() {
					profit += margin
				}
			}
			return profit, nil
		},
	}
}
