package core

import (
	"math"
	"slices"
)

// A box holds the bounds, with infinities where there are none.
type box struct{ lower, upper []float64 }

func newBox(p Problem) box {
	b := box{p.Lower, p.Upper}
	if b.lower == nil {
		b.lower = filled(len(p.Start), math.Inf(-1))
	}
	if b.upper == nil {
		b.upper = filled(len(p.Start), math.Inf(1))
	}
	return b
}

func (b box) clip(j int, v float64) float64 { return min(max(v, b.lower[j]), b.upper[j]) }

// along is the projection of x + t·p on the box.
func (b box) along(x []float64, t float64, p []float64) []float64 {
	y := make([]float64, len(x))
	for j := range y {
		y[j] = b.clip(j, x[j]+t*p[j])
	}
	return y
}

// blocks reports whether variable j is on a bound that descent with this slope would cross.
func (b box) blocks(j int, v, slope float64) bool {
	return v <= b.lower[j] && slope > 0 || v >= b.upper[j] && slope < 0
}

// unblocked is v with zeros for the variables that a bound blocks at x under the gradient g.
func (b box) unblocked(v, x, g []float64) []float64 {
	v = slices.Clone(v)
	for j := range v {
		if b.blocks(j, x[j], g[j]) {
			v[j] = 0
		}
	}
	return v
}

// inward is v+h, or v−h if that leaves the box, or the farther bound if both do.
func (b box) inward(j int, v, h float64) float64 {
	ahead, behind := b.clip(j, v+h), b.clip(j, v-h)
	if ahead == v+h || math.Abs(ahead-v) >= math.Abs(behind-v) {
		return ahead
	}
	return behind
}
