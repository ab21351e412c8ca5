package trial

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"asqn/core"
	"asqn/host/internal/target"
)

// A Subject is a case with its simulator running.
type Subject struct {
	Case
	Problem core.Problem
	// StartScore is the score of the start, and Best the best score if it is known.
	StartScore float64
	Best       *float64

	simulator *target.Simulator
	oracle    core.Oracle
}

// Sign turns the simulator's values into a minimisation, and back.
func (s *Subject) Sign() float64 {
	if s.Problem.Maximize {
		return -1
	}
	return 1
}

// Means gives each point's mean over seeds, as a minimisation. It is not finite
// if an evaluation failed.
func (s *Subject) Means(ctx context.Context, xs [][]float64, seeds []int64) ([]float64, error) {
	points := make([]core.Point, len(xs))
	for i, x := range xs {
		points[i].Base = x
	}
	values, err := s.oracle.Evaluate(ctx, points, seeds)
	if err != nil {
		return nil, err
	}
	means := make([]float64, len(xs))
	for i := range means {
		means[i] = s.Sign() * stat.Mean(values[i*len(seeds):(i+1)*len(seeds)], nil)
	}
	return means, nil
}

// Minimize runs one of asqn's methods, by default on the case's budget. It returns
// the points on the way, of which the last is the result's.
func (s *Subject) Minimize(ctx context.Context, settings core.Settings) (core.Result, []Visit, error) {
	var visits []Visit
	settings.Budget = cmp.Or(settings.Budget, s.Budget)
	settings.Observe = func(event core.Event) { visits = append(visits, Visit{Calls: event.Calls.Total(), X: event.X}) }
	result, err := core.Minimize(ctx, s.oracle, s.Problem, settings)
	if err == nil && result.Status == core.StatusFailed {
		err = fmt.Errorf("%s: %s", s.Name, result.Message)
	}
	return result, visits, cmp.Or(ctx.Err(), err)
}

// Search is Minimize without a final estimate, so that like a peer it searches
// with its whole budget.
func (s *Subject) Search(ctx context.Context, settings core.Settings) ([]Visit, error) {
	settings.Validate = -1
	_, visits, err := s.Minimize(ctx, settings)
	return visits, err
}
