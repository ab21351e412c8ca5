package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// maxCoupled is the most variables in which the tests below can tell the guesses apart.
	maxCoupled = 32
	// rowsPerVariable is how many gradients it takes to half believe their correlations.
	rowsPerVariable = 1.0
	// evidenceFade is the weight that each test leaves to the earlier ones.
	evidenceFade = 0.95
	// testWeight is what one seed's curvature is worth as evidence.
	testWeight = 0.5
)

// A coupling is the Hessian scaled to a unit diagonal. Measuring it would take d²
// probes, so it is a mix of two guesses that cost nothing: what BFGS learnt, and the
// correlations of the seeds' gradients, which vary across the same kinks that curve
// the mean. Either can be wrong, so each mix counts by how well it has predicted curvatures.
type coupling struct {
	// learnt and seen are the two guesses.
	learnt, seen *mat.SymDense
	// scatter sums the products of so many gradients' deviations.
	scatter *mat.SymDense
	rows    float64
	// misses holds each mix's negative log-likelihood.
	misses   []float64
	spectrum spectrum
}

// mixes are the shares of the two guesses. The rest is no coupling at all.
var mixes = [][2]float64{{0, 0}, {0.5, 0}, {0.9, 0}, {0, 0.5}, {0, 0.9}, {0.45, 0.45}}

// newCoupling is nil unless the model is a whole matrix of a suitable size.
func newCoupling(model curvature, d int) *coupling {
	dense, ok := model.(*denseBFGS)
	if !ok || d == 1 || d > maxCoupled {
		return nil
	}
	c := &coupling{scatter: mat.NewSymDense(d, nil), misses: make([]float64, len(mixes))}
	c.learnt = usableCorrelations(c.scatter, 0)
	if dense.hessian != nil {
		c.learnt = usableCorrelations(dense.hessian, 1)
	}
	return c
}

// usableCorrelations scales the correlations by trust, and takes those that are undefined for 0.
func usableCorrelations(m *mat.SymDense, trust float64) *mat.SymDense {
	c := correlations(m)
	for i := range c.SymmetricDim() {
		for j := range i {
			if c.SetSym(i, j, trust*c.At(i, j)); !(math.Abs(c.At(i, j)) <= 1) {
				c.SetSym(i, j, 0)
			}
		}
	}
	return c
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
	c.seen = usableCorrelations(c.scatter, c.rows/(c.rows+rowsPerVariable*float64(len(mean))))

	var learnt, seen, total float64
	for i, mix := range mixes {
		weight := math.Exp(slices.Min(c.misses) - c.misses[i])
		learnt, seen, total = learnt+weight*mix[0], seen+weight*mix[1], total+weight
	}
	mixed := mat.NewSymDense(len(mean), nil)
	for i := range mean {
		for j := range i {
			mixed.SetSym(i, j, (learnt*c.learnt.At(i, j)+seen*c.seen.At(i, j))/total)
		}
		mixed.SetSym(i, i, 1)
	}
	c.spectrum = spectrumOf(mixed)
}

// test takes in the curvature that so many seeds showed along s, which is in the units of the diagonal.
func (c *coupling) test(s []float64, curvature float64, seeds int) {
	plain := dot(s, s)
	learnt, seen := dot(s, product(c.learnt, s))-plain, dot(s, product(c.seen, s))-plain
	for i, mix := range mixes {
		predicted := plain + mix[0]*learnt + mix[1]*seen
		if miss := max(curvature, 0)/predicted + math.Log(predicted); finite(miss) {
			c.misses[i] = evidenceFade*c.misses[i] + testWeight*math.Sqrt(float64(seeds))*miss
		}
	}
}
