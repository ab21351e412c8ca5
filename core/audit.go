package core

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Audits may take auditShare of the calls made so far, and auditAdvance calls more.
	auditShare   = 0.04
	auditAdvance = 24.0
	// auditWidth is the half-length of an audited segment in each coordinate, in units of its size.
	auditWidth = 0.2
	// A flaw that outlasts jumpHalvings in a row is a jump; one that fades to fadedFlaw of its size is not.
	jumpHalvings = 6
	fadedFlaw    = 0.04
	maxHalvings  = 16
	// rippleVariance is the ratio of variances at which wide differences beat tiny ones on smooth paths.
	rippleVariance = 10.0
	rippleEvidence = 4
)

// An audit looks for jumps in sample paths. Tiny differences miss them, so their
// mean is not the slope of the mean.
type audit struct {
	// searches counts the flaws followed up, and cliffs those that were a jump of all seeds at one place.
	searches, cliffs int
	// Of the segments, most seeds leapt on the bumpy ones.
	segments, bumpy int
	// The evidence of ripples: leaps that set a seed apart, and sums of squares over seeds with their degrees of freedom.
	ownLeaps, freedom                      int
	tangents, rises, ownFlaws, sharedFlaws float64
	// shrink narrows the segments once some have reached into a failing region.
	shrink float64
}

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

func (d *descent) mayAudit() bool {
	calls := d.state.Calls
	advance := min(auditAdvance, auditShare*float64(d.settings.Budget))
	return float64(calls.Diagnosis) < advance+auditShare*float64(calls.Total()) && d.left() > 4*maxHalvings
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

// auditAround reports whether paths are rough on a random segment through the current point, trying n new seeds.
func (d *descent) auditAround(n int) bool {
	direction := d.randomOffset()
	s := d.newSegment(d.confine(d.x, -1, direction), d.confine(d.x, 1, direction))
	var paths []path
	seeds, height := d.draw(n), math.Inf(1)
	ends := d.sight(s, seeds, 0, 1)
	for k, p := range ends[0] {
		if q := ends[1][k]; finite(flaw(p, q)) {
			paths, height = append(paths, path{seeds[k : k+1], p, q}), min(height, max(p.value, q.value))
		}
	}
	if len(paths) == 0 || height-d.startMean > towering*d.relief() {
		d.audit.shrink = 3*d.audit.shrink + 2
		return false
	}
	return d.ripples(s, paths) || d.left() > 4*maxHalvings && d.bisect(s, d.suspect(s, paths))
}

// A path is a seed's sightings at two positions, less those of a second seed if there is one.
type path struct {
	seeds []int64
	p, q  sighting
}

func (a sighting) minus(b sighting) sighting {
	return sighting{a.t, a.value - b.value, a.slope - b.slope}
}

// ripples reports whether the paths, though smooth, wiggle so that their slopes vary far more than their rises.
func (d *descent) ripples(s segment, paths []path) bool {
	var rises, tangents, flaws moments
	leaps, ownLeaps := 0, 0
	for _, path := range paths {
		rises.add(path.q.value - path.p.value)
		tangents.add((path.p.slope + path.q.slope) / 2)
		flaws.add(flaw(path.p, path.q))
		if leap(path.p, path.q) > d.tolerance(s, path.p, 1) {
			leaps++
		}
		if leap(path.p.minus(paths[0].p), path.q.minus(paths[0].q)) > 2*d.tolerance(s, path.p, 1) {
			ownLeaps++
		}
	}
	a := &d.audit
	if a.segments++; 2*leaps > len(paths) {
		a.bumpy++
	}
	a.ownLeaps, a.freedom = a.ownLeaps+ownLeaps, a.freedom+len(paths)-1
	a.tangents, a.rises = a.tangents+tangents.squares, a.rises+rises.squares
	// Flaws that all seeds share belong to the mean.
	a.ownFlaws, a.sharedFlaws = a.ownFlaws+flaws.squares, a.sharedFlaws+float64(flaws.n-1)*square(flaws.mean)
	return a.freedom >= rippleEvidence && a.ownLeaps > 1 && a.tangents > rippleVariance*a.rises && 2*a.ownFlaws > a.sharedFlaws
}

// suspect is the path that leaps farthest, or failing that has the most unusual
// flaw. If the usual flaw would hide a jump, the usual path is taken from it.
func (d *descent) suspect(s segment, paths []path) path {
	slices.SortFunc(paths, func(a, b path) int { return cmp.Compare(flaw(a.p, a.q), flaw(b.p, b.q)) })
	usual := paths[len(paths)/2]
	oddness := func(a path) float64 { return math.Abs(flaw(a.p, a.q) - flaw(usual.p, usual.q)) }
	worst := slices.MaxFunc(paths, func(a, b path) int {
		return cmp.Compare(10*leap(a.p, a.q)+oddness(a), 10*leap(b.p, b.q)+oddness(b))
	})
	if odd := oddness(worst); odd > 2*d.tolerance(s, worst.p, 1) && odd < math.Abs(flaw(usual.p, usual.q)) {
		return path{[]int64{worst.seeds[0], usual.seeds[0]}, worst.p.minus(usual.p), worst.q.minus(usual.q)}
	}
	return worst
}

// auditStep reports whether one seed's path jumps between two points.
func (d *descent) auditStep(from, to []float64, seed int64) bool {
	s, seeds := d.newSegment(from, to), []int64{seed}
	ends := d.sight(s, seeds, 0, 1)
	return d.bisect(s, path{seeds, ends[0][0], ends[1][0]})
}

// tolerance is the flaw that errors in the values explain over a length of the segment.
// A value near 0 may be a difference of larger ones, of which the first value gives an idea.
func (d *descent) tolerance(s segment, p sighting, length float64) float64 {
	return 8 * (d.grain + 4*epsilon*max(math.Abs(p.value), math.Abs(d.here.values[0]), math.Abs(d.startMean)/16)) * (1 + length/s.tick)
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
			if d.isCliff(s, p, q) {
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

// relief is the size of the changes in value that the search has met.
func (d *descent) relief() float64 {
	here := momentsOf(d.here.values)
	return math.Abs(d.startMean-here.mean) + math.Sqrt(here.variance()) + math.Abs(here.mean)
}

// auditSeeds is the size of the audit that goes with the gradients of so many seeds.
func (d *descent) auditSeeds(gradients int) int {
	return min(max(int(auditShare*float64(gradients*(len(d.x)+1))/4), 2), maxWorking, d.left()/8)
}

// randomOffset moves every variable by about auditWidth of its size.
func (d *descent) randomOffset() []float64 {
	offset := make([]float64, len(d.x))
	for j := range offset {
		offset[j] = auditWidth / (1 + d.audit.shrink) * d.size(j) * math.Copysign(0.5+d.random.Float64(), d.random.Float64()-0.5)
	}
	return offset
}
