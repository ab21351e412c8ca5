package surface

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"asqn/core/internal/boundary"
	"asqn/core/internal/driver"
	"asqn/core/internal/linalg"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/region"
	"asqn/core/internal/stats"
	"asqn/core/internal/stencil"
	"asqn/core/internal/vec"
)

// A proposal solves the trust-region subproblem, in the ellipsoid's coordinates.
type proposal struct {
	*region.Solution
	// hessian has its eigenvalues made positive, and no smaller than leastCurvature of their standard error.
	hessian linalg.Spectrum
	// gain is the slope along the step, and chance what noise alone would make of it.
	gain, chance float64
	// noise is the standard error of a rise on the last stencil's seeds.
	noise float64
	// curved is set if the mean curvature stands clear of its standard error.
	curved bool
}

// rise is what the curvature adds on the way to the ellipsoid, on average.
func (p proposal) rise() float64 { return stats.Mean(p.hessian.Values) / 2 }

func (s *surface) propose(st *stencil.Stencil) proposal {
	const clearCurvature = 3
	x, m := s.Run.X(), &s.model
	g, covariance := m.gradient(len(x))
	h, stdError := m.hessian(len(x))
	p := proposal{
		hessian: h, curved: math.Abs(stats.Mean(h.Values)) >= clearCurvature*stdError,
		noise: math.Sqrt((m.oddNoise+3*m.evenNoise)/float64(len(st.Seeds)) + 2*num.Square(s.Known.Paths.Noise)),
	}
	for i, v := range h.Values {
		h.Values[i] = max(math.Abs(v), leastCurvature*stdError)
	}
	limits := append(s.Region.BoundLimits(x), s.Region.Limits(x)...)
	for i, l := range limits {
		normal := linalg.Product(s.trust.matrix.T(), l.Normal)
		limits[i] = region.Limit{Normal: vec.Scaled(1/vec.Norm(normal), normal), Room: l.Room / vec.Norm(normal)}
	}
	p.Solution = region.MinimizeWithin(g, h, limits, stepReach)
	p.gain = -vec.Dot(g, p.Step)
	for j := range x {
		p.chance += p.ReducedInverse(mat.Row(nil, j, covariance))[j]
	}
	return p
}

// A move is what came of a proposal.
type move struct {
	x []float64
	// length is in radii, and rise is 0 unless it was measured.
	length, rise float64
	// The stencil's seeds may have confirmed a gain, or refuted the proposed step.
	confirmed, refuted bool
}

// follow takes the proposed step. It does so on trust where the stencil's few seeds
// could not judge it, since the model rests on many more.
func (s *surface) follow(p proposal, st *stencil.Stencil) move {
	x, step, length, best := s.Run.X(), s.chart().offset(p.Step), vec.Norm(p.Step), st.Best()
	canJudge := p.gain > 2*p.noise || length > 1 || st.Rises[best] < -3*p.noise
	switch affordable := s.Run.Left() >= 2*len(st.Seeds); {
	case !vec.Finite(step) || s.Run.Cautious() && !affordable:
		return move{x: x}
	case !affordable || !canJudge && !s.Run.Cautious():
		return move{x: s.Region.Along(x, 1, step), length: length}
	}
	t, rise := s.lineSearch(p, st, step)
	m := move{x: s.Region.Project(x, t, step), length: t * length, rise: rise, refuted: t < 1}
	if st.Rises[best] < rise-2.5*p.noise && s.Run.Uses(mechanism.BestPoint) {
		m = move{x: st.Points[best].Base, length: 1, rise: st.Rises[best]}
	}
	m.confirmed = m.rise < -2*p.noise
	return m
}

// lineSearch returns the multiple of the step to take, which is 0 if even a short one is clearly worse, and its rise.
func (s *surface) lineSearch(p proposal, st *stencil.Stencil, step []float64) (t, rise float64) {
	tried := s.tryAtOnce(st, step)
	try := func(t float64) float64 {
		x := s.Region.Project(s.Run.X(), t, step)
		values, known := tried[t]
		if !known {
			values = s.Run.Try(driver.Steps, driver.At(x), st.Seeds)
		}
		if v := boundary.ViolationAt(x, st.Seeds, st.Centre, values, boundary.PenaltyRise*s.sampler.TypicalRise); v != nil {
			s.NoteViolation(v)
		}
		return s.Run.Rise(st.Centre, values)
	}
	if t, rise = 1, try(1); rise > p.noise {
		if rise = try(shortStep); rise > p.noise {
			return 0, 0
		}
		return shortStep, rise
	}
	for rise < -max(heldGain*t*p.gain, 2*p.noise) && s.Run.Left() >= len(st.Seeds) && t < longestStep {
		if _, known := tried[2*t]; !known && len(tried) > 2 {
			break
		}
		further := try(2 * t)
		if further >= rise {
			break
		}
		t, rise = 2*t, further
	}
	return t, rise
}

// tryAtOnce evaluates as many of the line search's multiples of the step as take no longer than one.
func (s *surface) tryAtOnce(st *stencil.Stencil, step []float64) map[float64][]float64 {
	n, multiples := len(st.Seeds), []float64{1, shortStep, 2, 4, 8}
	multiples = multiples[:min(len(multiples), min(s.Run.Width(), s.Run.Left())/n)]
	if len(multiples) < 2 {
		return nil
	}
	var points []driver.Point
	for _, t := range multiples {
		points = append(points, driver.Point{Base: s.Region.Project(s.Run.X(), t, step)})
	}
	values, tried := s.Run.Evaluate(driver.Steps, points, st.Seeds), map[float64][]float64{}
	for i, t := range multiples {
		tried[t] = values[i*n : (i+1)*n]
	}
	return tried
}
