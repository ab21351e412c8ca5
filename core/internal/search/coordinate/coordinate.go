// Package coordinate is auto's search on rough sample paths in many variables, in time and memory
// linear in their number. A sweep of central differences, each with its own width, gives a slope and a
// diagonal curvature. Two line searches follow: along the scaled slope, then along the last two moves,
// which is conjugate gradients in the form of parallel tangents (Shah, Buehler and Kempthorne, 1964).
//
// It imports stencil, search and the packages below them, and no other search.
package coordinate

import (
	"math"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/region"
	"asqn/core/internal/search"
	"asqn/core/internal/stats"
	"asqn/core/internal/stencil"
	"asqn/core/internal/vec"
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
	// Once the gain in sight is under noisyGain times what noise alone would show, perturbing all variables at once does better.
	noisyGain = 10
	// Where common seeds keep each variable's noise to itself, the sweeps first measure scales for learningShare of the budget.
	learningShare = 0.08
)

type sweeps struct {
	search.Task
	sampler *stencil.Sampler
	axes    []axis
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

// firmCurvature is the curvature, made positive and no smaller than its standard error.
func (a *axis) firmCurvature() float64 {
	if a.precision == 0 {
		return 0
	}
	return max(math.Abs(a.curvature/a.precision), math.Sqrt(a.noise()/a.precision))
}

// Search begins with the widths that the task knows.
func Search(task search.Task) search.Outcome {
	s := &sweeps{Task: task, axes: make([]axis, len(task.Start)), gain: 1}
	s.sampler = stencil.NewSampler(&s.Task)
	return s.Do(s.loop)
}

func (s *sweeps) loop() reason.Reason {
	var beforeFlat []float64
	for vec.MaxAbs(s.Known.Widths) > stencil.Narrowest {
		st := s.sampler.Sample(s.layOut())
		switch {
		case st == nil:
			s.Known.Widths, s.before, s.gain = vec.Scaled(0.5, s.Known.Widths), nil, s.gain/4
		case st.Flat:
			if s.sampler.Flats == 0 {
				beforeFlat = s.Known.Widths
			}
			s.Known.Widths = vec.Scaled(s.sampler.Scan(), beforeFlat)
			for j, width := range s.Known.Widths {
				s.Known.Widths[j] = min(width, s.sampler.WidthLimit(j))
			}
		case s.iterate(st) && s.Known.MayPerturb && !s.Run.Cautious() && s.Known.Annealing == 0 && s.knowsScales(st):
			s.Known.Scales = s.scales()
			for j, scale := range s.Known.Scales {
				s.Known.Widths[j] = min(2*s.Known.Widths[j]/s.Run.Size(j), search.FirstStep*scale) * s.Run.Size(j)
			}
			return reason.NoisySlopes
		}
	}
	return reason.Narrowed
}

// layOut gives the current point and two probes for each variable that the budget covers.
func (s *sweeps) layOut() []driver.Point {
	x := s.Run.X()
	d, limits := len(x), s.Region.Limits(x)
	if s.Run.Left() < 4*s.sampler.Seeds*d && s.sampler.Rounds == 0 {
		s.sampler.Seeds = 1
	}
	points := driver.At(x)
	for range min(d, max(1, (s.Run.Left()-sweepTrials)/2)) {
		j := s.next
		s.next = (j + 1) % d
		here, width := x[j], s.Known.Widths[j]
		up := min(s.sampler.ShortOfBounds(j, here+width)-here, region.RoomAlong(limits, j, 1))
		down := max(s.sampler.ShortOfBounds(j, here-width)-here, -region.RoomAlong(limits, j, -1))
		// Close to a bound, both probes go to the other side.
		if up < -leastSide*down {
			up = down / 2
		} else if -down < leastSide*up {
			down = up / 2
		}
		points = append(points, driver.Probe(x, j, s.Region.Clip(j, here+up)), driver.Probe(x, j, s.Region.Clip(j, here+down)))
	}
	return points
}

// iterate reports whether noise makes up much of the slope.
func (s *sweeps) iterate(st *stencil.Stencil) (noisy bool) {
	from, d, n := s.Run.X(), s.Run.Dim(), float64(len(st.Seeds))
	s.sampler.Jumps.Add(st, stats.Mean(s.Known.Widths), s.moved)
	newCut := s.NoteViolation(st.Violation())
	slope, inverse := make([]float64, d), make([]float64, d)
	var gain, chance float64
	for _, i := range st.Pairs {
		j := st.Points[i].Index
		g, variance := s.learn(st, i)
		curvature := max(s.axes[j].firmCurvature(), math.Abs(g)/(sweepReach*s.Known.Widths[j]))
		if curvature > 0 && !s.Region.Blocks(j, from[j], g) {
			slope[j], inverse[j] = g, 1/curvature
			gain, chance = gain+g*g/curvature, chance+variance/n/curvature
		}
	}
	step := region.Minimize(slope, func(v []float64) []float64 { return vec.Times(inverse, v) }, s.Region.Limits(from)).Step
	underWay := gain > search.SignalRatio*chance
	guess := min(max(1-chance/gain, settledGain), max(2*s.gain, settledGain))
	seeds := max(len(st.Seeds), int(lineShare*n*float64(len(st.Points))/3))
	x, estimate, t := s.lineSearch(from, step, guess, seeds, stats.Mean(st.Centre))
	if s.gain = t; s.before != nil && underWay && s.Run.Uses(mechanism.ParallelTangents) {
		x, estimate, _ = s.lineSearch(x, vec.Minus(x, s.before), 0, seeds, estimate)
	}
	s.before, s.moved = from, vec.Norm(vec.Minus(x, from))/vec.Norm(s.Known.Widths)
	s.Run.Advance(x, estimate, len(st.Seeds))

	if s.calls += n * float64(len(st.Points)); underWay {
		s.calls = min(s.calls, 4*n*float64(len(st.Points)))
	}
	for _, i := range st.Pairs {
		s.rewiden(st.Points[i].Index, x[st.Points[i].Index]-from[st.Points[i].Index], st.Row(i), st.Row(i+1))
	}
	for _, i := range st.Dropped {
		if !newCut {
			s.Known.Widths[st.Points[i].Index] *= stencil.Retreat
		}
	}
	s.sampler.NoteProgress(st, underWay, chance*settledGain/4)
	s.sampler.ChooseSeeds(underWay, gain > 100*chance, s.calls)
	return len(st.Seeds) > 1 && gain < noisyGain*chance && chance > 0
}

// learn updates the axis of the pair at point i, and returns its slope with the variance of that on one seed.
func (s *sweeps) learn(st *stencil.Stencil, i int) (slope, variance float64) {
	j, n := st.Points[i].Index, float64(len(st.Seeds))
	a, b := st.Points[i].Value-s.Run.X()[j], st.Points[i+1].Value-s.Run.X()[j]
	if a == 0 || b == 0 || a == b {
		return 0, 0
	}
	axis, riseA, riseB := &s.axes[j], st.Rises[i], st.Rises[i+1]
	// The second derivative of the parabola through the three points, and its precision under independent noise.
	curvature := 2 * (riseA/a - riseB/b) / (a - b)
	precision := n * num.Square(a-b) / 8 / (1/(a*a) + 1/(b*b) + num.Square(1/a-1/b))
	keep := memoryDecay * min(1, 8*precision/max(axis.precision, precision))
	axis.curvature, axis.precision = keep*axis.curvature+precision*curvature, keep*axis.precision+precision

	across := vec.Minus(st.Row(i), st.Row(i+1))
	if a*b > 0 { // One-sided: the widest secant runs from the centre to the farther probe.
		far := i
		if math.Abs(b) > math.Abs(a) {
			far, a = i+1, b
		}
		across, b = st.Row(far), 0
	}
	m := stats.Of(across)
	if m.N > 1 {
		axis.squares, axis.freedom = memoryDecay*axis.squares+m.Squares/4, memoryDecay*axis.freedom+n-1
	}
	slope = m.Mean/(a-b) - axis.curvature/axis.precision*(a+b)/2
	return slope, (4*s.noise(j) + 2*num.Square(s.Known.Paths.Noise)) / num.Square(a-b)
}

func (s *sweeps) noise(j int) float64 {
	return max(s.axes[j].noise(), s.sampler.Jumps.Noise(s.Known.Widths[j])/2)
}

// rewiden moves a width towards that at which the bias of a central difference
// matches its noise, or while under way, towards the move.
func (s *sweeps) rewiden(j int, move float64, ahead, behind []float64) {
	axis, width := &s.axes[j], s.Known.Widths[j]
	target := 2 * width
	if vec.MaxAbs(ahead)+vec.MaxAbs(behind) > 0 && axis.firmCurvature() > 0 {
		samples := max(s.calls/float64(2*s.Run.Dim()), 1)
		noise := math.Sqrt(s.noise(j)/samples + num.Square(s.Known.Paths.Noise))
		target = max(math.Cbrt(cubicLength*s.Run.Size(j)*noise/axis.firmCurvature()), math.Abs(move)/2, s.sampler.LeastWidth())
	}
	s.Known.Widths[j] = min(width*min(max(math.Sqrt(target/width), 0.6), 1.5), s.sampler.WidthLimit(j))
}
