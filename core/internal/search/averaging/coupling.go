package averaging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"asqn/core/internal/gradient"
	"asqn/core/internal/linalg"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

// A coupling is the Hessian scaled to a unit diagonal. Measuring it would take d²
// probes, so it is guessed from the correlations of the seeds' gradients, which vary
// across the same kinks that curve the mean, or in a fit to data are its information
// matrix (Berndt, Hall, Hall and Hausman, 1974). Noise that all the slopes share makes
// that guess wrong, so it is believed only as far as it predicts curvatures.
type coupling struct {
	// scatter sums the products of so many gradients' deviations.
	scatter *mat.SymDense
	rows    float64
	// guess holds their correlations, and believed what the steps use.
	guess, believed linalg.Spectrum
	// misses holds the negative log-likelihood of each of the beliefs, after tests on so many seeds.
	misses [len(beliefs)]float64
	tested int
}

// beliefs are the shares of the guess that may be right. The rest bounds how flat a valley is taken to be.
var beliefs = [...]float64{0, 0.6, 0.98, 0.9995}

// note takes in a batch's gradients.
func (c *coupling) note(batch *gradient.Estimate) {
	rows, mean := batch.Rows[:min(len(batch.Rows), 4*testRows)], batch.Mean()
	c.scatter.ScaleSym(slopeFade, c.scatter)
	for _, row := range rows {
		if vec.Finite(row) {
			linalg.AddOuter(c.scatter.RawSymmetric(), 1, vec.Minus(row, mean))
		}
	}
	c.rows = slopeFade*c.rows + float64(len(rows)-1)
	c.guess = c.shrunkCorrelations()
	c.believed = linalg.Spectrum{Values: make([]float64, len(mean)), Axes: c.guess.Axes}
	weights := make([]float64, len(beliefs))
	for k, miss := range c.misses {
		weights[k] = math.Exp(slices.Min(c.misses[:]) - miss)
	}
	for i, value := range c.guess.Values {
		var logs [len(beliefs)]float64
		for k, share := range beliefs {
			logs[k] = math.Log(1 + share*(value-1))
		}
		c.believed.Values[i] = math.Exp(stat.Mean(logs[:], weights))
	}
}

// shrunkCorrelations takes out of the eigenvalues' logarithms the spread that so few rows would give them by chance.
// Drawing them towards 1 in proportion would hide a narrow valley, so that is done only while some may be 0 for want of rows.
func (c *coupling) shrunkCorrelations() linalg.Spectrum {
	const leastValue = 1e-9
	guess := linalg.Correlations(c.scatter)
	scarcity := float64(guess.SymmetricDim()) / max(c.rows, 1)
	for i := range guess.SymmetricDim() {
		for j := range i {
			if guess.SetSym(i, j, guess.At(i, j)/(1+math.Pow(scarcity, scarcityPower))); !num.Finite(guess.At(i, j)) {
				guess.SetSym(i, j, 0)
			}
		}
	}
	s := linalg.SpectrumOf(guess)
	for i, value := range s.Values {
		s.Values[i] = math.Log(max(value, leastValue))
	}
	spread := stats.Of(s.Values).Variance()
	for i, logValue := range s.Values {
		s.Values[i] = math.Exp(logValue * spread / (spread + chanceSpread*scarcity))
	}
	floats.Scale(1/stats.Mean(s.Values), s.Values)
	return s
}

// length measures a move that is in the units of the diagonal.
func (c *coupling) length(s []float64) float64 {
	if c == nil {
		return vec.Norm(s)
	}
	sum := 0.0
	for i, part := range c.believed.Components(s) {
		sum += c.believed.Values[i] * num.Square(part)
	}
	return math.Sqrt(sum)
}

// valley is the direction that the guess holds flattest, or nil if no test is called for.
func (c *coupling) valley() []float64 {
	if c == nil || c.tested > testedSeeds || c.guess.Values[0] > testedValley {
		return nil
	}
	return slices.Clone(c.guess.Axes[0])
}

// weighEvidence takes in the curvature that so many seeds showed along s, which is in the units of the diagonal.
func (c *coupling) weighEvidence(s []float64, curvature float64, seeds int) {
	c.tested += seeds
	uncoupled, guessed := vec.Dot(s, s), vec.Dot(s, linalg.Product(c.guess.Matrix(), s))
	for i, share := range beliefs {
		predicted := (1-share)*uncoupled + share*guessed
		if miss := max(curvature, 0)/predicted + math.Log(predicted); num.Finite(miss) {
			c.misses[i] = evidenceFade*c.misses[i] + testWeight*math.Sqrt(float64(seeds))*miss
		}
	}
}
