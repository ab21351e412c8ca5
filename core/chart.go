package core

import (
	"math"
	"slices"
)

const (
	// edgeHalvings locate an edge on a line, and tiltHalvings locate it along each variable from close by.
	edgeHalvings = 9
	tiltHalvings = 8
	// Those lines start standOff brackets short of the edge, and reach tiltReach times as far.
	standOff  = 4.0
	tiltReach = 32.0
	// A rise is a penalty if it keeps penaltyShare of its height right up to its edge.
	penaltyShare = 0.1
)

// chartCalls is roughly what charting costs.
func chartCalls(d int) int { return 2*edgeHalvings + 3*d + tiltHalvings }

// chart finds the wall behind a bump, and returns the cuts that describe it, or nil if there is none.
func (a *auto) chart(b bump) []cut {
	from := a.x
	if len(a.walls.cuts) > 0 {
		// The current point may lie on a curved wall, and a line from there would only graze it.
		from = a.box.along(a.x, 0.3, minus(a.walls.inside, a.x))
	}
	line := minus(b.x, from)
	t, found := a.findEdge(b, from, line)
	if !found {
		return nil
	}
	bracket := math.Ldexp(1, -edgeHalvings)
	base := a.box.along(from, t-standOff*bracket, line)
	rays := a.findRays(b.seed, base, (standOff+1)*bracket*norm(line))
	if len(rays) == 0 {
		return nil
	}
	a.walls.edge = base
	// At a corner of upright walls, all the variables can go nearly to their own edges at once.
	corner := slices.Clone(base)
	for _, r := range rays {
		corner[r.index] += 0.8 * r.safe
	}
	if len(rays) > 1 && !finite(a.tryOn(b.seed, at(corner))[0]) {
		return cutThrough(base, rays, b.seed)
	}
	var cuts []cut
	for i := range rays {
		cuts = append(cuts, cutThrough(base, rays[i:i+1], b.seed)...)
	}
	return cuts
}

// findEdge bisects the line for the last usable position. For a penalty it sets the run's ceiling.
func (a *auto) findEdge(b bump, from, line []float64) (t float64, found bool) {
	penalty, height := finite(b.value), b.value-b.level
	gap, lowest := 1.0, height
	for range edgeHalvings {
		gap /= 2
		rise := a.tryOn(b.seed, at(a.box.along(from, t+gap, line)))[0] - b.level
		switch {
		case penalty && rise > square(penaltyShare)*height && rise < penaltyShare*height:
			return 0, false // A steep slope, not a wall.
		case penalty && rise >= penaltyShare*height:
			lowest = min(lowest, rise)
		case finite(rise):
			t += gap
		}
	}
	if t+gap == 1 && a.walls.charted == 0 {
		a.failures.note(edgeHalvings+1, 1) // The bump stands alone.
		return 0, false
	}
	if penalty {
		return t, a.confirmPenalty(a.box.along(from, t, line), a.box.along(from, t+gap, line), b.level, lowest)
	}
	return t, true
}

// confirmPenalty sets the run's ceiling if new seeds all jump between the two
// points, and by far more than they differ.
// A costly event that only some seeds meet is part of the mean, and must not be taken for a wall.
func (a *auto) confirmPenalty(inside, outside []float64, level, height float64) bool {
	const witnesses = 4
	values := a.evaluate(&a.state.Calls.Diagnosis, at(inside, outside), a.draw(witnesses))
	for k := range witnesses {
		if values[k] > level+height/8 || values[witnesses+k] < level+height/2 {
			return false
		}
	}
	a.ceiling = min(a.ceiling, level+height/2)
	return true
}

// A ray is a line along one variable that meets the wall between two signed distances.
type ray struct {
	index        int
	safe, unsafe float64
}

// findRays finds the variables that reach the wall from a point about depth away from it, and how soon.
func (a *auto) findRays(seed int64, base []float64, depth float64) []ray {
	var rays []ray
	for j, v := range base {
		for _, side := range [2]float64{-1, 1} {
			if far := a.box.clip(j, v+side*tiltReach*depth) - v; far != 0 {
				rays = append(rays, ray{j, far / square(tiltReach), far})
			}
		}
	}
	try := func(distance func(ray) float64) []float64 {
		points := make([]Point, len(rays))
		for i, r := range rays {
			points[i] = Point{Base: base, Moved: true, Index: r.index, Value: a.box.clip(r.index, base[r.index]+distance(r))}
		}
		return a.tryOn(seed, points)
	}
	var blocked []ray
	for i, v := range try(func(r ray) float64 { return r.unsafe }) {
		if !finite(v) {
			blocked = append(blocked, rays[i])
		}
	}
	if len(blocked) == len(rays) && len(rays) > 1 || len(blocked)*tiltHalvings > a.left()/4 {
		return nil
	}
	rays = blocked
	middle := func(r ray) float64 { return r.unsafe * math.Sqrt(r.safe/r.unsafe) }
	for range tiltHalvings {
		for i, v := range try(middle) {
			if finite(v) {
				rays[i].safe = middle(rays[i])
			} else {
				rays[i].unsafe = middle(rays[i])
			}
		}
	}
	return rays
}

// cutThrough is the plane through the rays' last safe points. Two rays along one
// variable add up to the tangent of a wall that is curved like a parabola.
func cutThrough(base []float64, rays []ray, seed int64) []cut {
	normal := make([]float64, len(base))
	for _, r := range rays {
		normal[r.index] += 1 / r.safe
	}
	length := norm(normal)
	if length == 0 || !finite(length) {
		return nil
	}
	normal = scaled(1/length, normal)
	return []cut{{normal, dot(normal, base) + 1/length, seed}}
}
