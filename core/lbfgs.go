package core

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An lbfgs is the inverse Hessian H that BFGS builds from its last few curvature
// pairs, starting from the identity times sᵀy/yᵀy of the newest.
type lbfgs struct {
	memory int
	pairs  []curvaturePair
}

// A curvaturePair is a step s and the change y in the gradient over it.
type curvaturePair struct {
	s, y []float64
	sy   float64
}

// update adds a pair, which must have sᵀy > 0.
func (l *lbfgs) update(s, y []float64) {
	if len(l.pairs) == l.memory {
		l.pairs = slices.Delete(l.pairs, 0, 1)
	}
	l.pairs = append(l.pairs, curvaturePair{s, y, dot(s, y)})
}

// times is Hv by the two-loop recursion (Nocedal and Wright, algorithm 7.4).
func (l *lbfgs) times(v []float64) []float64 {
	q := slices.Clone(v)
	if len(l.pairs) == 0 {
		return q
	}
	alpha := make([]float64, len(l.pairs))
	for i, pair := range slices.Backward(l.pairs) {
		alpha[i] = dot(pair.s, q) / pair.sy
		floats.AddScaled(q, -alpha[i], pair.y)
	}
	newest := l.pairs[len(l.pairs)-1]
	floats.Scale(newest.sy/dot(newest.y, newest.y), q)
	for i, pair := range l.pairs {
		floats.AddScaled(q, alpha[i]-dot(pair.y, q)/pair.sy, pair.s)
	}
	return q
}
