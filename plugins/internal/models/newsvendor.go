package models

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// newsvendor orders stock for one day of lognormal demand. The profit has a kink
// where the order meets the demand.
func newsvendor() pluginapi.Problem {
	const (
		price, cost, salvage = 10.0, 4.0, 1.0
		median, spread       = 100.0, 0.5
	)
	profit := func(order, sold float64) float64 { return (price-salvage)*sold - (cost-salvage)*order }
	expected := func(x []float64) float64 {
		z := math.Log(max(x[0], 0)/median) / spread
		return profit(x[0], median*math.Exp(spread*spread/2)*calc.NormalCDF(z-spread)+x[0]*calc.NormalCDF(-z))
	}
	criticalFractile := (price - cost) / (price - salvage)
	bestOrder := median * math.Exp(spread*math.Sqrt2*math.Erfinv(2*criticalFractile-1))
	return pluginapi.Problem{
		Names: []string{"order"}, Start: []float64{20}, Lower: []float64{0}, Upper: []float64{500},
		Maximize: true, Expected: expected, Best: new(expected([]float64{bestOrder})),
		Simulate: func(x []float64, seed int64) (float64, error) {
			demand := median * math.Exp(spread*pluginapi.Rand(seed).NormFloat64())
			return profit(x[0], min(x[0], demand)), nil
		},
	}
}
