package core

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	// maxRequest bounds the values in one request, and so the memory on both sides of the oracle.
	maxRequest = 1 << 18
	// validationTimeShare is the most of the time that is kept for the final estimate.
	validationTimeShare = 0.15
)

// A run is the driver that all methods share. It alone calls the oracle: it
// counts, enforces the budget and the deadline, and hands out seeds. Methods see
// a minimisation, in the frame's coordinates, in which every failed value is NaN.
type run struct {
	ctx      context.Context
	oracle   Oracle
	settings Settings
	frame    frame
	// box and x are the bounds and the current point in the frame.
	box box
	x   []float64
	// Methods see each value divided by unit, which is negative when maximising.
	unit float64
	// Values above ceiling are penalties, and seen as failures. rejected counts both.
	ceiling  float64
	rejected int
	// reserved calls are kept back from the search for now.
	reserved int

	state    Checkpoint
	estimate float64
	observed []float64

	seeds    seedList
	nextSeed int
	failures failureLog

	began      time.Time
	callsThen  int
	validating bool
}

func newRun(ctx context.Context, oracle Oracle, p Problem, s Settings) *run {
	r := &run{
		ctx: ctx, oracle: oracle, settings: s, frame: newFrame(p, s.Method), unit: 1, ceiling: math.Inf(1),
		state: Checkpoint{X: p.Start}, estimate: math.NaN(), seeds: newSeedList(s.Seed), began: time.Now(),
	}
	if p.Maximize {
		r.unit = -1
	}
	if s.From != nil {
		r.state = *s.From
		r.state.Hints = nil
	}
	r.state.X = slices.Clone(r.state.X)
	r.enterFrame()
	r.callsThen = r.state.Calls.Total()
	r.nextSeed = r.callsThen
	return r
}

func (r *run) enterFrame() {
	r.x = r.frame.inner(r.state.X)
	r.box = box{r.frame.inner(r.frame.outer.lower), r.frame.inner(r.frame.outer.upper)}
}

// left is the number of calls that the search may still make.
func (r *run) left() int {
	return r.settings.Budget - 2*r.settings.Validate - r.reserved - r.state.Calls.Total()
}

// spent is the number of calls made since the run began, or was continued.
func (r *run) spent() int { return r.state.Calls.Total() - r.callsThen }

// need stops the search unless it can afford so many calls.
func (r *run) need(calls int) {
	if calls > r.left() {
		stop(endBudget)
	}
}

// draw returns n seeds that the run has not used. The caller must evaluate each,
// so that a continued run can start its seeds at the number of calls made.
func (r *run) draw(n int) []int64 {
	r.need(n)
	seeds := make([]int64, n)
	for i := range seeds {
		seeds[i] = r.seeds.at(r.nextSeed + i)
	}
	r.nextSeed += n
	return seeds
}

// evaluate returns the value of points[i] on seeds[k] at i*len(seeds)+k, and adds the calls to the account.
func (r *run) evaluate(account *int, points []Point, seeds []int64) []float64 {
	total := len(points) * len(seeds)
	if total == 0 {
		return nil
	}
	r.need(total)
	points = r.frame.points(points)
	if total <= maxRequest {
		return r.request(account, points, seeds)
	}
	values := make([]float64, 0, total)
	for part := range slices.Chunk(points, max(1, maxRequest/len(seeds))) {
		values = append(values, r.request(account, part, seeds)...)
	}
	return values
}

// request calls the oracle on points in the problem's own coordinates.
func (r *run) request(account *int, points []Point, seeds []int64) []float64 {
	ctx := r.ctx
	if !r.settings.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, r.cutoff())
		defer cancel()
	}
	var values []float64
	err := ctx.Err()
	if err == nil {
		values, err = r.oracle.Evaluate(ctx, points, seeds)
	}
	if want := len(points) * len(seeds); err == nil && len(values) != want {
		err = fmt.Errorf("the oracle returned %d values for %d evaluations", len(values), want)
	}
	switch {
	case err == nil:
	case r.ctx.Err() != nil:
		stop(endInterrupted)
	case ctx.Err() != nil:
		stop(endTime)
	default:
		stop(ending{StatusFailed, "The run cannot go on: " + err.Error(), err})
	}
	*account += len(values)
	for i, v := range values {
		if finite(v) {
			r.failures.anyValue = true
		} else {
			r.state.Failures++
		}
		if values[i] = v / r.unit; !finite(values[i]) || values[i] > r.ceiling {
			values[i] = math.NaN()
			r.rejected++
		}
	}
	return values
}

// cutoff is when the current request must end: for the search, early enough to
// make the final estimate at half the pace seen so far.
func (r *run) cutoff() time.Time {
	if r.validating || r.settings.Validate == 0 {
		return r.settings.Deadline
	}
	reserve := validationTimeShare * float64(r.settings.Deadline.Sub(r.began))
	if calls := r.spent(); calls > 0 {
		reserve = min(reserve, 2*float64(time.Since(r.began))/float64(calls)*float64(2*r.settings.Validate))
	}
	return r.settings.Deadline.Add(-time.Duration(max(reserve, 0)))
}

// advance ends an iteration at x, which the run keeps. The estimate may be NaN.
func (r *run) advance(x []float64, estimate float64, samples int) {
	if !allFinite(x) {
		stop(endOverflow)
	}
	r.moveTo(x, estimate)
	r.state.Samples = samples
	r.state.Iterations++
	r.observe()
}

func (r *run) moveTo(x []float64, estimate float64) {
	r.x, r.state.X, r.estimate = x, r.frame.full(x), estimate*r.unit
}

func (r *run) observe() {
	r.observed = r.state.X
	if r.settings.Observe == nil {
		return
	}
	event := Event{Checkpoint: r.state, Estimate: r.estimate}
	event.X, event.Hints = slices.Clone(event.X), nil
	r.settings.Observe(event)
}
