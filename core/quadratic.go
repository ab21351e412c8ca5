package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An operator multiplies a vector by a symmetric matrix, and returns a new vector.
type operator func([]float64) []float64

// A limit is the constraint normalᵀp ≤ room on a step p.
type limit struct {
	normal []float64
	room   float64
}

// limitsAt states the finite bounds as limits on a step from x.
func (b box) limitsAt(x []float64) []limit {
	var limits []limit
	for j, v := range x {
		for _, side := range [2]struct{ sign, room float64 }{{-1, v - b.lower[j]}, {1, b.upper[j] - v}} {
			if finite(side.room) {
				normal := make([]float64, len(x))
				normal[j] = side.sign
				limits = append(limits, limit{normal, side.room})
			}
		}
	}
	return limits
}

// A limitedStep minimises gᵀp + ½pᵀH⁻¹p under limits, by Lawson and Hanson's
// active-set method on the dual problem, which needs only products with H.
type limitedStep struct {
	step    []float64
	inverse operator
	// active limits hold with equality. Each has its H·normal in pulls and its multiplier in forces.
	active []limit
	pulls  [][]float64
	forces []float64
	gram   mat.Cholesky
}

func minimizeQuadratic(g []float64, inverse operator, limits []limit) *limitedStep {
	const slack = 1e-9 // Relative to the step: a violation that only rounding caused.
	free := scaled(-1, inverse(g))
	q := &limitedStep{step: free, inverse: inverse}
	for range 2 * len(limits) {
		worst, violation := -1, slack*maxAbs(free)
		for i, l := range limits {
			if v := dot(l.normal, q.step) - l.room; v > violation && !q.holds(l) {
				worst, violation = i, v
			}
		}
		if worst < 0 {
			break
		}
		q.active = append(q.active, limits[worst])
		q.pulls, q.forces = append(q.pulls, inverse(limits[worst].normal)), append(q.forces, 0)
		q.balance(free)
		q.step = slices.Clone(free)
		for i, pull := range q.pulls {
			floats.AddScaled(q.step, -q.forces[i], pull)
		}
	}
	return q
}

func (q *limitedStep) holds(l limit) bool {
	return slices.ContainsFunc(q.active, func(a limit) bool { return &a.normal[0] == &l.normal[0] })
}

// balance finds the multipliers at which the active limits hold, releasing
// those whose multiplier would turn negative.
func (q *limitedStep) balance(free []float64) {
	for len(q.active) > 0 {
		if !q.factorize() {
			q.release(len(q.active) - 1)
			continue
		}
		excess := make([]float64, len(q.active))
		for i, l := range q.active {
			excess[i] = dot(l.normal, free) - l.room
		}
		target := solveCholesky(&q.gram, excess)
		first, share := -1, 1.0
		for i, force := range q.forces {
			if t := force / (force - target[i]); target[i] < 0 && t < share {
				first, share = i, t
			}
		}
		floats.AddScaled(q.forces, share, minus(target, q.forces))
		if first < 0 {
			return
		}
		q.release(first)
	}
}

func (q *limitedStep) factorize() bool {
	const ridge = 1e-12 // Lets a limit that depends on the others push one of them out.
	gram := mat.NewSymDense(len(q.active), nil)
	for i, l := range q.active {
		for j, pull := range q.pulls[:i] {
			gram.SetSym(i, j, dot(l.normal, pull))
		}
		gram.SetSym(i, i, (1+ridge)*dot(l.normal, q.pulls[i]))
	}
	return factorize(&q.gram, gram)
}

func (q *limitedStep) release(i int) {
	q.active, q.pulls, q.forces = slices.Delete(q.active, i, i+1), slices.Delete(q.pulls, i, i+1), slices.Delete(q.forces, i, i+1)
}

// response is how far the step moves back when v is added to the gradient, the same limits being active.
func (q *limitedStep) response(v []float64) []float64 {
	moved := q.inverse(v)
	if len(q.active) == 0 {
		return moved
	}
	crossing := make([]float64, len(q.active))
	for i, l := range q.active {
		crossing[i] = dot(l.normal, moved)
	}
	for i, force := range solveCholesky(&q.gram, crossing) {
		floats.AddScaled(moved, -force, q.pulls[i])
	}
	return moved
}

// minimizeWithin is minimizeQuadratic for a positive definite Hessian, with the step kept to about the radius.
func minimizeWithin(g []float64, hessian spectrum, limits []limit, radius float64) *limitedStep {
	q := minimizeQuadratic(g, hessian.shiftedInverse(0), limits)
	if norm(q.step) <= radius {
		return q
	}
	return minimizeQuadratic(g, hessian.shiftedInverse(shiftWithin(hessian.components(q.unopposed(g)), hessian.values,
		radius)), limits)
}

// shiftWithin is the least μ ≥ 0 for which the step with components slope/(curvature+μ) is no longer than radius.
func shiftWithin(slopes, curvatures []float64, radius float64) float64 {
	const accuracy, maxRounds = 0.01, 50
	shift := 0.0
	for range maxRounds {
		var length2, change float64
		for i, slope := range slopes {
			part := square(slope / (curvatures[i] + shift))
			length2, change = length2+part, change+part/(curvatures[i]+shift)
		}
		excess := math.Sqrt(length2)/radius - 1
		if !(excess > accuracy) {
			break
		}
		shift += excess * length2 / change // Newton's step on 1/length, after Moré and Sorensen.
	}
	return shift
}

// unopposed is the part of the gradient g that the active limits do not push back.
func (q *limitedStep) unopposed(g []float64) []float64 {
	g = slices.Clone(g)
	for i, l := range q.active {
		floats.AddScaled(g, q.forces[i], l.normal)
	}
	return g
}
