package core

import (
	"fmt"
	"math"
	"slices"
)

const (
	// startTries is how many seeds must fail at the start before the run gives up.
	startTries = 6
	// scoutTries is the most seeds on which a new point is tried one by one.
	scoutTries = 3
)

// A failureLog tells failures that strike anywhere from those that mark a bad point.
type failureLog struct {
	anyValue bool
	// dropped counts seeds left out because they failed at a usable point.
	dropped int
	// tried counts evaluations at usable points, on seeds that work elsewhere,
	// and stray those of them that failed.
	tried, stray int
}

// note records values of a point known to be usable.
func (l *failureLog) note(tried, failed int) {
	l.tried += tried
	l.stray += failed
}

// tolerated is how many of n evaluations may fail at a point that is as good as any other.
func (l *failureLog) tolerated(n int) int {
	if l.stray == 0 {
		return 0
	}
	expected := float64(n) * float64(l.stray) / float64(l.tried)
	return min(n/2, int(expected+3*math.Sqrt(expected)+0.5))
}

// wary reports whether to look before spending many calls, since each failure may be a long time-out.
func (r *run) wary() bool { return r.state.Failures+r.rejected > 0 || !r.failures.anyValue }

// freshValues evaluates x on new seeds until n have worked, and returns those.
// It returns fewer if most seeds fail, and stops a run that has never seen a value.
func (r *run) freshValues(account *int, x []float64, n int) (seeds []int64, values []float64) {
	failed := 0
	for len(seeds) < n && failed < startTries+3*len(seeds) {
		count := n - len(seeds)
		if len(seeds) == 0 && r.wary() {
			count = 1
		}
		if !r.failures.anyValue && failed > 0 && r.left() == 0 {
			break
		}
		drawn := r.draw(count)
		for k, v := range r.evaluate(account, at(x), drawn) {
			if finite(v) {
				seeds, values = append(seeds, drawn[k]), append(values, v)
			} else {
				failed++
			}
		}
	}
	if !r.failures.anyValue {
		stop(endNoStart)
	}
	if len(seeds) > 0 {
		r.failures.dropped += failed
	}
	return seeds, values
}

// scouted is evaluate, except that a wary run first tries each point on single
// seeds. A point that fails there costs no more calls, and all its values are NaN.
func (r *run) scouted(account *int, points []Point, seeds []int64) []float64 {
	if !r.wary() {
		return r.evaluate(account, points, seeds)
	}
	return r.scoutFirst(account, points, seeds)
}

// scoutFirst is scouted as a wary run does it.
func (r *run) scoutFirst(account *int, points []Point, seeds []int64) []float64 {
	n := len(seeds)
	if n <= 1 {
		return r.evaluate(account, points, seeds)
	}
	r.need(len(points) * n)
	values := filled(len(points)*n, math.NaN())
	fill := func(rows []int, from, to int) {
		chosen := make([]Point, len(rows))
		for i, row := range rows {
			chosen[i] = points[row]
		}
		got := r.evaluate(account, chosen, seeds[from:to])
		for i, row := range rows {
			copy(values[row*n+from:row*n+to], got[i*(to-from):])
		}
	}
	pending := make([]int, len(points))
	for i := range pending {
		pending[i] = i
	}
	for k := 0; k < min(scoutTries, 1+r.failures.tolerated(n)) && len(pending) > 0; k++ {
		fill(pending, k, k+1)
		failed := func(row int) bool { return !finite(values[row*n+k]) }
		fill(slices.DeleteFunc(slices.Clone(pending), failed), k+1, n)
		pending = slices.DeleteFunc(pending, func(row int) bool { return !failed(row) })
	}
	return values
}

// rise is the mean of after − before over the seeds that worked at both points.
// It is +Inf if more failed after than stray failures explain.
func (r *run) rise(before, after []float64) float64 {
	var change moments
	known := 0
	for k, v := range before {
		if finite(v) {
			known++
			change.add(after[k] - v)
		}
	}
	if change.n == 0 || known-change.n > r.failures.tolerated(known) || !finite(change.mean) {
		return math.Inf(1)
	}
	return change.mean
}

func (r *run) failureWarnings(status Status) []string {
	if r.failures.dropped == 0 || status == StatusFailed {
		return nil
	}
	return []string{fmt.Sprintf("The search dropped %s on which the simulator failed at points where other seeds work, "+
		"so the result and its estimate leave such seeds out. "+
		"If they are the hard cases, make the simulator return a number for them.",
		plural(r.failures.dropped, "seed"))}
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
