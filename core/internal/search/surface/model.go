package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"asqn/core/internal/linalg"
	"asqn/core/internal/num"
	"asqn/core/internal/regression"
	"asqn/core/internal/stencil"
	"asqn/core/internal/vec"
)

// A design is a stencil with the size of the ellipsoid that it lay on.
type design struct {
	*stencil.Stencil
	logRadius float64
}

// A model is a polynomial fitted to the recent stencils, in the ellipsoid's coordinates around the current point.
type model struct {
	designs  []design
	families []family
	// misfit is the variance, at unit distance, of what the polynomial cannot follow.
	misfit float64
	fit    *regression.Fit
	// oddNoise and evenNoise are the last stencil's, smoothed.
	oddNoise, evenNoise float64
	// calls is the number of evaluations near enough to count.
	calls float64
}

// refit reports whether the stencils gave a model.
func (s *model) refit(e chart, computationalNoise float64, jumps *stencil.JumpRate) bool {
	last := s.designs[len(s.designs)-1]
	signal := last.Signal() / max(math.Exp(2*(last.logRadius-e.logRadius)), 1) // As it would be on the ellipsoid.
	centres := s.forget(e)
	var data []regression.Observation
	s.calls = 0
	for i, old := range s.designs {
		s.oddNoise, s.evenNoise = s.noiseLike(i, centres, e.ellipsoid)
		least := jumps.Noise(math.Exp(old.logRadius))
		s.oddNoise, s.evenNoise = max(s.oddNoise, least), max(s.evenNoise, least/2)
		n := float64(len(old.Seeds))
		floor := num.Square(computationalNoise)/2 + num.Square(1e-6*signal)
		data = append(data, old.observations(e, len(s.families), s.oddNoise/n+floor, s.evenNoise/n+floor)...)
		if vec.Norm(centres[i]) < 1 {
			s.calls += n * float64(len(old.Points))
		}
	}
	prior := regression.Prior{Family: s.families, Fixed: squareTerms}
	for _, guess := range guesses {
		prior.Variance = append(prior.Variance, num.Square(guess*signal))
	}
	const maxRefits, settled = 3, 3.0
	for range maxRefits {
		s.misfit = min(max(s.misfit, num.Square(leastMisfit*signal)), num.Square(2*signal))
		if s.fit = regression.Regress(data, s.misfit, prior); s.fit == nil {
			return false
		}
		factor := s.fit.MisfitFactor(data, s.misfit)
		s.misfit *= factor
		if factor < settled {
			break
		}
	}
	return true
}

// forget drops old and remote stencils, and returns the others' centres in z.
func (s *model) forget(e chart) [][]float64 {
	centre := func(old design) []float64 { return e.at(old.Points[0].Base) }
	last := s.designs[len(s.designs)-1]
	kept := min(max(keptPoints/len(last.Points), fewestKept), mostKept)
	s.designs = slices.DeleteFunc(s.designs[max(len(s.designs)-kept, 0):], func(old design) bool {
		return old != last && vec.Norm(centre(old))+math.Exp(old.logRadius-e.logRadius) > forgetAt
	})
	centres := make([][]float64, len(s.designs))
	for i, old := range s.designs {
		centres[i] = centre(old)
	}
	return centres
}

// noiseLike averages the noise of the stencils that resemble stencil i. Its own
// alone would be too rough a weight, and would discount each stencil that met a rare event.
func (s *model) noiseLike(i int, centres [][]float64, e ellipsoid) (odd, even float64) {
	total := 0.0
	for j, other := range s.designs {
		apart := floats.Distance(centres[i], centres[j], 2) * math.Exp(e.logRadius-other.logRadius)
		weight := other.Freedom / num.Square(1+num.Square(apart)+num.Square((other.logRadius-s.designs[i].logRadius)/alikeRadius))
		odd, even, total = odd+weight*other.OddNoise, even+weight*other.EvenNoise, total+weight
	}
	if total == 0 {
		return 0, 0
	}
	return odd / total, even / total
}

// observations gives the odd part of each pair, and each even part less their
// mean, which removes the seeds' own levels.
func (s design) observations(e chart, count int, oddNoise, evenNoise float64) []regression.Observation {
	look := func(i int) ([]float64, float64) {
		z := e.at(s.Points[i].Base)
		return append(termsAt(z, count), e.lean(z)), math.Pow(vec.Dot(z, z), misfitPower/2)
	}
	if len(s.Vertices) > 0 {
		return s.vertexObservations(look, oddNoise, evenNoise)
	}
	terms, remoteness := look(0)
	evens := []regression.Observation{{Terms: terms, Noise: evenNoise / stencil.CentreWeight, Remoteness: remoteness}}
	total := float64(len(s.Pairs)) + stencil.CentreWeight
	level := regression.Observation{Terms: vec.Scaled(stencil.CentreWeight/total, terms)}
	var odds []regression.Observation
	for _, i := range s.Pairs {
		ahead, far := look(i)
		behind, alsoFar := look(i + 1)
		odd := vec.Scaled(0.5, vec.Minus(ahead, behind))
		floats.Add(behind, odd)
		remoteness := (far + alsoFar) / 2
		odds = append(odds, regression.Observation{Terms: odd, Value: s.Odd(i), Noise: oddNoise, Remoteness: remoteness})
		evens = append(evens, regression.Observation{Terms: behind, Value: s.Even(i), Noise: evenNoise, Remoteness: remoteness})
		floats.AddScaled(level.Terms, 1/total, behind)
		level.Value += s.Even(i) / total
		level.Remoteness += remoteness / total
	}
	for i := range evens {
		floats.Sub(evens[i].Terms, level.Terms)
		evens[i].Value -= level.Value
		evens[i].Remoteness = level.Remoteness / stencil.CentreWeight
	}
	return append(odds, evens...)
}

// vertexObservations gives each vertex less the vertices' mean, and that mean less the centre.
func (s design) vertexObservations(look func(int) ([]float64, float64), oddNoise, evenNoise float64) []regression.Observation {
	var data []regression.Observation
	centre, _ := look(0)
	n := float64(len(s.Vertices))
	level := regression.Observation{Terms: make([]float64, len(centre))}
	level.Noise = evenNoise/stencil.CentreWeight + (oddNoise+evenNoise)/n
	for _, i := range s.Vertices {
		terms, remoteness := look(i)
		data = append(data, regression.Observation{Terms: terms, Value: s.Rises[i], Noise: oddNoise + evenNoise})
		floats.AddScaled(level.Terms, 1/n, terms)
		level.Value, level.Remoteness = level.Value+s.Rises[i]/n, level.Remoteness+2*remoteness/n
	}
	for i := range data {
		floats.Sub(data[i].Terms, level.Terms)
		data[i].Value, data[i].Remoteness = data[i].Value-level.Value, level.Remoteness
	}
	floats.Sub(level.Terms, centre)
	return append(data, level)
}

// gradient returns the gradient at the current point and its covariance.
func (s *model) gradient(d int) ([]float64, *mat.SymDense) {
	covariance := mat.NewSymDense(d, nil)
	for i := range d {
		for j := range i + 1 {
			covariance.SetSym(i, j, s.fit.Covariance(i, j))
		}
	}
	return slices.Clone(s.fit.Coefficients[:d]), covariance
}

// hessian returns its spectrum and the standard error of its eigenvalues.
func (s *model) hessian(d int) (linalg.Spectrum, float64) {
	variance := 0.0
	for i, f := range s.families {
		switch f {
		case bowlTerm:
			variance += s.fit.Covariance(i, i)
		case squareTerms:
			variance += s.fit.Covariance(i, i) * float64(d-1) / float64(d*d)
		case crossTerms:
			variance += 2 * s.fit.Covariance(i, i) / float64(d)
		}
	}
	return linalg.SpectrumOf(hessianOf(d, s.fit.Coefficients)), 2 * math.Sqrt(variance)
}

// cubic is the sum of the cubic terms at z.
func (s *model) cubic(z []float64) float64 {
	sum := 0.0
	for i, term := range termsAt(z, len(s.families)) {
		if s.families[i] == cubeTerms || s.families[i] == mixedCubicTerms {
			sum += term * s.fit.Coefficients[i]
		}
	}
	return sum
}

// skew is the mean square of the cubic terms along orthonormal axes.
func (s *model) skew(axes [][]float64) float64 {
	sum := 0.0
	for _, z := range axes {
		sum += num.Square(s.cubic(z))
	}
	return sum / float64(len(axes))
}

// coefficient is that of a family with one term.
func (s *model) coefficient(f family) float64 { return s.fit.Coefficients[slices.Index(s.families, f)] }

// noiseGrowth is the factor by which the variance of odd parts grows when the
// radius doubles, fitted to the last stencils.
func (s *model) noiseGrowth(jumps *stencil.JumpRate) float64 {
	const recent, priorWeight = 8, 2
	var radii, noises, weights []float64
	for _, old := range s.designs[max(len(s.designs)-recent, 0):] {
		if noise := max(old.OddNoise, jumps.Noise(math.Exp(old.logRadius))); noise > 0 {
			radii, noises = append(radii, old.logRadius), append(noises, math.Log(noise))
			weights = append(weights, min(old.Freedom, 30)/2)
		}
	}
	var mean, total, moment, spread float64
	for i, w := range weights {
		mean, total = mean+w*radii[i], total+w
	}
	for i, w := range weights {
		moment, spread = moment+w*(radii[i]-mean/total)*noises[i], spread+w*num.Square(radii[i]-mean/total)
	}
	return math.Exp2(moment / (spread + priorWeight/4.0))
}
