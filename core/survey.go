package core

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

const (
	// innerRadius is that of every other stencil once the search has arrived.
	innerRadius = 0.5
	// stepReach is the longest step before a line search, in radii.
	stepReach = 2.0
	// The first radius is the first width times d to the dimPower. At 0.5 each variable
	// would move by a whole width, which leaves too much to the higher terms.
	dimPower = 0.1
	// retreat shortens an axis along which a point was unusable.
	retreat = 0.6
	// A step that fails is tried once more at shortStep of its length. One that keeps
	// heldGain of its promise is doubled, up to longestStep times its length.
	shortStep, heldGain, longestStep = 0.4, 0.6, 100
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
	var beforeFlat ellipsoid
	s.noiseOver = func(move []float64) float64 {
		// Beyond the stencils' diameter nothing is known of how it grows.
		return math.Sqrt(s.surface.oddNoise) * min(norm(product(s.region.inverse, move)), 2)
	}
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
			if s.flats == 0 {
				beforeFlat = s.region
			}
			s.region, s.inner = beforeFlat, false
			s.resize(nil, s.scan())
		case st.isolated && st.unbeaten:
			s.resize(nil, isolatedRetreat)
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
	s.resize(shrink.matrix(), 1)
}

// A plan is the step to the surface's minimum, in the ellipsoid's coordinates.
type plan struct {
	*limitedStep
	// curvatures is the Hessian with its eigenvalues made positive, and no smaller than their standard error.
	curvatures spectrum
	// gain is the slope along the step, and chance what noise alone would make of it.
	gain, chance float64
	// noise is the standard error of a rise on the last stencil's seeds.
	noise float64
	// curved is set if the mean curvature stands clear of its standard error.
	curved bool
}

func (s *survey) plan(st *stencil) plan {
	const clearCurvature = 3
	d, m := len(s.x), &s.surface
	g, covariance := m.slope(d)
	h, doubt := m.curvature(d)
	p := plan{
		curvatures: h, curved: math.Abs(meanOf(h.values)) >= clearCurvature*doubt,
		noise: math.Sqrt((m.oddNoise+3*m.evenNoise)/float64(len(st.seeds)) + 2*square(s.grain)),
	}
	for i, v := range h.values {
		h.values[i] = max(math.Abs(v), doubt)
	}
	limits := append(s.box.limitsAt(s.x), s.limits(s.x)...)
	for i, l := range limits {
		normal := product(s.region.matrix.T(), l.normal)
		limits[i] = limit{scaled(1/norm(normal), normal), l.room / norm(normal)}
	}
	p.limitedStep = minimizeWithin(g, h, limits, stepReach)
	p.gain = -dot(g, p.step)
	for j := range d {
		p.chance += p.response(mat.Row(nil, j, covariance))[j]
	}
	return p
}

// A move is what came of a plan.
type move struct {
	x []float64
	// length is in radii, and rise is 0 unless it was measured.
	length, rise float64
	// The stencil's seeds may have confirmed a gain, or refuted the planned step.
	confirmed, refuted bool
}

func (s *survey) iterate(st *stencil, axes [][]float64) {
	const clearGain = 10 // In standard errors: enough to do with fewer seeds.
	p := s.plan(st)
	m := s.follow(p, st)
	if m.confirmed {
		s.trustProgress()
	}
	travelling := m.confirmed || p.gain > travelRatio*p.chance && norm(p.step) > roundoff
	if travelling {
		s.track(m.x, st.oddNoise)
	}
	s.advance(m.x, meanOf(st.centre)+m.rise, len(st.seeds))
	faint := !travelling && !p.curved && square(p.noise) > s.surface.misfit && s.surface.noiseGrowth(&s.jumps) < maxNoiseGrowth
	s.resize(s.stretch(p), s.growth(p, m, axes, faint))
	s.inner = !travelling && !s.inner
	s.findings.blind = faint && p.gain < 2*p.chance
	s.report(st, travelling, p.chance/2)
	s.chooseSeeds(travelling, p.gain > clearGain*p.noise, s.surface.calls)
}

// follow takes the planned step. It does so on trust where the stencil's few seeds
// could not judge it, since the surface rests on many more.
func (s *survey) follow(p plan, st *stencil) move {
	step, length, best := product(s.region.matrix, p.step), norm(p.step), st.best()
	canJudge := p.gain > 2*p.noise || length > 1 || st.rises[best] < -3*p.noise
	switch affordable := s.left() >= 2*len(st.seeds); {
	case !allFinite(step) || s.wary() && !affordable:
		return move{x: s.x}
	case !affordable || !canJudge && !s.wary():
		return move{x: s.box.along(s.x, 1, step), length: length}
	}
	t, rise := s.searchLine(p, st, step)
	m := move{x: s.confine(s.x, t, step), length: t * length, rise: rise, refuted: t < 1}
	if st.rises[best] < rise-2.5*p.noise {
		m = move{x: st.points[best].Base, length: 1, rise: st.rises[best]}
	}
	m.confirmed = m.rise < -2*p.noise
	return m
}

// searchLine returns the multiple of the step to take, which is 0 if even a short one is clearly worse, and its rise.
func (s *survey) searchLine(p plan, st *stencil, step []float64) (t, rise float64) {
	try := func(t float64) float64 {
		x := s.confine(s.x, t, step)
		values := s.scouted(&s.state.Calls.Steps, at(x), st.seeds)
		if b := bumpAt(x, st.seeds, st.centre, values, penaltyRise*s.typical); b != nil {
			s.meet(b)
		}
		return s.rise(st.centre, values)
	}
	if t, rise = 1, try(1); rise > p.noise {
		if rise = try(shortStep); rise > p.noise {
			return 0, 0
		}
		return shortStep, rise
	}
	for rise < -max(heldGain*t*p.gain, 2*p.noise) && s.left() >= len(st.seeds) && t < longestStep {
		further := try(2 * t)
		if further >= rise {
			break
		}
		t, rise = 2*t, further
	}
	return t, rise
}
