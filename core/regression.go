package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

const (
	// evidenceRounds is how often the prior variances are updated in one fit.
	evidenceRounds = 4
	// guessWeight is the number of coefficients that the guess of a prior variance counts for.
	guessWeight = 0.3
	// misfitWeight is the number of observations that the last estimate of the misfit counts for.
	misfitWeight = 0.2
)

// An observation is a measured combination of the polynomial's terms.
type observation struct {
	terms []float64
	value float64
	// Its variance is noise, plus the polynomial's misfit times remoteness.
	noise, remoteness float64
}

// A regression is Bayesian least squares in which the data choose each family's
// prior variance (MacKay, "Bayesian interpolation", 1992). Terms that the data
// do not call for shrink away, so a rich model costs little accuracy.
type regression struct {
	coefficients []float64
	// root is triangular, and root·rootᵀ is the coefficients' covariance.
	root blas64.Triangular
}

// regress returns nil if the observations are beyond floating point.
func regress(data []observation, misfit float64, kinds []family, guess [families]float64) *regression {
	p := len(kinds)
	gram, moment := mat.NewSymDense(p, nil), make([]float64, p)
	for _, o := range data {
		weight := 1 / (o.noise + misfit*o.remoteness)
		addOuter(gram.RawSymmetric(), weight, o.terms)
		floats.AddScaled(moment, weight*o.value, o.terms)
	}
	var fit *regression
	prior, precision := guess, mat.NewSymDense(p, nil)
	for range evidenceRounds {
		precision.CopySym(gram)
		for i, kind := range kinds {
			precision.SetSym(i, i, gram.At(i, i)*(1+roundoff)+1/prior[kind])
		}
		if fit = solveNormal(precision, moment); fit == nil {
			return nil
		}
		var squares, determined [families]float64
		for i, kind := range kinds {
			squares[kind] += square(fit.coefficients[i])
			determined[kind] += max(1-fit.covariance(i, i)/prior[kind], 0)
		}
		for kind := squareTerms; kind < families; kind++ {
			prior[kind] = (squares[kind] + guessWeight*min(guess[kind], prior[kind])) / (determined[kind] + guessWeight)
		}
	}
	return fit
}

// addOuter adds weight·vvᵀ to the upper triangle.
func addOuter(m blas64.Symmetric, weight float64, v []float64) {
	for i, entry := range v {
		floats.AddScaled(m.Data[i*m.Stride+i:i*m.Stride+m.N], weight*entry, v[i:])
	}
}

func solveNormal(precision *mat.SymDense, moment []float64) *regression {
	raw := precision.RawSymmetric()
	if !allFinite(raw.Data) {
		return nil
	}
	root, ok := lapack64.Potrf(raw)
	if !ok || !lapack64.Trtri(root) {
		return nil
	}
	x := blas64.Vector{N: len(moment), Inc: 1, Data: slices.Clone(moment)}
	blas64.Trmv(blas.Trans, root, x)
	blas64.Trmv(blas.NoTrans, root, x)
	if !allFinite(x.Data) {
		return nil
	}
	return &regression{x.Data, root}
}

func (r *regression) covariance(i, j int) float64 {
	from, m := max(i, j), r.root
	return dot(m.Data[i*m.Stride+from:i*m.Stride+m.N], m.Data[j*m.Stride+from:j*m.Stride+m.N])
}

// variance is that of the fitted value of a combination of terms.
func (r *regression) variance(terms []float64) float64 {
	m, x := r.root, make([]float64, len(terms))
	for i, term := range terms {
		floats.AddScaled(x[i:], term, m.Data[i*m.Stride+i:i*m.Stride+m.N])
	}
	return dot(x, x)
}

// misfitFactor is one fixed-point update of the misfit towards its restricted maximum likelihood.
func (r *regression) misfitFactor(data []observation, misfit float64) float64 {
	seen, expected := misfitWeight, misfitWeight
	for _, o := range data {
		variance := o.noise + misfit*o.remoteness
		share := misfit * o.remoteness / variance
		seen += share * square(o.value-dot(o.terms, r.coefficients)) / variance
		expected += share * math.Max(1-r.variance(o.terms)/variance, 0)
	}
	return seen / expected
}
