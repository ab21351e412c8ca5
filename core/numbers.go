package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// epsilon is the relative spacing of float64 values.
const epsilon = 0x1p-52

func finite(v float64) bool { return v-v == 0 }

func allFinite(v []float64) bool { return countFailed(v) == 0 }

func countFailed(v []float64) int {
	count := 0
	for _, value := range v {
		if !finite(value) {
			count++
		}
	}
	return count
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func minus(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

func times(a, b []float64) []float64 { return floats.MulTo(make([]float64, len(a)), a, b) }

func scaled(c float64, v []float64) []float64 { return floats.ScaleTo(make([]float64, len(v)), c, v) }

// dot may use floats.Dot because that, unlike floats.Sum, groups its terms the same wherever
// the slices lie in memory. A replayed run must round as the first did.
func dot(a, b []float64) float64 { return floats.Dot(a, b) }

func norm(v []float64) float64 { return math.Sqrt(dot(v, v)) }

func maxAbs(v []float64) float64 {
	largest := 0.0
	for _, value := range v {
		largest = max(largest, math.Abs(value))
	}
	return largest
}

func square(v float64) float64 { return v * v }

// moments accumulates a mean and a variance by Welford's recurrence.
type moments struct {
	n             int
	mean, squares float64
}

// momentsOf leaves out failed values.
func momentsOf(values []float64) moments {
	var m moments
	for _, v := range values {
		m.add(v)
	}
	return m
}

// add ignores a failed value.
func (m *moments) add(v float64) {
	if !finite(v) {
		return
	}
	m.n++
	delta := v - m.mean
	m.mean += delta / float64(m.n)
	m.squares += delta * (v - m.mean)
}

func (m *moments) variance() float64 { return m.squares / float64(max(m.n-1, 1)) }

func (m *moments) stdError() float64 { return math.Sqrt(m.variance() / float64(max(m.n, 1))) }

// meanOf leaves out failed values, and is NaN if there are no others.
func meanOf(values []float64) float64 {
	if m := momentsOf(values); m.n > 0 {
		return m.mean
	}
	return math.NaN()
}
