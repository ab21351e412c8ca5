package run

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"mvdan.cc/sh/v3/syntax"

	"asqn/core"
	"asqn/host/internal/grid"
	"asqn/host/internal/journal"
	"asqn/host/internal/report"
	"asqn/host/internal/runfolder"
	"asqn/host/internal/study"
)

// lastMeanTime is what an interrupted run may spend on the exact mean at its point.
const lastMeanTime = 400 * time.Millisecond

func (ss *session) blankResult() runfolder.Result {
	return runfolder.Result{
		Format: runfolder.ResultFormat, Method: ss.study.Method, Seed: ss.study.Seed, Budget: ss.study.Budget,
		Names: []string{}, X: []float64{}, Warnings: []string{}, Notes: []string{}, Seconds: ss.seconds(),
	}
}

func (ss *session) resultWithoutSearch(cause error) runfolder.Result {
	result := ss.blankResult()
	result.Status, result.Message = core.StatusFailed, "The run could not start: "+cause.Error()
	if errors.Is(cause, context.Canceled) {
		result.Status, result.Message = core.StatusInterrupted, "The run was interrupted before the simulator had started."
	}
	return result
}

func (ss *session) result(ctx context.Context, outcome core.Result, leg journal.Leg) runfolder.Result {
	problem, result := ss.sim.Problem, ss.blankResult()
	result.Status, result.Message = outcome.Status, outcome.Message
	result.Names, result.X, result.Maximize, result.Budget = problem.Names, outcome.X, problem.Maximize, leg.Budget
	result.Estimate, result.Improvement = outcome.Estimate, outcome.Improvement
	result.Evaluations, result.Calls, result.Failures = outcome.Calls.Total(), outcome.Calls, outcome.Failures
	result.Iterations, result.Samples = outcome.Iterations, outcome.Samples
	result.Warnings = append(result.Warnings, slices.Concat(leg.Notices, outcome.Warnings)...)
	result.Notes = append(result.Notes, outcome.Notes...)
	for i, x := range outcome.X {
		if x == problem.Lower[i] {
			result.AtLower = append(result.AtLower, problem.Names[i])
		}
		if x == problem.Upper[i] {
			result.AtUpper = append(result.AtUpper, problem.Names[i])
		}
	}
	if best := ss.sim.Best; best != nil && !grid.Failed(*best) {
		result.BestKnown = best
	}
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.Background(), lastMeanTime)
		defer cancel()
	}
	if mean := ss.exactMean(ctx, outcome.X); !grid.Failed(mean) {
		result.TrueValue = &mean
	}
	result.FirstFailure = ss.journal.FirstFailure()
	if first := result.FirstFailure; first != nil && result.Status == core.StatusFailed && result.Failures == result.Evaluations {
		result.Message += " The first failure: " + first.Message
	}
	return result
}

// exactMean is NaN if the simulator has none.
func (ss *session) exactMean(ctx context.Context, x []float64) float64 {
	if !ss.sim.HasExpected {
		return math.NaN()
	}
	if !slices.Equal(x, ss.trueAt) || math.IsNaN(ss.trueValue) {
		ss.trueAt, ss.trueValue = x, ss.sim.Pool.Expected(ctx, x)
	}
	return ss.trueValue
}

// publish adds what depends on the folder's place, and writes result.json and the report.
// The user gets the result even if they cannot be written.
func (ss *session) publish(result runfolder.Result) runfolder.Result {
	result.Folder = ss.folder.Dir
	if first := result.FirstFailure; first != nil {
		failure := *first
		failure.Command = fmt.Sprintf("asqn eval %s --x=%s --seeds %d",
			shellWord(ss.folder.Path(runfolder.StudyFile)), study.FormatList(first.X), first.Seed)
		result.FirstFailure = &failure
	}
	err := ss.folder.WriteResult(result)
	if err == nil {
		err = report.Write(ss.folder)
	}
	if err != nil {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"The run folder is incomplete (%v). Mend that, and `asqn resume` writes the missing files.", err))
	}
	return result
}

func shellWord(text string) string {
	if quoted, err := syntax.Quote(text, syntax.LangBash); err == nil {
		return quoted
	}
	return text
}
