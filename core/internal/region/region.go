// Package region says where x may be: within the bounds and the constraints on the inputs, and on
// the near side of the cuts that a search has learnt of a failing region. It holds the one projection,
// [Region.Project], and the step for a Hessian that is known by its inverse, [Minimize], which is the
// dual active-set method of Goldfarb and Idnani (1983) solved as by Lawson and Hanson (1974).
//
// It makes no evaluations, and imports only qp and the arithmetic packages.
package region

import (
	"math"
	"slices"

	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

// A Region is the allowed points, in the coordinates of its frame.
type Region struct {
	Box
	Frame Frame
	Cuts  []Cut
	// Constraints are in the problem's own coordinates. The frame's start must meet them.
	Constraints []Constraint
	// OnBlocked, if set, hides them from a search, and is called when its step or its call would break one.
	OnBlocked func()
}

// New is the region within a frame's bounds.
func New(frame Frame) *Region {
	r := &Region{}
	r.Reframe(frame)
	return r
}

// Reframe changes the coordinates, and forgets the cuts.
func (r *Region) Reframe(frame Frame) {
	r.Frame, r.Cuts = frame, nil
	r.Box = Box{frame.Inner(frame.outer.Lower), frame.Inner(frame.outer.Upper)}
}

// A Cut is the constraint Normalᵀx ≤ Offset, with a unit normal, beyond which the simulator failed on Seed.
type Cut struct {
	Normal []float64
	Offset float64
	Seed   int64
}

// Room is how far x lies inside the cut.
func (c Cut) Room(x []float64) float64 { return c.Offset - vec.Dot(c.Normal, x) }

// A Limit is the constraint Normalᵀp ≤ Room on a step p.
type Limit struct {
	Normal []float64
	Room   float64
}

// Limits states all but the bounds as limits on a step from x: the cuts, then the constraints'
// tangents, of which an equality has two. One that x is already beyond only holds it from going further.
func (r *Region) Limits(x []float64) []Limit {
	limits := make([]Limit, 0, len(r.Cuts))
	for _, c := range r.Cuts {
		limits = append(limits, Limit{c.Normal, max(c.Room(x), 0)})
	}
	if r.OnBlocked != nil {
		return limits
	}
	for _, c := range r.Constraints {
		if tangent := r.Tangent(c, x); c.Equal {
			limits = append(limits, Limit{tangent.Normal, 0}, Limit{vec.Scaled(-1, tangent.Normal), 0})
		} else {
			limits = append(limits, tangent)
		}
	}
	return limits
}

// Tangent linearises a constraint at x, as a limit on a step from there. Its room is in the constraint's own units.
func (r *Region) Tangent(c Constraint, x []float64) Limit {
	outer := r.Frame.Outer(x)
	g, normal := c.Gradient(outer, r.Frame.outer, r.scales(nil)), make([]float64, len(x))
	for i := range normal {
		normal[i] = g[r.Frame.Variable(i)] * r.Frame.Scale(i)
	}
	return Limit{normal, max(-c.Excess(outer), 0)}
}

// Set is the allowed points in the problem's own coordinates. It knows nothing of the cuts.
func (r *Region) Set() Set { return Set{r.Frame.outer, r.Constraints} }

// Allows reports whether x meets the constraints.
func (r *Region) Allows(x []float64) bool {
	return len(r.Constraints) == 0 || r.Set().Allows(r.Frame.Outer(x))
}

// Project is the point x + t·p, moved into the region. It meets the constraints if x does.
func (r *Region) Project(x []float64, t float64, p []float64) []float64 {
	y := r.Along(x, t, p)
	if len(r.Cuts) > 0 {
		y = r.Along(x, 1, Minimize(vec.Minus(x, y), slices.Clone, r.Limits(x)).Step)
	}
	if r.OnBlocked != nil && !r.Allows(y) {
		r.OnBlocked()
	}
	return r.Restore(x, y, nil)
}

// Restore moves y the shortest way to meet the constraints, with each coordinate in units of its width,
// or of 1 if widths is nil. Where it finds no way, it draws y back towards x, which must meet them.
func (r *Region) Restore(x, y, widths []float64) []float64 {
	if len(r.Constraints) == 0 {
		return y
	}
	return r.Frame.Inner(r.Set().retreat(r.Frame.Outer(x), r.Frame.Outer(y), r.scales(widths)))
}

// Admit is x, in the problem's own coordinates, or an allowed point near it if x breaks a constraint.
func (r *Region) Admit(x []float64) []float64 {
	if len(r.Constraints) == 0 {
		return x
	}
	if r.OnBlocked != nil && !r.Set().Allows(x) {
		r.OnBlocked()
	}
	return r.Set().retreat(r.Frame.start, x, r.scales(nil))
}

// scales is each variable's width in the problem's units.
func (r *Region) scales(widths []float64) []float64 {
	scales := vec.Filled(len(r.Frame.start), 1)
	for i, j := range r.Frame.index {
		if scales[j] = r.Frame.Scale(i); widths != nil {
			scales[j] *= widths[i]
		}
	}
	return scales
}

// RoomAlong is how far the limits let variable j move alone, up if side is 1 and down if it is -1.
func RoomAlong(limits []Limit, j int, side float64) float64 {
	room := math.Inf(1)
	for _, l := range limits {
		if slope := l.Normal[j] * side; slope > 0 {
			room = min(room, l.Room/slope)
		}
	}
	return room
}

// Nudged moves all the coordinates of x by so many hairs, which changes nothing but noise.
func (r *Region) Nudged(x []float64, hairs float64) []float64 {
	const hair = 1e-12
	moved := make([]float64, len(x))
	for j, v := range x {
		moved[j] = r.Inward(j, v, hairs*max(hair*r.Size(j, v), 4*num.Epsilon*math.Abs(r.Frame.Zero(j))))
	}
	return r.Restore(x, moved, nil)
}
