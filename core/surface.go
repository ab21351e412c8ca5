package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// The prior guesses of a coefficient's size, relative to the rises in the last stencil.
	slopeGuess     = 10.0
	curvatureGuess = 0.5
	cubicGuess     = 0.2
	// leastMisfit, relative to those rises too, makes remote values count for
	// little even where the polynomial seems exact.
	leastMisfit = 0.003
	// misfitPower is how the misfit's variance grows with distance.
	misfitPower = 6.0
	// forgetAt is the distance, in radii, beyond which a stencil is forgotten.
	forgetAt = 10.0
	// A surface keeps about keptPoints, which bounds the cost of a fit, in fewestKept to mostKept stencils.
	keptPoints, fewestKept, mostKept = 600, 16, 30
	// Stencils share their measurements of noise if they are alike, within noiseKinship in log radius.
	noiseKinship = 0.35
)

// A sheet is a stencil with the size of the ellipsoid that it lay on.
type sheet struct {
	*stencil
	logRadius float64
}

// A surface is a polynomial fitted to the recent stencils, in the ellipsoid's coordinates around the current point.
type surface struct {
	sheets []sheet
	kinds  []family
	// misfit is the variance, at unit distance, of what the polynomial cannot follow.
	misfit float64
	fit    *regression
	// oddNoise and evenNoise are the last stencil's, smoothed.
	oddNoise, evenNoise float64
	// calls is the number of evaluations near enough to count.
	calls float64
}

// refit reports whether the stencils gave a model.
func (s *surface) refit(x []float64, e ellipsoid, grain float64, jumps *jumpRate) bool {
	signal := s.sheets[len(s.sheets)-1].signal()
	centres := s.forget(x, e)
	var data []observation
	s.calls = 0
	for i, sh := range s.sheets {
		s.oddNoise, s.evenNoise = s.noiseLike(i, centres, e)
		least := jumps.noise(math.Exp(sh.logRadius))
		s.oddNoise, s.evenNoise = max(s.oddNoise, least), max(s.evenNoise, least/2)
		n := float64(len(sh.seeds))
		floor := square(grain)/2 + square(1e-6*signal)
		data = append(data, sh.observations(x, e, len(s.kinds), s.oddNoise/n+floor, s.evenNoise/n+floor)...)
		if norm(centres[i]) < 1 {
			s.calls += n * float64(len(sh.points))
		}
	}
	guess := [families]float64{slopeGuess, slopeGuess, curvatureGuess, curvatureGuess, cubicGuess, cubicGuess, cubicGuess}
	for kind, g := range guess {
		guess[kind] = square(g * signal)
	}
	const maxRefits, settled = 3, 3.0
	for range maxRefits {
		s.misfit = min(max(s.misfit, square(leastMisfit*signal)), square(2*signal))
		if s.fit = regress(data, s.misfit, s.kinds, guess); s.fit == nil {
			return false
		}
		factor := s.fit.misfitFactor(data, s.misfit)
		s.misfit *= factor
		if factor < settled {
			break
		}
	}
	return true
}

// forget drops old and remote stencils, and returns the others' centres in z.
func (s *surface) forget(x []float64, e ellipsoid) [][]float64 {
	centre := func(sh sheet) []float64 { return product(e.inverse, minus(sh.points[0].Base, x)) }
	last := s.sheets[len(s.sheets)-1]
	kept := min(max(keptPoints/len(last.points), fewestKept), mostKept)
	s.sheets = slices.DeleteFunc(s.sheets[max(len(s.sheets)-kept, 0):], func(sh sheet) bool {
		return sh != last && norm(centre(sh))+math.Exp(sh.logRadius-e.logRadius) > forgetAt
	})
	centres := make([][]float64, len(s.sheets))
	for i, sh := range s.sheets {
		centres[i] = centre(sh)
	}
	return centres
}

// noiseLike averages the noise of the stencils that resemble stencil i. Its own
// alone would be too rough a weight, and would discount each stencil that met a rare event.
func (s *surface) noiseLike(i int, centres [][]float64, e ellipsoid) (odd, even float64) {
	total := 0.0
	for j, other := range s.sheets {
		apart := floats.Distance(centres[i], centres[j], 2) * math.Exp(e.logRadius-other.logRadius)
		weight := other.freedom / square(1+square(apart)+square((other.logRadius-s.sheets[i].logRadius)/noiseKinship))
		odd, even, total = odd+weight*other.oddNoise, even+weight*other.evenNoise, total+weight
	}
	if total == 0 {
		return 0, 0
	}
	return odd / total, even / total
}

// observations gives the odd part of each pair, and each even part less their
// mean, which removes the seeds' own levels.
func (s *stencil) observations(x []float64, e ellipsoid, count int, oddNoise, evenNoise float64) []observation {
	look := func(i int) ([]float64, float64) {
		z := product(e.inverse, minus(s.points[i].Base, x))
		return termsAt(z, count), math.Pow(dot(z, z), misfitPower/2)
	}
	terms, remoteness := look(0)
	evens := []observation{{terms, 0, evenNoise / centreWeight, remoteness}}
	total := float64(len(s.pairs)) + centreWeight
	level := observation{terms: scaled(centreWeight/total, terms)}
	var odds []observation
	for _, i := range s.pairs {
		ahead, far := look(i)
		behind, alsoFar := look(i + 1)
		odd := scaled(0.5, minus(ahead, behind))
		floats.Add(behind, odd)
		odds = append(odds, observation{odd, s.odd(i), oddNoise, (far + alsoFar) / 2})
		evens = append(evens, observation{behind, s.even(i), evenNoise, (far + alsoFar) / 2})
		floats.AddScaled(level.terms, 1/total, behind)
		level.value += s.even(i) / total
		level.remoteness += (far + alsoFar) / 2 / total
	}
	for i := range evens {
		floats.Sub(evens[i].terms, level.terms)
		evens[i].value -= level.value
		evens[i].remoteness = level.remoteness / centreWeight
	}
	return append(odds, evens...)
}

// slope returns the gradient at the current point and its covariance.
func (s *surface) slope(d int) ([]float64, *mat.SymDense) {
	covariance := mat.NewSymDense(d, nil)
	for i := range d {
		for j := range i + 1 {
			covariance.SetSym(i, j, s.fit.covariance(i, j))
		}
	}
	return slices.Clone(s.fit.coefficients[:d]), covariance
}

// curvature returns the Hessian's spectrum and the standard error of its eigenvalues.
func (s *surface) curvature(d int) (spectrum, float64) {
	variance := 0.0
	for i, kind := range s.kinds {
		switch kind {
		case bowlTerm:
			variance += s.fit.covariance(i, i)
		case squareTerms:
			variance += s.fit.covariance(i, i) * float64(d-1) / float64(d*d)
		case crossTerms:
			variance += 2 * s.fit.covariance(i, i) / float64(d)
		}
	}
	return spectrumOf(hessianOf(d, s.fit.coefficients)), 2 * math.Sqrt(variance)
}

// cubic is the sum of the cubic terms at z.
func (s *surface) cubic(z []float64) float64 {
	sum := 0.0
	for i, term := range termsAt(z, len(s.kinds)) {
		if s.kinds[i] == cubeTerms || s.kinds[i] == mixedCubicTerms {
			sum += term * s.fit.coefficients[i]
		}
	}
	return sum
}

// skew is the mean square of the cubic terms along orthonormal axes.
func (s *surface) skew(axes [][]float64) float64 {
	sum := 0.0
	for _, z := range axes {
		sum += square(s.cubic(z))
	}
	return sum / float64(len(axes))
}

// addSkews adds weight times the size of the cubic terms along each coordinate.
func (s *surface) addSkews(m *mat.SymDense, weight float64) {
	d := m.SymmetricDim()
	for j := range d {
		z := make([]float64, d)
		z[j] = 1
		m.SetSym(j, j, m.At(j, j)+weight*math.Abs(s.cubic(z)))
	}
}

// bend is the size of the quartic term, less its standard error.
func (s *surface) bend() float64 {
	last := len(s.kinds) - 1
	return math.Sqrt(max(square(s.fit.coefficients[last])-s.fit.covariance(last, last), 0))
}

// noiseGrowth is the factor by which the variance of odd parts grows when the
// radius doubles, fitted to the last stencils.
func (s *surface) noiseGrowth(jumps *jumpRate) float64 {
	const recent, priorWeight = 8, 2
	var radii, noises, weights []float64
	for _, sh := range s.sheets[max(len(s.sheets)-recent, 0):] {
		if noise := max(sh.oddNoise, jumps.noise(math.Exp(sh.logRadius))); noise > 0 {
			radii, noises, weights = append(radii, sh.logRadius), append(noises, math.Log(noise)), append(weights, min(sh.freedom, 30)/2)
		}
	}
	var mean, total, moment, spread float64
	for i, w := range weights {
		mean, total = mean+w*radii[i], total+w
	}
	for i, w := range weights {
		moment, spread = moment+w*(radii[i]-mean/total)*noises[i], spread+w*square(radii[i]-mean/total)
	}
	return math.Exp2(moment / (spread + priorWeight/4.0))
}
