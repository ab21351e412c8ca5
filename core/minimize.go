package core

import (
	"context"
	"errors"
	"math"

	"asqn/core/internal/auto"
	"asqn/core/internal/driver"
	"asqn/core/internal/explain"
	"asqn/core/internal/lattice"
	"asqn/core/internal/paper"
	"asqn/core/internal/quantity"
	"asqn/core/internal/reason"
	"asqn/core/internal/verify"
	"asqn/core/internal/verify/poll"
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
	var account explain.Account
	given := problem.Start
	if problem, settings, err = admitted(problem, settings, &account); err != nil {
		return Result{}, err
	}
	run := newRun(ctx, oracle, problem, settings)
	q := problem.question(settings.Confidence)
	grid, _ := problem.lattice() // admitted has checked it.
	outcome := search(run, q, grid, settings, &account)
	run.ReportPoint()
	final := estimate(run, q, grid, settings, &account)
	account.Endless(run, outcome.Endless, problem.name)
	var judged verify.Judgement
	if !q.IsPlain() {
		judged = verify.Judge(run, q, final, outcome.Known.Limits, given)
		if account.Judgement(q, judged); grid == nil {
			account.ConstrainedProspect(run, outcome.Outlook, judged)
		}
	} else if grid == nil {
		account.Inputs(outcome, problem.name)
		account.Prospect(run, outcome.Outlook, final)
	}
	run.ReportPoint()
	account.DroppedSeeds(run.Failures.Dropped)
	result := Result{
		Checkpoint: checkpointOf(run.State()), Status: Status(account.Status), Message: account.Message,
		Estimate: (*Estimate)(final.Value), Improvement: (*Estimate)(final.Gain), Notes: account.Notes, Warnings: account.Warnings,
	}
	result.Hints, result.Verdict, result.MoreCalls = outcome.Hints, Verdict(final.Verdict()), MoreCalls(account.MoreCalls)
	switch {
	case !q.IsPlain():
		result.take(judged)
	case final.AtResult != nil:
		result.Outputs = assessmentOf(q.Assess(result.X, final.AtResult)).Outputs
	case problem.Outputs != nil:
		result.Outputs = []*Estimate{result.Estimate}
	}
	result.takeOptima(outcome.Starts.Optima)
	if grid != nil && run.Dim() > 0 {
		result.takeRanking(outcome)
	}
	return result, run.Err()
}

// estimate makes the final estimate, if one is wanted and the run can still evaluate.
func estimate(run *driver.Run, q quantity.Question, grid *lattice.Lattice, s Settings, account *explain.Account) verify.Final {
	if status := Status(account.Status); status == StatusFailed || status == StatusInterrupted || s.Validate <= 0 {
		return verify.Final{}
	}
	final, cut := verify.Estimate(run, grid == nil)
	if cut != reason.None {
		account.End(cut, run.Err())
	} else if q.IsPlain() {
		if s.Method == Auto {
			final = final.PreferStart(run)
		}
		account.Final(final, s.Method == Auto)
	}
	return final
}

var paperMethods = map[Method]func(*driver.Run, paper.Options) paper.Outcome{
	FDNorm: paper.FDNorm, FDIPQN: paper.FDIPQN, FDSG: paper.FDSG,
}

// search runs the method that the settings name, and words its outcome. It returns only that of auto.
func search(run *driver.Run, q quantity.Question, grid *lattice.Lattice, s Settings, account *explain.Account) auto.Outcome {
	if run.Dim() == 0 {
		why := driver.UntilStopped(func() reason.Reason {
			run.FreshValues(driver.Diagnosis, run.X(), 1)
			return reason.Fixed
		})
		account.End(why, run.Err())
		return auto.Outcome{}
	}
	if method, found := paperMethods[s.Method]; found {
		options := paper.Options{Samples: s.Samples, Memory: s.Memory, Theta: s.Theta, FDStep: s.FDStep, Step: s.Step}
		account.Paper(run, string(s.Method), method(run, options))
		outlook := auto.Outlook{Left: math.NaN()}
		if Status(account.Status) == StatusConverged {
			outlook.Left, outlook.Confirmed = 0, poll.Confirms(run)
		}
		return auto.Outcome{Outlook: outlook}
	}
	options := auto.Options{FDStep: s.FDStep}
	options.Samples, options.Memory, options.Theta = s.Samples, s.Memory, s.Theta
	options.Starts, options.Confidence, options.Question = s.Starts, s.Confidence, q
	if options.Lattice = grid; s.From != nil {
		options.Continued, options.Hints = s.From.Samples > 0, s.From.Hints
	}
	outcome := auto.Minimize(run, options)
	switch {
	case grid != nil:
		account.Discrete(run, outcome)
	case q.IsPlain():
		account.Auto(run, outcome)
	default:
		account.Constrained(run, outcome)
	}
	account.Starts(run, outcome.Starts)
	return outcome
}
