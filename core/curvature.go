package core

import (
	"cmp"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// maxDense is the most variables for which auto keeps a whole matrix.
	maxDense = 80
	// autoMemory is the number of pairs kept beyond that.
	autoMemory = 30
	// minShrink bounds how much one step may shrink the whole matrix.
	minShrink = 0.3
)

// A curvature is a quasi-Newton model of the Hessian.
type curvature interface {
	// learn takes a step s and the change y in the gradient, with sᵀy > 0.
	learn(s, y []float64)
	// propose minimises the model with gradient g at x, in the box, under the limits and within about the radius.
	propose(x, g []float64, b box, limits []limit, radius float64) *limitedStep
}

func newCurvature(d, memory int) curvature {
	if d <= maxDense && memory == 0 {
		return &denseBFGS{}
	}
	return &limitedBFGS{lbfgs{memory: cmp.Or(memory, autoMemory)}}
}

// steepest is the inverse Hessian with which the step from g is radius long.
func steepest(g []float64, radius float64) operator {
	length := radius / cmp.Or(norm(g), 1)
	return func(v []float64) []float64 { return scaled(length, v) }
}

type denseBFGS struct{ hessian *mat.SymDense }

func (c *denseBFGS) learn(s, y []float64) {
	if c.hessian == nil {
		c.hessian = mat.NewSymDense(len(s), nil)
		for j := range s {
			c.hessian.SetSym(j, j, dot(s, y)/dot(s, s))
		}
	}
	bs := product(c.hessian, s)
	sbs, sy := dot(s, bs), dot(s, y)
	if !(sbs > 0) {
		return
	}
	// BFGS is quick to mend too little curvature and slow to mend too much, so shrink the whole matrix first
	// (Oren and Luenberger's self-scaling, downwards only).
	shrink := min(max(sy/sbs, minShrink), 1)
	c.hessian.SymRankOne(c.hessian, -1/sbs, vector(bs))
	c.hessian.ScaleSym(shrink, c.hessian)
	c.hessian.SymRankOne(c.hessian, 1/sy, vector(y))
}

func (c *denseBFGS) propose(x, g []float64, b box, limits []limit, radius float64) *limitedStep {
	limits = append(b.limitsAt(x), limits...)
	pull := b.unblocked(g, x, g)
	if c.hessian == nil {
		return minimizeQuadratic(g, steepest(pull, radius), limits)
	}
	s := spectrumOf(c.hessian)
	floor := epsilon * floats.Max(s.values)
	for i, value := range s.values {
		s.values[i] = max(value, floor)
	}
	return minimizeWithin(g, s, limits, radius)
}

// limitedBFGS takes time and memory linear in d. It holds still the variables
// that a bound blocks, and leaves the other bounds to a projection.
type limitedBFGS struct{ inverse lbfgs }

func (c *limitedBFGS) learn(s, y []float64) {
	for j := range y {
		if s[j] == 0 {
			y[j] = 0 // The curvature that matters is that among the variables that move.
		}
	}
	c.inverse.update(s, y)
}

func (c *limitedBFGS) propose(x, g []float64, b box, limits []limit, radius float64) *limitedStep {
	pull := b.unblocked(g, x, g)
	inverse := steepest(pull, radius)
	if len(c.inverse.pairs) > 0 {
		shorten := min(1, radius/norm(c.inverse.times(pull)))
		inverse = func(v []float64) []float64 { return scaled(shorten, c.inverse.times(v)) }
	}
	return minimizeQuadratic(g, func(v []float64) []float64 { return b.unblocked(inverse(b.unblocked(v, x, g)), x, g) }, limits)
}
