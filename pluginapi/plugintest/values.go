package plugintest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"asqn/pluginapi"
)

// seeds holds both ends of the range.
var seeds = []int64{1, 2, 3, 77, 65_536, 123_456_789, 1 << 30, 1<<31 - 1}

// A call is one evaluation with its outcome.
type call struct {
	x     []float64
	seed  int64
	value float64
}

// reference evaluates the start and two neighbours in one batch. The neighbours
// travel as a base with one change, like a gradient's probes.
func (s *session) reference() ([]call, error) {
	start := s.problem.Start
	points := []pluginapi.Point{{Base: start}, s.neighbour(0, 0.01), s.neighbour(len(start)-1, 0.03)}
	values, messages, err := s.evaluate(points, seeds)
	if err != nil {
		return nil, err
	}
	calls := make([]call, len(values))
	for i, value := range values {
		point := points[i/len(seeds)]
		calls[i] = call{x: slices.Clone(start), seed: seeds[i%len(seeds)], value: value}
		if point.Moved {
			calls[i].x[point.Index] = point.Value
		} else if !finite(value) {
			return nil, fmt.Errorf("the start fails with seed %d: %s", calls[i].seed, cmp.Or(messages[i], fmt.Sprint(value)))
		}
	}
	return calls, nil
}

// neighbour moves a variable by a share of its size, towards its farther bound.
func (s *session) neighbour(i int, share float64) pluginapi.Point {
	x := s.problem.Start[i]
	lower, upper := bounds(s.problem, i)
	step := share * min(cmp.Or(math.Abs(x), 1), upper-lower)
	if upper-x < x-lower {
		step = -step
	}
	return pluginapi.Point{Base: s.problem.Start, Moved: true, Index: i, Value: x + step}
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

func seedsMatter(calls []call) bool {
	return slices.ContainsFunc(calls[:len(seeds)], func(c call) bool { return c.value != calls[0].value })
}

func (s *session) repeatsInAnyOrder(calls []call) error {
	if err := s.repeats(calls, "when called again, in a batch of its own"); err != nil {
		return err
	}
	backwards := slices.Clone(calls)
	slices.Reverse(backwards)
	return s.repeats(backwards, "in another order")
}

func (s *session) repeats(calls []call, when string) error {
	for _, c := range calls {
		values, _, err := s.evaluate([]pluginapi.Point{{Base: c.x}}, []int64{c.seed})
		if err != nil {
			return err
		}
		if values[0] != c.value && (finite(values[0]) || finite(c.value)) {
			return fmt.Errorf("not repeatable: x = %v with seed %d gave %v, but %v %s; "+
				"draw all randomness from pluginapi.Rand(seed), and keep nothing between calls", c.x, c.seed, c.value, values[0], when)
		}
	}
	return nil
}

// agreesWithExpected allows six standard errors, as outputs may be skewed.
func (s *session) agreesWithExpected() error {
	const n = 200
	if !s.hasExpected {
		return nil
	}
	expected, err := s.client.Expected(s.ctx, s.problem.Start)
	if err != nil {
		return s.failure("Expected", err)
	}
	sample := make([]int64, n)
	for i := range sample {
		sample[i] = 1 + int64(i)*10_000_019
	}
	values, _, err := s.evaluate([]pluginapi.Point{{Base: s.problem.Start}}, sample)
	if err != nil {
		return err
	}
	mean, stdError := meanOf(slices.DeleteFunc(values, func(v float64) bool { return !finite(v) }))
	if near := math.Abs(mean-expected) <= 6*stdError+1e-9*math.Abs(mean); !near {
		return fmt.Errorf("at the start, Expected gives %g, but %d seeds give a mean of %g ± %.2g", expected, n, mean, stdError)
	}
	return nil
}

func meanOf(values []float64) (mean, stdError float64) {
	n := float64(len(values))
	for _, value := range values {
		mean += value / n
	}
	for _, value := range values {
		stdError = math.Hypot(stdError, value-mean)
	}
	return mean, stdError / math.Sqrt(n*(n-1))
}
