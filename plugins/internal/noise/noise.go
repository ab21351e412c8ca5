// Package noise turns a map of residuals into a random least-squares problem, by
// the two noise models of Bollapragada and Wild (2019).
package noise

import (
	"fmt"
	"math"
	"slices"

	"asqn/pluginapi"
)

// Residuals writes φ(x) into phi, whose length is the number of residuals.
type Residuals func(x, phi []float64)

// Options returns the options that [Problem] reads.
func Options() []pluginapi.Option {
	return []pluginapi.Option{
		{Name: "noise", Default: "abs", Choices: []string{"abs", "rel"}, Help: "noise added to each residual, or in proportion to it"},
		{Name: "sigma", Default: 1e-3, Help: "standard deviation of the noise; 0 for none"},
	}
}

// Problem returns a simulator whose mean is Σφᵢ(x)² over p residuals. The caller
// adds the start and the best value.
func Problem(residuals Residuals, p int, options pluginapi.Options) (pluginapi.Problem, error) {
	sigma := options.Float("sigma")
	if sigma < 0 || math.IsInf(sigma, 0) {
		return pluginapi.Problem{}, fmt.Errorf("option sigma must be finite and 0 or more, not %g", sigma)
	}
	perturb := absolute
	if options.String("noise") == "rel" {
		perturb = relative
	}
	// A point is usually run on many seeds in a row, and φ does not depend on the seed.
	var last []float64
	phi := make([]float64, p)
	return pluginapi.Problem{
		Simulate: func(x []float64, seed int64) (float64, error) {
			if !slices.Equal(x, last) {
				residuals(x, phi)
				last = append(last[:0], x...)
			}
			return perturb(phi, sigma, seed), nil
		},
		Expected: func(x []float64) float64 {
			exact, sum := make([]float64, p), 0.0
			residuals(x, exact)
			for _, r := range exact {
				sum += r * r
			}
			return sum
		},
	}, nil
}

// absolute is Σ[(φᵢ + ζᵢ)² − σ²] with ζ ~ N(0, σ²I).
func absolute(phi []float64, sigma float64, seed int64) float64 {
	rng, sum := pluginapi.Rand(seed), 0.0
	for _, r := range phi {
		r += sigma * rng.NormFloat64()
		sum += r*r - sigma*sigma
	}
	return sum
}

// relative is Σφᵢ²(1 + ζᵢ)²/(1 + σ²) with ζ ~ N(0, σ²I).
func relative(phi []float64, sigma float64, seed int64) float64 {
	rng, sum := pluginapi.Rand(seed), 0.0
	for _, r := range phi {
		r *= 1 + sigma*rng.NormFloat64()
		sum += r * r
	}
	return sum / (1 + sigma*sigma)
}
