package driver

import (
	"math"
	"slices"

	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

const (
	// StartTries is how many seeds must fail at the start before the run gives up.
	StartTries = 6
	// screeningTries is the most seeds on which a new point is tried one by one.
	screeningTries = 3
	// MaxSamples bounds the memory that one sample's seeds and values take.
	MaxSamples = 1 << 18
)

// A FailureLog tells stray failures, which strike anywhere, from those that mark a bad point.
type FailureLog struct {
	// Dropped counts seeds left out because they failed at a usable point.
	Dropped int

	anyValue bool
	// tried counts evaluations at usable points, on seeds that work elsewhere,
	// and stray those of them that failed.
	tried, stray int
}

// Note records values of a point known to be usable.
func (l *FailureLog) Note(tried, failed int) {
	l.tried += tried
	l.stray += failed
}

// AnyValue reports whether any evaluation has worked.
func (l *FailureLog) AnyValue() bool { return l.anyValue }

// Stray counts the failures at usable points.
func (l *FailureLog) Stray() int { return l.stray }

// Tolerated is how many of n evaluations may fail at a point that is as good as any other.
func (l *FailureLog) Tolerated(n int) int {
	if l.stray == 0 {
		return 0
	}
	expected := float64(n) * float64(l.stray) / float64(l.tried)
	return min(n/2, int(expected+3*math.Sqrt(expected)+0.5))
}

// LowerCeiling makes values above this one count as failures, since they are penalties.
func (r *Run) LowerCeiling(ceiling float64) { r.ceiling = min(r.ceiling, ceiling) }

// Ceiling is the highest value that is no penalty.
func (r *Run) Ceiling() float64 { return r.ceiling }

// LiftCeiling lets all values count again.
func (r *Run) LiftCeiling() { r.ceiling = math.Inf(1) }

// Rejected counts the failures and penalties that this run has met.
func (r *Run) Rejected() int { return r.rejected }

// Cautious reports whether to look before spending many calls, since each failure may be a long time-out.
func (r *Run) Cautious() bool {
	return r.state.Failures-r.failuresAside+r.rejected > 0 || !r.Failures.anyValue
}

// FreshValues evaluates x on new seeds until n have worked, and returns those.
// It returns fewer if most seeds fail, and stops a run that has never seen a value.
func (r *Run) FreshValues(purpose Purpose, x []float64, n int) (seeds []int64, values []float64) {
	failed, before := 0, r.state.Failures
	for len(seeds) < n && failed < StartTries+3*len(seeds) {
		count := n - len(seeds)
		if len(seeds) == 0 && r.Cautious() {
			count = 1
		}
		if !r.Failures.anyValue && failed > 0 && r.Left() == 0 {
			break
		}
		drawn := r.Draw(count)
		for k, v := range r.Evaluate(purpose, At(x), drawn) {
			if num.Finite(v) {
				seeds, values = append(seeds, drawn[k]), append(values, v)
			} else {
				failed++
			}
		}
	}
	if !r.Failures.anyValue {
		Stop(reason.NoStart)
	}
	if len(seeds) > 0 {
		r.Failures.Dropped += r.state.Failures - before // A penalty is no failure.
	}
	return seeds, values
}

// Try is Evaluate, or Screen once the run is cautious.
func (r *Run) Try(purpose Purpose, points []Point, seeds []int64) []float64 {
	if !r.Cautious() {
		return r.Evaluate(purpose, points, seeds)
	}
	return r.Screen(purpose, points, seeds)
}

// Screen is Evaluate, but first tries each point on single seeds. A point that
// fails there costs no more calls, and all its values are NaN.
func (r *Run) Screen(purpose Purpose, points []Point, seeds []int64) []float64 {
	n := len(seeds)
	if n <= 1 {
		return r.Evaluate(purpose, points, seeds)
	}
	r.Need(len(points) * n)
	values := vec.Filled(len(points)*n, math.NaN())
	fill := func(rows []int, from, to int) {
		chosen := make([]Point, len(rows))
		for i, row := range rows {
			chosen[i] = points[row]
		}
		got := r.Evaluate(purpose, chosen, seeds[from:to])
		for i, row := range rows {
			copy(values[row*n+from:row*n+to], got[i*(to-from):])
		}
	}
	pending := make([]int, len(points))
	for i := range pending {
		pending[i] = i
	}
	for k := 0; k < min(screeningTries, 1+r.Failures.Tolerated(n)) && len(pending) > 0; k++ {
		fill(pending, k, k+1)
		failed := func(row int) bool { return !num.Finite(values[row*n+k]) }
		fill(slices.DeleteFunc(slices.Clone(pending), failed), k+1, n)
		pending = slices.DeleteFunc(pending, func(row int) bool { return !failed(row) })
	}
	return values
}

// Rise is the mean of after − before over the seeds that worked at both points.
// It is +Inf if more failed after than stray failures explain.
func (r *Run) Rise(before, after []float64) float64 {
	var change stats.Moments
	known := 0
	for k, v := range before {
		if num.Finite(v) {
			known++
			change.Add(after[k] - v)
		}
	}
	if change.N == 0 || known-change.N > r.Failures.Tolerated(known) || !num.Finite(change.Mean) {
		return math.Inf(1)
	}
	return change.Mean
}
