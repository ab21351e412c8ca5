package models

import (
	"math"

	"asqn/pluginapi"
)

// beam sizes a steel cantilever under random sideways and downward loads, trading
// its mass against the squared deflection of its tip. A section too weak for the
// design loads gets a huge penalty, and the best one is only 10% stronger than that.
func beam() pluginapi.Problem {
	const (
		length, modulus, density = 2.5, 2e11, 7850.0
		sideways, downward       = 2000.0, 5000.0
		variation                = 0.3
		allowedStress, penalty   = 3.2e8, 1e10
		deflectionCost           = 6e3
		compliance               = 4 * length * length * length / modulus
	)
	// cost takes the squares of the loads, in which it is linear.
	cost := func(x []float64, sideways2, downward2 float64) float64 {
		w, h := x[0], x[1]
		if w <= 0 || h <= 0 || 6*length*(sideways/w+downward/h)/(w*h) > allowedStress {
			return penalty
		}
		flex := compliance / (w * h)
		return density*length*w*h + deflectionCost*flex*flex*(sideways2/(w*w*w*w)+downward2/(h*h*h*h))
	}
	const meanSquare = 1 + variation*variation
	expected := func(x []float64) float64 {
		return cost(x, meanSquare*sideways*sideways, meanSquare*downward*downward)
	}
	bestArea := math.Pow(8*deflectionCost*compliance*compliance*meanSquare*sideways*downward/(density*length), 0.2)
	bestAspect := math.Sqrt(downward / sideways)
	return pluginapi.Problem{
		Names: []string{"width", "height"}, Start: []float64{0.25, 0.2}, Lower: []float64{0.01, 0.01}, Upper: []float64{0.4, 0.4},
		Expected: expected, Best: new(expected([]float64{math.Sqrt(bestArea / bestAspect), math.Sqrt(bestArea * bestAspect)})),
		Simulate: func(x []float64, seed int64) (float64, error) {
			rng := pluginapi.Rand(seed)
			across, down := sideways*(1+variation*rng.NormFloat64()), downward*(1+variation*rng.NormFloat64())
			return cost(x, across*across, down*down), nil
		},
	}
}
