package core

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// How a survey's ellipsoid adapts. Wider differences have less noise and more bias.

const (
	// The radius changes by a factor from narrow to widen in each iteration, unless a step calls for more.
	narrow, widen = 0.7, 1.25
	// The cubic terms' mean square should be skewTarget times the variance of the
	// slope: just plain enough for the fit to remove.
	skewTarget = 5.0
	// Cubic terms are hard to measure, and so are also presumed: quarticSkew times the product of the
	// quartic and the quadratic term, and priorSkew of the quadratic term per unit of radius.
	quarticSkew, priorSkew = 0.5, 0.15
	// maxRise is the ratio of curvature to noise beyond which a wider stencil risks more than it gains.
	maxRise = 30.0
	// Noise whose variance grows fourfold when the radius doubles makes width
	// worthless. maxNoiseGrowth stops short of that.
	maxNoiseGrowth = 3.5
	// Until a curvature shows, the limit is flatNoiseGrowth. On a bare slope the search would otherwise narrow to a standstill.
	flatNoiseGrowth = 5.0
	// stepToWidth is the radius to take after a confirmed step, over that step's length.
	stepToWidth = 0.8
	// shapeRate is the power of its curvature by which an axis shrinks; 0.5 would equalise them at once.
	shapeRate  = 0.2
	maxStretch = 1.5
	// skewShape is the weight of a cubic term beside the curvature, in setting the shape.
	skewShape = 10.0
)

// growth is the factor on the ellipsoid's size. A faint surface shows neither slope nor curvature.
func (s *survey) growth(p plan, m move, axes [][]float64, faint bool) float64 {
	const half, shortMove, afterShortMove, searching = 0.5, 0.5, 0.6, 1.1
	factor := s.balance(p, axes)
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

// balance goes half the way, in logarithms, to the largest radius at which no source of error is out of proportion.
func (s *survey) balance(p plan, axes [][]float64) float64 {
	m, d := &s.surface, float64(len(s.x))
	rise, seeds := meanOf(p.curvatures.values)/2, float64(len(m.sheets[len(m.sheets)-1].seeds))
	skew := m.skew(axes) + quarticSkew*m.bend()*rise + square(priorSkew*rise*math.Exp(s.region.logRadius))/d
	noiseGrowth := maxNoiseGrowth
	if !p.curved {
		noiseGrowth = flatNoiseGrowth
	}
	factor := min(
		math.Pow(skewTarget*m.oddNoise*(2*d+1)/m.calls/skew, 0.5/6),
		math.Pow((m.oddNoise+m.evenNoise)/2/seeds/m.misfit, 0.5/misfitPower),
		math.Pow(maxRise*math.Sqrt(m.oddNoise+square(s.grain))/rise, 0.5/2),
		math.Sqrt(noiseGrowth/m.noiseGrowth(&s.jumps)),
	)
	if !finite(factor) {
		return narrow
	}
	return min(max(factor, narrow), widen)
}

// stretch changes the shape towards one on which the mean rises equally in all
// directions, be it by curvature, by cubic terms or by a slope against a bound.
func (s *survey) stretch(p plan) *mat.SymDense {
	rises := p.curvatures.matrix()
	for i, l := range p.active {
		rises.SymRankOne(rises, p.forces[i], vector(l.normal))
	}
	s.surface.addSkews(rises, skewShape)
	shape := spectrumOf(rises)
	for i, v := range shape.values {
		shape.values[i] = math.Log(max(v, math.SmallestNonzeroFloat64))
	}
	level := meanOf(shape.values)
	return shape.mapped(func(v float64) float64 { return min(max(math.Exp(shapeRate*(level-v)), 1/maxStretch), maxStretch) })
}
