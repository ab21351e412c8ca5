package teeth

import (
	"math"

	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/num"
)

const (
	// tick is the step of a difference, in the reach.
	tick = 0x1p-20
	// One round divides a stretch into at most mostParts. More save rounds, and leave no calls to search the tips with.
	mostParts = 4
)

// A line runs through x along one coordinate.
type line struct {
	run   *driver.Run
	x     []float64
	axis  int
	reach float64
}

// A tangent is a seed's value and slope at a place on the line.
type tangent struct{ at, value, slope float64 }

// A stretch is a seed's path between two places, the lower first.
type stretch struct {
	seed int64
	a, b tangent
}

func newStretch(seed int64, p, q tangent) stretch {
	if p.at > q.at {
		p, q = q, p
	}
	return stretch{seed, p, q}
}

func (s stretch) length() float64 { return s.b.at - s.a.at }
func (s stretch) middle() float64 { return (s.a.at + s.b.at) / 2 }
func (s stretch) rise() float64   { return s.b.value - s.a.value }

// excess is the part of the rise that a parabola with these slopes does not explain.
func (s stretch) excess() float64 { return s.rise() - (s.a.slope+s.b.slope)/2*s.length() }

// rounding is the excess that errors in the slopes may explain.
func (s stretch) rounding() float64 {
	return 16 * num.Epsilon / tick * max(math.Abs(s.a.value), math.Abs(s.b.value))
}

// leaps reports whether no convex or concave path explains the rise.
func (s stretch) leaps() bool {
	return gradient.Unexplained(s.rise(), s.a.slope*s.length(), s.b.slope*s.length()) > s.rounding()
}

// resembles reports whether another rise is a fair part of this jump.
func (s stretch) resembles(rise float64) bool { return rise/s.rise() > 0.25 }

// values gives each place's on each seed.
func (l line) values(seeds []int64, places ...float64) []float64 {
	points := make([]driver.Point, len(places))
	for i, at := range places {
		points[i] = driver.Probe(l.x, l.axis, at)
	}
	return l.run.Evaluate(driver.Diagnosis, points, seeds)
}

// tangents gives each place's on each seed.
func (l line) tangents(seeds []int64, places ...float64) []tangent {
	all := places
	for _, at := range places {
		all = append(all, l.run.Region.Inward(l.axis, at, tick*l.reach))
	}
	values := l.values(seeds, all...)
	tangents := make([]tangent, len(values)/2)
	for i := range tangents {
		at, beside := all[i/len(seeds)], all[len(places)+i/len(seeds)]
		tangents[i] = tangent{at, values[i], (values[len(tangents)+i] - values[i]) / (beside - at)}
	}
	return tangents
}

func (l line) stretches(from, to float64, seeds []int64) []stretch {
	ends, stretches := l.tangents(seeds, from, to), make([]stretch, len(seeds))
	for k, seed := range seeds {
		stretches[k] = stretch{seed, ends[k], ends[len(seeds)+k]}
	}
	return stretches
}

// locate narrows a stretch down to a length, and reports whether it holds a jump. Unlike a steep
// slope that keeps its height, and unlike noise it dwarfs what tiny differences show.
func (l line) locate(s stretch, length float64) (_ stretch, jumps bool) {
	wide := l.narrow(s, 4*length)
	s = l.narrow(wide, wide.length()/3)
	return s, math.Abs(s.rise()) > max(math.Abs(wide.rise())/2, 2*math.Hypot(s.a.slope, s.b.slope)*s.length())
}

// narrow follows the excess into the part that holds most of it, down to a length. Slopes on the way are interpolated.
func (l line) narrow(s stretch, length float64) stretch {
	sign := math.Copysign(1, s.excess())
	for s.length() > max(length, 8*num.Epsilon*math.Abs(s.middle())) && num.Finite(s.excess()) {
		parts := min(l.run.Width()+1, mostParts)
		places := make([]float64, parts-1)
		for i := range places {
			places[i] = s.a.at + s.length()*float64(i+1)/float64(parts)
		}
		whole, from := s, s.a
		for i, value := range append(l.values([]int64{s.seed}, places...), s.b.value) {
			to := whole.b
			if i < len(places) {
				to = tangent{places[i], value, whole.a.slope + (whole.b.slope-whole.a.slope)*float64(i+1)/float64(parts)}
			}
			if part := (stretch{s.seed, from, to}); i == 0 || sign*part.excess() > sign*s.excess() {
				s = part
			}
			from = to
		}
	}
	return s
}
