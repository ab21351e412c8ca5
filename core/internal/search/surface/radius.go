package surface

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"asqn/core/internal/linalg"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
)

// growth is the factor on the ellipsoid's size. A faint model shows neither slope nor curvature.
func (s *surface) growth(p proposal, m move, axes [][]float64, faint bool) float64 {
	const half, shortMove, afterShortMove, searching = 0.5, 0.5, 0.6, 1.1
	factor := s.balancedGrowth(p, axes)
	switch {
	case m.confirmed && m.length < shortMove:
		return afterShortMove
	case m.confirmed:
		return min(max(factor, stepToWidth*m.length), 1/half)
	case m.refuted && p.gain > 4*p.noise:
		return half
	case faint:
		return max(factor, searching)
	default:
		return factor
	}
}

// balancedGrowth goes half the way, in logarithms, to the largest radius at which no source of error is out of proportion.
func (s *surface) balancedGrowth(p proposal, axes [][]float64) float64 {
	m, d := &s.model, float64(s.Run.Dim())
	rise, seeds := p.rise(), float64(len(m.designs[len(m.designs)-1].Seeds))
	skew := m.skew(axes) + num.Square(priorSkew*rise*math.Exp(s.trust.logRadius))/d
	noiseGrowth := maxNoiseGrowth
	if !p.curved {
		noiseGrowth = flatNoiseGrowth
	}
	factor := min(
		math.Pow(skewTarget*s.slopeVariance()/skew, 0.5/6),
		math.Pow((m.oddNoise+m.evenNoise)/2/seeds/m.misfit, 0.5/misfitPower),
		math.Pow(s.riseLimit()*math.Sqrt(m.oddNoise+num.Square(s.Known.Paths.Noise))/rise, 0.5/2),
		math.Sqrt(noiseGrowth/m.noiseGrowth(&s.sampler.Jumps)),
	)
	if !num.Finite(factor) {
		return narrow
	}
	return min(max(factor, narrow), widen)
}

// riseLimit is the most that the curvature's rise may be, as a multiple of the noise. Where seeds differ mainly in
// slope, the noise grows with the radius, so that width adds bias and buys nothing.
func (s *surface) riseLimit() float64 {
	if s.Known.Loud {
		return loudRise
	}
	return math.Pow(maxRise, s.levelness())
}

// levelness is 1 for noise that is the same at any radius, and 0 for noise that lies in the slopes.
func (s *surface) levelness() float64 {
	return min(max((slopeShare-s.sampler.OddShare())/(slopeShare-levelShare), 0), 1)
}

// slopeVariance is what the noise leaves in a slope, after all the calls nearby.
func (s *surface) slopeVariance() float64 {
	return s.model.oddNoise * float64(2*s.Run.Dim()+1) / s.model.calls
}

// stretch changes the shape towards one on which the mean rises equally in all
// directions, be it by curvature or by a slope against a bound.
func (s *surface) stretch(p proposal) *mat.SymDense {
	if s.Run.Dim() == 1 || !s.Run.Uses(mechanism.Shaping) {
		return nil
	}
	rises := p.hessian.Matrix()
	for i, l := range p.Active {
		rises.SymRankOne(rises, p.Multipliers[i], linalg.Vector(l.Normal))
	}
	shape := linalg.SpectrumOf(rises)
	for i, v := range shape.Values {
		shape.Values[i] = math.Log(max(v, math.SmallestNonzeroFloat64))
	}
	level := stats.Mean(shape.Values)
	return shape.Mapped(func(v float64) float64 { return min(max(math.Exp(shapeRate*(level-v)), 1/maxStretch), maxStretch) })
}
