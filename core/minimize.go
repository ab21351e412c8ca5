package core

import (
	"context"
	"errors"
	"slices"
)

// Minimize searches for the point with the best mean, then estimates that mean,
// and the gain over the start, on seeds that the search never saw.
//
// A bad problem or setting gives a zero Result and an error, before any
// evaluation. An error from the oracle is returned with a Result of
// [StatusFailed] at the current point. All other endings have a nil error:
// cancelling ctx gives [StatusInterrupted], and a start that cannot be evaluated
// gives [StatusFailed].
func Minimize(ctx context.Context, oracle Oracle, problem Problem, settings Settings) (Result, error) {
	if oracle == nil {
		return Result{}, errors.New("the oracle is nil: pass one, such as a Func")
	}
	if err := problem.check(); err != nil {
		return Result{}, err
	}
	settings, err := settings.resolved(problem)
	if err != nil {
		return Result{}, err
	}
	r := newRun(ctx, oracle, problem, settings)
	r.observe()
	method := r.newMethod()
	end := untilStopped(method.search)
	result := Result{Status: end.status, Message: end.message}
	method.explain(&result)
	if !slices.Equal(r.state.X, r.observed) {
		r.observe()
	}
	if end.status != StatusFailed && end.status != StatusInterrupted {
		if cut := r.validate(&result); cut.status != "" {
			end, result.Status, result.Message = cut, cut.status, cut.message
		}
	}
	result.Warnings = append(result.Warnings, r.failureWarnings(end.status)...)
	result.Checkpoint = r.state
	return result, end.err
}

// A method moves the run's point. It asks the run for values, and the run stops
// it when the budget or the time is spent.
type method interface {
	// search returns only if the method itself sees no way or no need to go on.
	search() ending
	// explain adds what the method found out, however the search ended.
	explain(*Result)
}

func (r *run) newMethod() method {
	switch {
	case len(r.x) == 0:
		return fixedPoint{r}
	case r.settings.Method == Auto:
		return newAuto(r)
	case r.settings.Method == FDSG:
		return newStochasticGradient(r)
	default:
		return newQuasiNewton(r)
	}
}

// fixedPoint is the method for a problem whose bounds leave no choice.
type fixedPoint struct{ *run }

func (f fixedPoint) search() ending {
	f.freshValues(&f.state.Calls.Diagnosis, f.x, 1)
	return ending{status: StatusConverged, message: "The bounds fix every input, so there is nothing to search."}
}

func (fixedPoint) explain(*Result) {}
