package core

import (
	"math"
	"slices"
)

// A frame is the coordinates that a method works in: the variables that the
// bounds do not fix, each divided by its scale. Scales are powers of two, so
// that no change of coordinates rounds.
type frame struct {
	start []float64
	// outer is the problem's own box.
	outer box
	// index and scale give each coordinate's variable and its unit.
	index []int
	scale []float64
	// plain is set if the frame is the problem's own.
	plain bool
}

func newFrame(p Problem, method Method) frame {
	f := frame{start: p.Start, outer: newBox(p), plain: method != Auto}
	for j, v := range p.Start {
		width, scale := f.outer.upper[j]-f.outer.lower[j], 1.0
		if width > 0 {
			if method == Auto {
				scale = powerOfTwo(typicalChange(v, width))
			}
			f.index, f.scale = append(f.index, j), append(f.scale, scale)
		}
		f.plain = f.plain && width > 0
	}
	return f
}

// Bounds nominalWidth times wider than the start, and than 1, only stand for "no bound".
const nominalWidth = 1e5

// typicalChange guesses how far a variable must move to matter, from its start and the width of its bounds.
func typicalChange(start, width float64) float64 {
	size := math.Abs(start)
	switch {
	case width > nominalWidth*max(size, 1) && size == 0:
		return 1
	case width > nominalWidth*max(size, 1):
		return size
	case size == 0:
		return width / 4
	default:
		return min(max(size, width/10), width/2)
	}
}

// powerOfTwo is the power of two nearest to v in ratio, within a range that leaves room to multiply.
func powerOfTwo(v float64) float64 {
	const maxExponent = 900
	return math.Ldexp(1, int(min(max(math.Round(math.Log2(v)), -maxExponent), maxExponent)))
}

// inner converts from the problem's coordinates.
func (f *frame) inner(x []float64) []float64 {
	u := make([]float64, len(f.index))
	for i, j := range f.index {
		u[i] = x[j] / f.scale[i]
	}
	return u
}

// full converts to the problem's coordinates.
func (f *frame) full(u []float64) []float64 {
	x := slices.Clone(f.start)
	for i, j := range f.index {
		x[j] = f.value(i, u[i])
	}
	return x
}

// value is coordinate i in the problem's units. It is finite and within the
// bounds even where a method's arithmetic overflows.
func (f *frame) value(i int, u float64) float64 {
	if math.IsNaN(u) {
		return f.start[f.index[i]]
	}
	return f.outer.clip(f.index[i], min(max(u*f.scale[i], -math.MaxFloat64), math.MaxFloat64))
}

// points converts to the problem's coordinates. Neighbours that share a base still do.
func (f *frame) points(inner []Point) []Point {
	if f.plain {
		return inner
	}
	points := make([]Point, len(inner))
	for i, p := range inner {
		if i > 0 && len(p.Base) > 0 && &p.Base[0] == &inner[i-1].Base[0] {
			points[i].Base = points[i-1].Base
		} else {
			points[i].Base = f.full(p.Base)
		}
		if p.Moved {
			points[i].Moved, points[i].Index, points[i].Value = true, f.index[p.Index], f.value(p.Index, p.Value)
		}
	}
	return points
}

// at makes a point of each vector.
func at(xs ...[]float64) []Point {
	points := make([]Point, len(xs))
	for i, x := range xs {
		points[i].Base = x
	}
	return points
}
