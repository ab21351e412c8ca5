package models

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// reactor is a response surface: a chemical yield with one ridge-shaped peak, over
// inputs whose units differ by nine orders of magnitude. Its measurement error is
// new at every point, so common seeds cancel none of it.
func reactor() pluginapi.Problem {
	const peakYield, interaction, measurementError = 90.0, 0.5, 1.0
	peak := []float64{410, 6.5e5, 2.4e-3, 1500, 3e-4}
	width := []float64{60, 5e5, 2e-3, 1500, 6e-4}
	expected := func(x []float64) float64 {
		var coded [5]float64
		for i := range coded {
			coded[i] = (x[i] - peak[i]) / width[i]
		}
		return peakYield * math.Exp(-calc.Covariance(interaction, coded[:], coded[:])/2)
	}
	return pluginapi.Problem{
		Names: []string{"kelvin", "pascal", "concentration", "seconds", "catalyst"},
		Start: []float64{350, 3e5, 3.5e-3, 900, 6e-4},
		Lower: []float64{300, 1e5, 0, 60, 0}, Upper: []float64{500, 1e6, 5e-3, 3600, 1e-3},
		Maximize: true, Expected: expected, Best: new(peakYield),
		Simulate: func(x []float64, seed int64) (float64, error) {
			for _, v := range x {
				seed = pluginapi.Rand(seed ^ int64(math.Float64bits(v))).Int64()
			}
			return expected(x) + measurementError*pluginapi.Rand(seed).NormFloat64(), nil
		},
	}
}
