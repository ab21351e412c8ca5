package models

import (
	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// regression fits ten coefficients by least squares to a few fresh observations
// with correlated features. The errors follow Student's t with three degrees of
// freedom, so the loss has a mean but no variance.
func regression() pluginapi.Problem {
	const features, observations, correlation, errorVariance = 10, 4, 0.6, 3.0
	truth := [features]float64{3, -1.5, 0, 2, 0.5, -4, 1, 0, 2.5, -0.7}
	misfit := func(x []float64) (m [features]float64) {
		for i := range m {
			m[i] = x[i] - truth[i]
		}
		return m
	}
	return pluginapi.Problem{
		Names: calc.Numbered("beta", features), Start: calc.Repeat(0, features), Best: new(errorVariance),
		Expected: func(x []float64) float64 {
			m := misfit(x)
			return calc.Covariance(correlation, m[:], m[:]) + errorVariance
		},
		Simulate: func(x []float64, seed int64) (float64, error) {
			var row [features]float64
			m, rng, loss := misfit(x), pluginapi.Rand(seed), 0.0
			for range observations {
				calc.Correlated(rng, correlation, row[:])
				residual := calc.StudentT(rng, 3)
				for i, feature := range row {
					residual += m[i] * feature
				}
				loss += residual * residual
			}
			return loss / observations, nil
		},
	}
}
