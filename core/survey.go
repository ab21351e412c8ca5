package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	innerRadius  = 0.5
	stepReach    = 2.0
	shapeRate    = 0.2
	maxStretch   = 1.5
	skewTarget   = 5.0
	misfitTarget = 1.0
	maxRise      = 30.0
	leastSignal  = 3.0
	widen        = 1.25
	narrow       = 0.7
	checkRatio   = 1.0
	stepToWidth  = 0.8
	dimPower     = 0.1
	doubtFloor   = 1.0
	quarticSkew  = 0.5
	priorSkew    = 0.15
	noiseGrowth  = 3.5
	skewShape    = 10.0
	retreat      = 0.6
)

// A survey is auto's search on rough paths: a response surface, fitted to wide
// stencils on an ellipsoid that adapts to the function and to its noise.
type survey struct {
	wide
	region  ellipsoid
	surface surface
	// inner is set if the next stencil lies inside the ellipsoid, which tells cubic terms from slope.
	inner bool
}

func newSurvey(a *auto) *survey {
	d := len(a.x)
	return &survey{
		wide: newWide(a), surface: surface{kinds: termFamilies(d)},
		region: uprightEllipsoid(scaled(math.Pow(float64(d), dimPower), a.widths)),
	}
}

func (s *survey) resize(stretch *mat.SymDense, factor float64) {
	before, root := s.region.logRadius, math.Sqrt(float64(len(s.x)))
	factor = max(factor, min(s.leastWidth()/maxAbs(s.widths), widen))
	s.region = s.region.stretched(stretch, factor, func(j int) float64 { return root * s.widthLimit(j) })
	s.surface.misfit *= math.Exp(misfitPower * (s.region.logRadius - before))
	s.widths = scaled(math.Pow(float64(len(s.x)), -dimPower), s.region.extent)
}

func (s *survey) run() ending {
	for maxAbs(s.region.extent) > narrowest {
		axes, radius := randomAxes(len(s.x), s.random), 1.0
		if s.inner {
			radius = innerRadius
		}
		moved := norm(product(s.region.inverse, minus(s.x, s.previous)))
		st := s.sample(s.layOut(axes, radius))
		switch {
		case st == nil:
			s.resize(nil, 0.5)
		case st.flat:
			if !s.stillFlat() {
				return endFlat
			}
			s.inner = s.flats > 3 && !s.inner
			s.resize(nil, 2)
		default:
			logRadius := s.region.logRadius + math.Log(radius)
			s.avoid(st, axes)
			if len(st.pairs) == 0 {
				continue
			}
			st.table = nil
			s.jumps.add(st, math.Exp(logRadius), moved)
			s.surface.sheets = append(s.surface.sheets, sheet{st, logRadius})
			if s.surface.refit(s.x, s.region, s.grain, &s.jumps) {
				s.iterate(st, axes)
			} else {
				s.surface.sheets = nil
				s.resize(nil, 0.5)
			}
		}
	}
	return endNarrow
}

// layOut gives the current point and a pair along each axis.
func (s *survey) layOut(axes [][]float64, radius float64) []Point {
	points := at(s.x)
	for _, axis := range axes {
		offset := product(s.region.matrix, axis)
		for _, side := range [2]float64{radius, -radius} {
			x := s.confine(s.x, side, offset)
			for j, v := range x {
				x[j] = s.approach(j, v)
			}
			points = append(points, Point{Base: x})
		}
	}
	return points
}

// avoid charts the wall behind the stencil's unusable points, or else draws the ellipsoid back from them.
func (s *survey) avoid(st *stencil, axes [][]float64) {
	if s.meet(st.bump()) && len(st.pairs) > 0 || len(st.dropped) <= s.failures.tolerated(len(st.points)) && len(st.pairs) > 0 {
		return
	}
	shrink := spectrum{filled(len(axes), 1), axes}
	for _, i := range st.dropped {
		shrink.values[(i-1)/2] = retreat
	}
	s.resize(shrink.mapped(func(v float64) float64 { return v }), 1)
}

func (s *survey) iterate(st *stencil, axes [][]float64) {
	d, m, a := len(s.x), &s.surface, s.region.matrix
	g, covariance := m.slope(d)
	h, doubt := m.curvature(d)
	bowl := floats.Sum(h.values) / float64(d)
	for i, v := range h.values {
		h.values[i] = max(math.Abs(v), doubtFloor*doubt)
	}
	limits := append(s.box.limitsAt(s.x), s.limits(s.x)...)
	for i, l := range limits {
		normal := product(a.T(), l.normal)
		limits[i] = limit{scaled(1/norm(normal), normal), l.room / norm(normal)}
	}
	q := minimizeQuadratic(g, h.shiftedInverse(0), limits)
	if norm(q.step) > stepReach {
		q = minimizeQuadratic(g, h.shiftedInverse(shiftWithin(h.components(q.unopposed(g)), h.values, stepReach)), limits)
	}
	gain, chance := -dot(g, q.step), 0.0
	for j := range d {
		chance += q.response(mat.Row(nil, j, covariance))[j]
	}
	n := float64(len(st.seeds))
	noise := math.Sqrt((m.oddNoise+3*m.evenNoise)/n + 2*square(s.grain))
	step := product(a, q.step)
	x, estimate := s.box.along(s.x, 1, step), meanOf(st.centre)
	travelling, length, verdict := gain > travelRatio*chance, norm(q.step), 0
	best := st.best()
	if (gain > 2*checkRatio*noise || length > 1 || s.wary() || st.rises[best] < -3*noise) && s.left() >= 2*len(st.seeds) {
		try := func(t float64) float64 {
			x := s.confine(s.x, t, step)
			values := s.scouted(&s.state.Calls.Steps, at(x), st.seeds)
			if b := bumpAt(x, st.seeds, st.centre, values, penaltyRise*s.typical); b != nil {
				s.meet(b)
			}
			return s.rise(st.centre, values)
		}
		t, rise := 1.0, try(1)
		if rise > noise {
			t = 0.4
			rise = try(t)
		} else {
			for rise < -0.6*t*gain && rise < -2*noise && s.left() >= len(st.seeds) && t < 100 {
				further := try(2 * t)
				if further >= rise {
					break
				}
				t, rise = 2*t, further
			}
		}
		if rise > noise {
			t, rise = 0, 0
		}
		x, length = s.confine(s.x, t, step), t*length
		if t < 1 {
			verdict = -1
		}
		if st.rises[best] < rise-2.5*noise {
			x, rise, length, verdict = st.points[best].Base, st.rises[best], 1, 0
		}
		if rise < -2*noise {
			travelling, verdict = true, 1
			s.trustProgress()
		}
		estimate += rise
	} else if s.wary() {
		x = s.x
	}
	s.advance(x, estimate, len(st.seeds))

	// The size.
	rise := floats.Sum(h.values) / float64(d) / 2
	skew := m.skew(axes) + quarticSkew*m.bend()*rise + square(priorSkew*rise*math.Exp(s.region.logRadius))/float64(d)
	factor := math.Pow(skewTarget*m.oddNoise*float64(2*d+1)/m.calls/skew, 1.0/12)
	factor = min(factor, math.Pow(misfitTarget*(m.oddNoise+m.evenNoise)/2/n/m.misfit, 1.0/12))
	factor = min(factor, math.Pow(maxRise*math.Sqrt(m.oddNoise+square(s.grain))/rise, 0.25))
	factor = min(factor, math.Pow(noiseGrowth/m.noiseGrowth(&s.jumps), 0.5))
	if !finite(factor) {
		factor = narrow
	}
	factor = min(max(factor, narrow), widen)
	faint := math.Abs(bowl) < leastSignal*doubt && !travelling && noise*noise > m.misfit && m.noiseGrowth(&s.jumps) < noiseGrowth
	switch {
	case verdict > 0:
		factor = min(max(factor, stepToWidth*length, 0.5), 2)
		if length < 0.5 {
			factor = min(factor, 0.6)
		}
	case verdict < 0 && gain > 4*noise:
		factor = 0.5
	case faint:
		factor = max(factor, 1.1)
	}
	// The shape.
	rises := h.mapped(func(v float64) float64 { return v })
	for i, l := range q.active {
		rises.SymRankOne(rises, q.forces[i], vector(l.normal))
	}
	m.addSkews(rises, skewShape)
	shape, level := spectrumOf(rises), 0.0
	for _, v := range shape.values {
		level += math.Log(v) / float64(d)
	}
	stretch := shape.mapped(func(v float64) float64 {
		return min(max(math.Exp(shapeRate*(level-math.Log(v))), 1/maxStretch), maxStretch)
	})
	s.resize(stretch, factor)
	// The next sample.
	s.inner = !travelling && !s.inner
	s.findings.loss, s.findings.settled, s.findings.blind = chance/2, !travelling, faint && gain < 2*chance
	s.chooseSeeds(travelling, gain > 10*noise, m.calls)
}
