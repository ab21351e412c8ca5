package surface

import (
	"gonum.org/v1/gonum/mat"

	"asqn/core/internal/vec"
)

// A family is a set of terms whose coefficients share one prior variance.
type family = int

const (
	linearTerms family = iota
	// bowlTerm is |z|², which is all the curvature once the ellipsoid fits the function.
	bowlTerm
	squareTerms
	crossTerms
	// Cubic terms are in the model because wide differences would take them for slope.
	cubeTerms
	mixedCubicTerms
	quarticTerm
	// leanTerm is the cubic that all variables with a floor share. It comes from the chart, and stands last.
	leanTerm
)

// guesses has each family's prior guess.
var guesses = [...]float64{slopeGuess, slopeGuess, curvatureGuess, curvatureGuess, cubicGuess, cubicGuess, cubicGuess, leanGuess}

// crossed is the number of earlier variables whose products with variable i are terms.
func crossed(i, d int) int {
	if d > maxCrossed {
		return 0
	}
	return i
}

// eachTerm yields the polynomial's terms at z, in a fixed order with the linear ones first.
func eachTerm(z []float64, yield func(family, float64)) {
	r2 := vec.Dot(z, z)
	for _, v := range z {
		yield(linearTerms, v)
	}
	yield(bowlTerm, r2)
	for i, v := range z {
		yield(squareTerms, v*v-r2/float64(len(z)))
		for _, w := range z[:crossed(i, len(z))] {
			yield(crossTerms, 2*v*w)
		}
	}
	for i, v := range z {
		yield(cubeTerms, v*v*v)
		if len(z) > maxFullCubic {
			yield(mixedCubicTerms, v*(r2-v*v))
			continue
		}
		for j, w := range z[:i] {
			yield(mixedCubicTerms, v*v*w)
			yield(mixedCubicTerms, v*w*w)
			for _, u := range z[:j] {
				yield(mixedCubicTerms, 2*v*w*u)
			}
		}
	}
	// This vanishes on the unit sphere, so the quadratic terms keep the whole rise there.
	yield(quarticTerm, r2*(r2-1))
}

func termFamilies(d int) []family {
	var all []family
	eachTerm(make([]float64, d), func(f family, _ float64) { all = append(all, f) })
	return append(all, leanTerm)
}

func termsAt(z []float64, count int) []float64 {
	terms := make([]float64, 0, count)
	eachTerm(z, func(_ family, v float64) { terms = append(terms, v) })
	return terms
}

// hessianOf collects the quadratic terms' coefficients.
func hessianOf(d int, coefficients []float64) *mat.SymDense {
	h := mat.NewSymDense(d, nil)
	bowl, next := coefficients[d], d+1
	for i := range d {
		h.SetSym(i, i, 2*coefficients[next])
		bowl -= coefficients[next] / float64(d)
		for j := range crossed(i, d) {
			h.SetSym(i, j, 2*coefficients[next+1+j])
		}
		next += crossed(i, d) + 1
	}
	for i := range d {
		h.SetSym(i, i, h.At(i, i)+2*bowl)
	}
	return h
}
