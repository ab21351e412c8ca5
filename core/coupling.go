package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// maxCoupled is the most variables in which a coupling can be tested well enough.
	maxCoupled = 32
	// rowsPerVariable is how many gradients it takes to half believe their correlations.
	rowsPerVariable = 1.0
	// evidenceFade is the weight that each test leaves to the earlier ones.
	evidenceFade = 0.95
	// testWeight is what one seed's curvature is worth as evidence.
	testWeight = 0.5
	// A coupling is tested while its least eigenvalue is under testedValley, on up to testedSeeds.
	testedValley = 0.5
	testedSeeds  = 80
)

// A coupling is the Hessian scaled to a unit diagonal. Measuring it would take d²
// probes, so it is guessed from the correlations of the seeds' gradients, which vary
// across the same kinks that curve the mean. Noise that all the slopes share makes
// that guess wrong, so it is believed only as far as it predicts curvatures.
type coupling struct {
	// scatter sums the products of so many gradients' deviations.
	scatter *mat.SymDense
	rows    float64
	// guess holds their correlations, and believed what the steps use.
	guess, believed spectrum
	// misses holds the negative log-likelihood of each of the beliefs, after tests on so many seeds.
	misses [len(beliefs)]float64
	tested int
}

// beliefs are the shares of the guess that may be right.
var beliefs = [...]float64{0, 0.6, 0.97}

func newCoupling(d int) *coupling {
	if d == 1 || d > maxCoupled {
		return nil
	}
	return &coupling{scatter: mat.NewSymDense(d, nil)}
}

// note takes in a batch's gradients.
func (c *coupling) note(batch *gradient) {
	rows, mean := batch.rows[:min(len(batch.rows), 4*weighedRows)], batch.mean()
	c.scatter.ScaleSym(spreadFade, c.scatter)
	for _, row := range rows {
		if allFinite(row) {
			addOuter(c.scatter.RawSymmetric(), 1, minus(row, mean))
		}
	}
	c.rows = spreadFade*c.rows + float64(len(rows)-1)
	trust, guess := c.rows/(c.rows+rowsPerVariable*float64(len(mean))), correlations(c.scatter)
	for i := range mean {
		for j := range i {
			if guess.SetSym(i, j, trust*guess.At(i, j)); !finite(guess.At(i, j)) {
				guess.SetSym(i, j, 0)
			}
		}
	}
	c.guess = spectrumOf(guess)

	var belief, total float64
	for i, share := range beliefs {
		weight := math.Exp(slices.Min(c.misses[:]) - c.misses[i])
		belief, total = belief+weight*share, total+weight
	}
	c.believed = spectrum{make([]float64, len(mean)), c.guess.axes}
	for i, value := range c.guess.values {
		c.believed.values[i] = 1 + belief/total*(max(value, 0)-1)
	}
}

// valley is the direction that the guess holds flattest, or nil if no test is called for.
func (c *coupling) valley() []float64 {
	if c == nil || c.tested > testedSeeds || c.guess.values[0] > testedValley {
		return nil
	}
	return slices.Clone(c.guess.axes[0])
}

// judge takes in the curvature that so many seeds showed along s, which is in the units of the diagonal.
func (c *coupling) judge(s []float64, curvature float64, seeds int) {
	c.tested += seeds
	uncoupled, guessed := dot(s, s), dot(s, product(c.guess.matrix(), s))
	for i, share := range beliefs {
		predicted := (1-share)*uncoupled + share*guessed
		if miss := max(curvature, 0)/predicted + math.Log(predicted); finite(miss) {
			c.misses[i] = evidenceFade*c.misses[i] + testWeight*math.Sqrt(float64(seeds))*miss
		}
	}
}
