package region

import (
	"math"
	"slices"

	"asqn/core/internal/num"
)

// NominalWidth is how many times wider than the start, and than 1, bounds are that only stand for "no bound".
const NominalWidth = 1e5

// A Frame is the coordinates that a method works in: the variables that the
// bounds do not fix, each less its origin and divided by its scale. Scales are powers
// of two, and most origins are 0, so that a change of coordinates seldom rounds.
type Frame struct {
	start []float64
	// outer is the problem's own box.
	outer Box
	// index gives each coordinate's variable.
	index         []int
	origin, scale []float64
}

// UnitFrame leaves the variables in the problem's own units.
func UnitFrame(start []float64, bounds Box) Frame {
	f := Frame{start: start, outer: bounds}
	for j := range start {
		if bounds.Width(j) > 0 {
			f.index, f.scale = append(f.index, j), append(f.scale, 1)
		}
	}
	f.origin = make([]float64, len(f.index))
	return f
}

// GuessedFrame takes each variable's scale from its start and its bounds.
func GuessedFrame(start []float64, bounds Box) Frame {
	f := UnitFrame(start, bounds)
	for i, j := range f.index {
		f.scale[i] = num.PowerOfTwo(typicalChange(start[j], bounds.Width(j)))
	}
	return f
}

// typicalChange guesses how far a variable must move to matter.
func typicalChange(start, width float64) float64 {
	size := math.Abs(start)
	switch {
	case width > NominalWidth*max(size, 1) && size == 0:
		return 1
	case width > NominalWidth*max(size, 1):
		return size
	case size == 0:
		return width / 4
	default:
		return min(max(size, width/10), width/2)
	}
}

// With gives each coordinate this origin and this scale, a power of two.
func (f Frame) With(origin, scale []float64) Frame {
	f.origin, f.scale = origin, scale
	return f
}

// Origin is the value for which coordinate i is 0.
func (f Frame) Origin(i int) float64 { return f.origin[i] }

// Zero is the value of coordinate i at which its variable is 0.
func (f Frame) Zero(i int) float64 { return -f.origin[i] / f.scale[i] }

// Start is the problem's start, in its own coordinates.
func (f Frame) Start() []float64 { return f.start }

// Variable is the index in the problem of coordinate i.
func (f Frame) Variable(i int) int { return f.index[i] }

// Scale is the unit of coordinate i.
func (f Frame) Scale(i int) float64 { return f.scale[i] }

// Inner converts from the problem's coordinates.
func (f Frame) Inner(x []float64) []float64 {
	u := make([]float64, len(f.index))
	for i, j := range f.index {
		u[i] = f.inner(i, x[j])
	}
	return u
}

func (f *Frame) inner(i int, v float64) float64 { return (v - f.origin[i]) / f.scale[i] }

// Outer converts to the problem's coordinates.
func (f Frame) Outer(u []float64) []float64 {
	x := slices.Clone(f.start)
	for i, j := range f.index {
		x[j] = f.Value(i, u[i])
	}
	return x
}

// Value is coordinate i in the problem's units. It is finite and within the
// bounds even where a method's arithmetic overflows.
func (f *Frame) Value(i int, u float64) float64 {
	j, v := f.index[i], u*f.scale[i]
	switch {
	case math.IsNaN(u):
		return f.start[j]
	case f.origin[i] == 0:
	case u <= f.inner(i, f.outer.Lower[j]): // Adding the origin could round a point on a bound off it.
		v = f.outer.Lower[j]
	case u >= f.inner(i, f.outer.Upper[j]):
		v = f.outer.Upper[j]
	default:
		v += f.origin[i]
	}
	return f.outer.Clip(j, min(max(v, -math.MaxFloat64), math.MaxFloat64))
}
