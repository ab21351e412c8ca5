// Package chebyquad is Fletcher's (1965) Chebyquad problem: place d nodes so that
// their plain average integrates the first p Chebyshev polynomials on [0, 1].
package chebyquad

import (
	"fmt"
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/noise"
)

const (
	paperD, paperP = 30, 45
	// paperBest is the local minimum reached from the standard start.
	paperBest = 0.017361508613838

	maxD, maxP = 10_000, 1_000_000
)

// Plugin returns the problem of Bollapragada and Wild's (2019) experiments.
func Plugin() pluginapi.Plugin {
	options := []pluginapi.Option{
		{Name: "d", Default: paperD, Help: "number of variables"},
		{Name: "p", Default: paperP, Help: "number of residuals"},
	}
	options = append(options, noise.Options()...)
	options = append(options, pluginapi.Option{Name: "start-scale", Default: 1.0, Help: "multiple of the standard start j/(d+1)"})
	return pluginapi.Plugin{
		Description: pluginapi.Description{
			Name: "chebyquad", Version: "1.0.0", Summary: "The noisy Chebyquad least-squares problem", Options: options,
		},
		Configure: configure,
	}
}

func configure(options pluginapi.Options) (pluginapi.Problem, error) {
	d, p, scale := options.Int("d"), options.Int("p"), options.Float("start-scale")
	switch {
	case d < 1 || d > maxD:
		return pluginapi.Problem{}, fmt.Errorf("option d must be from 1 to %d, not %d", maxD, d)
	case p < 1 || p > maxP:
		return pluginapi.Problem{}, fmt.Errorf("option p must be from 1 to %d, not %d", maxP, p)
	case math.IsInf(scale, 0):
		return pluginapi.Problem{}, fmt.Errorf("option start-scale must be finite, not %g", scale)
	}
	problem, err := noise.Problem(Residuals, p, options)
	if err != nil {
		return problem, err
	}
	for j := 1; j <= d; j++ {
		problem.Start = append(problem.Start, scale*float64(j)/float64(d+1))
	}
	if d == paperD && p == paperP {
		problem.Best = new(paperBest)
	}
	return problem, nil
}

// Residuals writes the error of the quadrature for T₁, T₂, ... into phi. It uses
// the polynomials' recurrence, not their cosine form, as x may leave [0, 1].
func Residuals(x, phi []float64) {
	clear(phi)
	for _, node := range x {
		t := 2*node - 1
		previous, current := 1.0, t
		for i := range phi {
			phi[i] += current
			previous, current = current, 2*t*current-previous
		}
	}
	for i := range phi {
		phi[i] /= float64(len(x))
		if degree := float64(i + 1); i%2 == 1 {
			phi[i] += 1 / (degree*degree - 1)
		}
	}
}
