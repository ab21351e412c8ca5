package core

import "math"

const (
	// A flaw that outlasts jumpHalvings in a row is a jump; one that fades to fadedFlaw of its size is not.
	jumpHalvings = 6
	fadedFlaw    = 0.04
	maxHalvings  = 16
)

// A segment is the line from one point to another, at positions t from 0 to 1.
type segment struct {
	from, direction []float64
	// tick is a finite-difference step in t.
	tick float64
}

// A sighting is a seed's value and slope at a position on a segment.
type sighting struct{ t, value, slope float64 }

// flaw is the part of the rise between two sightings that no parabola explains.
func flaw(p, q sighting) float64 { return q.value - p.value - (p.slope+q.slope)/2*(q.t-p.t) }

// leap is the part that no convex or concave path explains.
func leap(p, q sighting) float64 {
	return unexplained(q.value-p.value, p.slope*(q.t-p.t), q.slope*(q.t-p.t))
}

func (d *descent) newSegment(from, to []float64) segment {
	s := segment{from: from, direction: minus(to, from), tick: 0x1p-10}
	for j, length := range s.direction {
		s.tick = min(s.tick, 4*d.step(j)/math.Abs(length))
	}
	return s
}

// sight returns, for each position, a sighting of each seed.
func (d *descent) sight(s segment, seeds []int64, positions ...float64) [][]sighting {
	var points []Point
	ticks := make([]float64, len(positions))
	for i, t := range positions {
		ticks[i] = math.Copysign(s.tick, 0.5-t)
		points = append(points, at(d.box.along(s.from, t, s.direction), d.box.along(s.from, t+ticks[i], s.direction))...)
	}
	values, n := d.scoutFirst(&d.state.Calls.Diagnosis, points, seeds), len(seeds)
	sightings := make([][]sighting, len(positions))
	for i, t := range positions {
		for k, value := range values[2*i*n : (2*i+1)*n] {
			sightings[i] = append(sightings[i], sighting{t, value, (values[(2*i+1)*n+k] - value) / ticks[i]})
		}
	}
	return sightings
}

// A path is a seed's sightings at two positions, less those of a second seed if there is one.
type path struct {
	seeds []int64
	p, q  sighting
}

func (a sighting) minus(b sighting) sighting {
	return sighting{a.t, a.value - b.value, a.slope - b.slope}
}

// tolerance is the flaw that errors in the values explain over a length of the segment.
// A value near 0 may be a difference of larger ones, of which the first value gives an idea.
func (d *descent) tolerance(s segment, p sighting, length float64) float64 {
	return 8 * (d.grain + 4*epsilon*max(math.Abs(p.value), math.Abs(d.here.values[0]),
		math.Abs(d.startMean)/16)) * (1 + length/s.tick)
}

// bisect follows a flaw into the half that holds more of it. Each halving leaves an
// eighth of it on a smooth path, half of it at a kink, and all of it at a jump.
func (d *descent) bisect(s segment, whole path) bool {
	d.audit.searches++
	p, q := whole.p, whole.q
	first, held, steady := math.Abs(flaw(p, q)), 0.0, 0
	for range maxHalvings {
		size := math.Abs(flaw(p, q))
		if !(size > max(fadedFlaw*first, d.tolerance(s, p, q.t-p.t))) || q.t-p.t < 8*s.tick {
			return false
		}
		if steady++; leap(p, q) < size/2 || size < held/2 {
			held, steady = size, 0
		}
		if steady == jumpHalvings {
			if len(whole.seeds) > 1 && !d.leapsAlone(s, whole.seeds, p, q) || d.isCliff(s, p, q) {
				return false
			}
			d.jump = size
			return true
		}
		seen := d.sight(s, whole.seeds, (p.t+q.t)/2)[0]
		middle := seen[0]
		if len(seen) > 1 {
			middle = middle.minus(seen[1])
		}
		if math.Abs(flaw(p, middle))+leap(p, middle) > math.Abs(flaw(middle, q))+leap(middle, q) {
			q = middle
		} else {
			p = middle
		}
	}
	return false
}

// leapsAlone reports whether a leap in the difference of two paths is in either of
// them. Two kinks close together make one too.
func (d *descent) leapsAlone(s segment, seeds []int64, p, q sighting) bool {
	ends := d.sight(s, seeds, p.t, q.t)
	return leap(ends[0][0], ends[1][0])+leap(ends[0][1], ends[1][1]) > leap(p, q)/2
}

// isCliff reports whether a jump is a rare one that other seeds make at the same
// place. The mean then jumps there too, and has the paths' slope on either side.
func (d *descent) isCliff(s segment, p, q sighting) bool {
	const witnesses = 2
	ends := d.sight(s, d.draw(witnesses), p.t, q.t)
	for k := range witnesses {
		if ratio := flaw(ends[0][k], ends[1][k]) / flaw(p, q); !(ratio > 0.5 && ratio < 2) {
			return false
		}
	}
	d.audit.cliffs++
	return d.audit.cliffs < 3 || 2*d.audit.cliffs < d.audit.searches
}
