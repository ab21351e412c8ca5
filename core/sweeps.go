package core

import (
	"math"
)

const (
	// cubicLength is the guess, in a variable's size, of the distance over which its curvature changes by its own size.
	cubicLength = 2.0
	// memoryDecay is the weight that each sweep leaves to the earlier ones' curvature and noise.
	memoryDecay = 0.75
	// sweepReach is the most that a step moves a variable, in its widths, before the line search.
	sweepReach = 3.0
	// settledGain is the share of the step to take when the slope is mostly noise. It averages the last few sweeps.
	settledGain = 0.25
	// A probe needs leastSide of the room that the opposite one has.
	leastSide = 0.2
	// sweepTrials is the calls that a sweep leaves for its line searches.
	sweepTrials = 12
	// lineShare is the share of a sweep's calls that each line search takes.
	lineShare = 0.08
)

// sweeps is auto's search on rough paths in many variables, in time and memory
// linear in their number. Central differences, each with its own width, give a
// slope and a diagonal curvature. Two line searches follow: along the scaled
// slope, then along the last two moves, which is conjugate gradients in the form
// of parallel tangents (Shah, Buehler and Kempthorne, 1964).
type sweeps struct {
	wide
	axes []axis
	// next is the variable at which the next sweep starts, if the budget cannot cover them all.
	next int
	// before is the point from which the previous sweep started.
	before []float64
	// calls counts the evaluations since the search was last under way.
	calls float64
	// gain is the share of its step that the last sweep took.
	gain float64
	// moved is the length of the last move, in widths.
	moved float64
}

// An axis is what is known along one variable, as sums that fade.
type axis struct {
	// curvature/precision is the second derivative, and 1/precision its variance per unit of noise.
	curvature, precision float64
	// squares/freedom is the variance, on one seed, of half the difference between the two probes.
	squares, freedom float64
}

func (a *axis) noise() float64 { return a.squares / max(a.freedom, 1) }

// bend is the curvature, made positive and no smaller than its standard error.
func (a *axis) bend() float64 {
	if a.precision == 0 {
		return 0
	}
	return max(math.Abs(a.curvature/a.precision), math.Sqrt(a.noise()/a.precision))
}

func newSweeps(a *auto) *sweeps {
	return &sweeps{wide: newWide(a), axes: make([]axis, len(a.x)), gain: 1}
}

func (s *sweeps) run() ending {
	var beforeFlat []float64
	for maxAbs(s.widths) > narrowest {
		st := s.sample(s.layOut())
		switch {
		case st == nil:
			s.widths, s.before, s.gain = scaled(0.5, s.widths), nil, s.gain/4
		case st.flat:
			if s.flats == 0 {
				beforeFlat = s.widths
			}
			s.widths = scaled(s.scan(), beforeFlat)
			for j, width := range s.widths {
				s.widths[j] = min(width, s.widthLimit(j))
			}
		default:
			s.iterate(st)
		}
	}
	return endNarrow
}

// layOut gives the current point and two probes for each variable that the budget covers.
func (s *sweeps) layOut() []Point {
	d, limits := len(s.x), s.limits(s.x)
	if s.left() < 4*s.seeds*d && s.rounds == 0 {
		s.seeds = 1
	}
	points := at(s.x)
	for range min(d, max(1, (s.left()-sweepTrials)/2)) {
		j := s.next
		s.next = (j + 1) % d
		here, width := s.x[j], s.widths[j]
		up := min(s.approach(j, here+width)-here, roomAlong(limits, j, 1))
		down := max(s.approach(j, here-width)-here, -roomAlong(limits, j, -1))
		// Close to a bound, both probes go to the other side.
		if up < -leastSide*down {
			up = down / 2
		} else if -down < leastSide*up {
			down = up / 2
		}
		points = append(points, Point{s.x, true, j, s.box.clip(j, here+up)}, Point{s.x, true, j, s.box.clip(j, here+down)})
	}
	return points
}

func (s *sweeps) iterate(st *stencil) {
	d, n := len(s.x), float64(len(st.seeds))
	s.jumps.add(st, meanOf(s.widths), s.moved)
	charted := s.meet(st.bump())
	slope, inverse := make([]float64, d), make([]float64, d)
	var gain, chance float64
	for _, i := range st.pairs {
		j := st.points[i].Index
		g, variance := s.learn(st, i)
		if curvature := max(s.axes[j].bend(), math.Abs(g)/(sweepReach*s.widths[j])); curvature > 0 && !s.box.blocks(j, s.x[j], g) {
			slope[j], inverse[j] = g, 1/curvature
			gain, chance = gain+g*g/curvature, chance+variance/n/curvature
		}
	}
	step := minimizeQuadratic(slope, func(v []float64) []float64 { return times(inverse, v) }, s.limits(s.x)).step
	from, travelling := s.x, gain > travelRatio*chance
	guess := min(max(1-chance/gain, settledGain), max(2*s.gain, settledGain))
	seeds := max(len(st.seeds), int(lineShare*n*float64(len(st.points))/3))
	x, estimate, t := s.searchLine(from, step, guess, seeds, meanOf(st.centre))
	if s.gain = t; s.before != nil && travelling {
		x, estimate, _ = s.searchLine(x, minus(x, s.before), 0, seeds, estimate)
	}
	s.before, s.moved = from, norm(minus(x, from))/norm(s.widths)
	s.advance(x, estimate, len(st.seeds))

	if s.calls += n * float64(len(st.points)); travelling {
		s.calls = min(s.calls, 4*n*float64(len(st.points)))
	}
	for _, i := range st.pairs {
		s.rewiden(st.points[i].Index, x[st.points[i].Index]-from[st.points[i].Index], st.row(i), st.row(i+1))
	}
	for _, i := range st.dropped {
		if !charted {
			s.widths[st.points[i].Index] *= retreat
		}
	}
	s.report(st, travelling, chance*settledGain/4)
	s.chooseSeeds(travelling, gain > 100*chance, s.calls)
}

// learn updates the axis of the pair at point i, and returns its slope with the variance of that on one seed.
func (s *sweeps) learn(st *stencil, i int) (slope, variance float64) {
	j, n := st.points[i].Index, float64(len(st.seeds))
	a, b := st.points[i].Value-s.x[j], st.points[i+1].Value-s.x[j]
	if a == 0 || b == 0 || a == b {
		return 0, 0
	}
	axis, riseA, riseB := &s.axes[j], st.rises[i], st.rises[i+1]
	// The second derivative of the parabola through the three points, and its precision under independent noise.
	curvature := 2 * (riseA/a - riseB/b) / (a - b)
	precision := n * square(a-b) / 8 / (1/(a*a) + 1/(b*b) + square(1/a-1/b))
	keep := memoryDecay * min(1, 8*precision/max(axis.precision, precision))
	axis.curvature, axis.precision = keep*axis.curvature+precision*curvature, keep*axis.precision+precision

	across := minus(st.row(i), st.row(i+1))
	if a*b > 0 { // One-sided: the widest secant runs from the centre to the farther probe.
		far := i
		if math.Abs(b) > math.Abs(a) {
			far, a = i+1, b
		}
		across, b = st.row(far), 0
	}
	m := momentsOf(across)
	if m.n > 1 {
		axis.squares, axis.freedom = memoryDecay*axis.squares+m.squares/4, memoryDecay*axis.freedom+n-1
	}
	return m.mean/(a-b) - axis.curvature/axis.precision*(a+b)/2, (4*s.noise(j) + 2*square(s.grain)) / square(a-b)
}

func (s *sweeps) noise(j int) float64 { return max(s.axes[j].noise(), s.jumps.noise(s.widths[j])/2) }

// rewiden moves a width towards that at which the bias of a central difference
// matches its noise, or while under way, towards the move.
func (s *sweeps) rewiden(j int, move float64, ahead, behind []float64) {
	axis, width := &s.axes[j], s.widths[j]
	target := 2 * width
	if maxAbs(ahead)+maxAbs(behind) > 0 && axis.bend() > 0 {
		samples := max(s.calls/float64(2*len(s.x)), 1)
		noise := math.Sqrt(s.noise(j)/samples + square(s.grain))
		target = max(math.Cbrt(cubicLength*s.size(j)*noise/axis.bend()), math.Abs(move)/2, s.leastWidth())
	}
	s.widths[j] = min(width*min(max(math.Sqrt(target/width), 0.6), 1.5), s.widthLimit(j))
}
