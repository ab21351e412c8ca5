package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// Charting stops while more evaluations have failed than failureAdvance and failureShare of the budget.
	failureAdvance = 30
	failureShare   = 0.08
	// maxCuts bounds the cuts that are kept.
	maxCuts = 24
	// cutProbe is how far beyond a cut, in the variables' sizes, a point shows whether the wall is still there.
	cutProbe = 3e-3
)

// walls are the edges of regions where the simulator fails or returns a penalty,
// kept as linear cuts. Steps then slide along an edge instead of running into it.
type walls struct {
	cuts []cut
	// bumps counts recent meetings with a wall, and patience how many more it takes to chart one.
	bumps, patience float64
	charted         int
	// edge is the usable point from which the last cut was found.
	edge []float64
	// inside is the first point, from which edges are looked for.
	inside []float64
}

// A cut is the constraint normalᵀx ≤ offset, with a unit normal, found on one seed.
type cut struct {
	normal []float64
	offset float64
	seed   int64
}

// limits states the cuts as limits on a step from x. One that x is already beyond only holds it from going further.
func (a *auto) limits(x []float64) []limit {
	limits := make([]limit, len(a.walls.cuts))
	for i, c := range a.walls.cuts {
		limits[i] = limit{c.normal, max(c.offset-dot(c.normal, x), 0)}
	}
	return limits
}

// roomAlong is how far the limits let variable j move alone, up if side is 1 and down if it is -1.
func roomAlong(limits []limit, j int, side float64) float64 {
	room := math.Inf(1)
	for _, l := range limits {
		if slope := l.normal[j] * side; slope > 0 {
			room = min(room, l.room/slope)
		}
	}
	return room
}

// confine is the point x + t·p, moved within the box and the cuts.
func (a *auto) confine(x []float64, t float64, p []float64) []float64 {
	y := a.box.along(x, t, p)
	if len(a.walls.cuts) == 0 {
		return y
	}
	q := minimizeQuadratic(minus(x, y), slices.Clone, a.limits(x))
	return a.box.along(x, 1, q.step)
}

// A bump is a point at which a seed failed, or rose far above its value at the current point.
type bump struct {
	x    []float64
	seed int64
	// level is the seed's value at the current point, and value that at x.
	level, value float64
}

// meet takes note of an iteration's bump, nil for none, and reports whether it led to a new cut.
// One bump is cheaper to back away from than to chart.
func (a *auto) meet(b *bump) bool {
	w := &a.walls
	if b == nil {
		w.bumps *= 0.9
		return false
	}
	w.bumps++
	if w.bumps < 1.5+w.patience && len(w.cuts) == 0 || w.bumps < w.patience || !a.mayChart() {
		return false
	}
	cuts := a.chart(*b)
	if cuts == nil {
		w.bumps, w.patience = 0, 2*w.patience+0.5
		return false
	}
	w.charted++
	w.bumps, w.patience = 1, 0
	w.cuts = append(w.cuts, cuts...)
	w.cuts = w.cuts[max(len(w.cuts)-maxCuts, 0):]
	return true
}

func (a *auto) mayChart() bool {
	return float64(a.rejected) < failureAdvance+failureShare*float64(a.settings.Budget) && a.left() >= 2*chartCalls(len(a.x))
}

// recheckCuts drops each cut on which the current point rests if the simulator
// works just beyond it, as where a wall ends or curves away. It reports whether any went.
func (a *auto) recheckCuts() bool {
	before := len(a.walls.cuts)
	a.walls.cuts = slices.DeleteFunc(a.walls.cuts, func(c cut) bool {
		size := 0.0
		for j, v := range c.normal {
			size += math.Abs(v) * a.size(j)
		}
		room := c.offset - dot(c.normal, a.x)
		return room < cutProbe*size && finite(a.tryOn(c.seed, at(a.box.along(a.x, max(room, 0)+cutProbe*size, c.normal)))[0])
	})
	return len(a.walls.cuts) < before
}

// tryOn evaluates points on one seed. If failures can strike anywhere, a
// failure counts only if it recurs a hair away.
func (a *auto) tryOn(seed int64, points []Point) []float64 {
	const hair = 1e-9
	values := a.evaluate(&a.state.Calls.Diagnosis, points, []int64{seed})
	for i, v := range values {
		if !finite(v) && a.failures.stray > 0 {
			x := points[i].Append(nil)
			floats.AddScaled(x, hair, minus(a.x, x))
			values[i] = a.evaluate(&a.state.Calls.Diagnosis, at(a.box.along(x, 0, x)), []int64{seed})[0]
		}
	}
	return values
}

// bumpAt returns a bump if a seed failed at x, or if every seed rose by more than height.
func bumpAt(x []float64, seeds []int64, before, after []float64, height float64) *bump {
	var b *bump
	towers := true
	for k, level := range before {
		if !finite(level) {
			continue
		}
		if b = (&bump{x, seeds[k], level, after[k]}); !finite(after[k]) {
			return b
		}
		towers = towers && after[k]-level > height
	}
	if !towers {
		return nil
	}
	return b
}
