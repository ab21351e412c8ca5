package check

import (
	"context"
	"math"
	"time"

	"asqn/core"
)

// A call is one evaluation. Its value is NaN if it failed.
type call struct {
	x     []float64
	seed  int64
	value float64
}

func (c call) failed() bool { return math.IsNaN(c.value) }

// same treats two failures as one outcome.
func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// A recorder makes calls and keeps them. After an error every call fails at once,
// so the checks need not test for one at each step.
type recorder struct {
	ctx     context.Context
	process process
	began   time.Time

	calls   []call
	failure string
	// perCall is the mean time of a call in the longest batch, which hides the most overhead.
	perCall      time.Duration
	longestBatch int
	err          error
}

func (r *recorder) callsLeft() int { return maxCalls - len(r.calls) }

func (r *recorder) evaluate(x []float64, seeds ...int64) []call {
	var values []float64
	if r.err == nil {
		values = r.measured(x, seeds)
	}
	calls := make([]call, len(seeds))
	for i, seed := range seeds {
		calls[i] = call{x: x, seed: seed, value: math.NaN()}
		if r.err == nil && !math.IsInf(values[i], 0) {
			calls[i].value = values[i]
		}
	}
	r.calls = append(r.calls, calls...)
	return calls
}

func (r *recorder) value(x []float64, seed int64) float64 { return r.evaluate(x, seed)[0].value }

func (r *recorder) measured(x []float64, seeds []int64) (values []float64) {
	began := time.Now()
	values, r.err = r.process.Evaluate(r.ctx, []core.Point{{Base: x}}, seeds)
	perCall := time.Since(began) / time.Duration(len(seeds))
	if len(seeds) > r.longestBatch || len(seeds) == r.longestBatch && perCall < r.perCall {
		r.perCall, r.longestBatch = perCall, len(seeds)
	}
	if r.failure == "" {
		r.failure = r.process.firstFailure()
	}
	return values
}

// values returns the values of the calls that worked.
func (r *recorder) values() []float64 { return valuesOf(r.calls) }

func valuesOf(calls []call) []float64 {
	var values []float64
	for _, call := range calls {
		if !call.failed() {
			values = append(values, call.value)
		}
	}
	return values
}
