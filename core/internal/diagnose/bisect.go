package diagnose

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

const (
	// A residual that outlasts jumpHalvings in a row is a jump; one that fades to fadedResidual of its size is not.
	jumpHalvings  = 6
	fadedResidual = 0.04
	maxHalvings   = 16
	// One round divides a segment into at most maxParts.
	maxParts       = 16
	bisectionCalls = 2 * maxHalvings
)

// A segment is the line from one point to another, at positions t from 0 to 1.
type segment struct {
	from, direction []float64
	// tick is a finite-difference step in t.
	tick float64
}

// A tangent is a seed's value and slope at a position on a segment.
type tangent struct{ t, value, slope float64 }

// A path is a seed's tangents at two positions.
type path struct {
	seed int64
	p, q tangent
}

// residual is the part of the rise between two tangents that the trapezoidal rule does not explain.
func residual(p, q tangent) float64 { return q.value - p.value - (p.slope+q.slope)/2*(q.t-p.t) }

// leap is the part that no convex or concave path explains.
func leap(p, q tangent) float64 {
	return gradient.Unexplained(q.value-p.value, p.slope*(q.t-p.t), q.slope*(q.t-p.t))
}

func (a Auditor) newSegment(from, to []float64) segment {
	s := segment{from: from, direction: vec.Minus(to, from), tick: 0x1p-10}
	for j, length := range s.direction {
		s.tick = min(s.tick, 4*a.Paths.Step(a.Run, a.X, j)/math.Abs(length))
	}
	return s
}

// tangents returns, for each position, that of each seed.
func (a Auditor) tangents(s segment, seeds []int64, positions ...float64) [][]tangent {
	var points []driver.Point
	ticks, within := make([]float64, len(positions)), a.Run.Region
	for i, t := range positions {
		ticks[i] = math.Copysign(s.tick, 0.5-t)
		points = append(points, driver.At(within.Along(s.from, t, s.direction), within.Along(s.from, t+ticks[i], s.direction))...)
	}
	evaluate := a.Run.Screen
	if a.Run.Width() >= 2*len(points) {
		evaluate = a.Run.Try // A failure takes no longer for having company.
	}
	values, n := evaluate(driver.Diagnosis, points, seeds), len(seeds)
	tangents := make([][]tangent, len(positions))
	for i, t := range positions {
		for k, value := range values[2*i*n : (2*i+1)*n] {
			tangents[i] = append(tangents[i], tangent{t, value, (values[(2*i+1)*n+k] - value) / ticks[i]})
		}
	}
	return tangents
}

// tolerance is the residual that errors in the values explain over a length of the segment.
// A value near 0 may be a difference of larger ones, of which the first value gives an idea.
func (a Auditor) tolerance(s segment, p tangent, length float64) float64 {
	size := max(math.Abs(p.value), math.Abs(a.Values[0]), math.Abs(a.Paths.FirstValue)/16)
	return 8 * (a.Paths.Noise + 4*num.Epsilon*size) * (1 + length/s.tick)
}

// bisect follows a residual into the half that holds more of it, and reports whether it is a jump.
// Each halving leaves an eighth of it on a smooth path, half of it at a kink, and all of it at a jump.
func (a Auditor) bisect(s segment, whole path) bool {
	a.Log.bisections++
	p, q := whole.p, whole.q
	var inner []tangent
	first, held, steady := math.Abs(residual(p, q)), 0.0, 0
	for range maxHalvings {
		size := math.Abs(residual(p, q))
		if !(size > max(fadedResidual*first, a.tolerance(s, p, q.t-p.t))) || q.t-p.t < 8*s.tick {
			return false
		}
		if steady++; leap(p, q) < size/2 || size < held/2 {
			held, steady = size, 0
		}
		if steady == jumpHalvings {
			if !a.Run.IsShort() && a.Run.Uses(mechanism.Cliffs) && a.isCliff(s, p, q) {
				return false
			}
			a.Paths.Jump = size
			return true
		}
		if len(inner) == 0 {
			inner = a.between(s, whole.seed, p, q)
		}
		half := len(inner) / 2
		middle := inner[half]
		if math.Abs(residual(p, middle))+leap(p, middle) > math.Abs(residual(middle, q))+leap(middle, q) {
			q, inner = middle, inner[:half]
		} else {
			p, inner = middle, inner[half+1:]
		}
	}
	return false
}

// between returns the tangents for as many halvings of the way from p to q as one round allows.
func (a Auditor) between(s segment, seed int64, p, q tangent) []tangent {
	parts := 2
	for parts < maxParts && 2*(2*parts-1) <= min(a.Run.Width(), a.Run.Left()/2) {
		parts *= 2
	}
	positions := make([]float64, parts-1)
	for i := range positions {
		positions[i] = p.t + (q.t-p.t)*float64(i+1)/float64(parts)
	}
	return slices.Concat(a.tangents(s, []int64{seed}, positions...)...)
}

// isCliff reports whether a jump is a rare one that other seeds make at the same
// place. The mean then jumps there too, and has the paths' slope on either side.
func (a Auditor) isCliff(s segment, p, q tangent) bool {
	const others = 2
	ends := a.tangents(s, a.Run.Draw(others), p.t, q.t)
	for k := range others {
		if ratio := residual(ends[0][k], ends[1][k]) / residual(p, q); !(ratio > 0.5 && ratio < 2) {
			return false
		}
	}
	a.Log.cliffs++
	return a.Log.cliffs < 3 || 2*a.Log.cliffs < a.Log.bisections
}
