package bench

import (
	"context"
	"errors"
	"slices"

	"asqn/host/bench/internal/trial"
)

func init() {
	register(Suite{Name: "models", Summary: "the bundled stochastic models, against the peers", Run: runModels})
}

func runModels(ctx context.Context, o Options, r *Report) error {
	contests, err := compete(ctx, o, r.Suite, o.models(), o.seeds(31), auto, autoHalved, fdNorm)
	if err != nil {
		return err
	}
	tuning := slices.DeleteFunc(slices.Clone(contests), func(c contest) bool { return c.HeldOut })
	r.addModelTable("tuning", "Models that auto was tuned on", tuning)
	if !o.TuningOnly {
		r.addModelTable("held-out", "Models held out of tuning", contests[len(tuning):])
	}
	r.addPeerTable(contests)
	r.addModelTargets(contests)
	return errors.Join(r.writeNumbers(contests), r.figure("models", dataProfiles(contests, 1e-2, 1e-3)))
}

// models returns the models that the options ask for, the held-out ones last.
func (o Options) models() []trial.Case {
	cases := slices.DeleteFunc(trial.Models(), func(c trial.Case) bool { return o.TuningOnly && c.HeldOut })
	if o.Quick {
		return everyNth(cases, 6)
	}
	return cases
}

func (r *Report) addModelTable(name, title string, contests []contest) {
	t := r.table(name, title+": median error after 500(d+1) calls",
		"model", "d", "start", fdNorm.name, auto.name, autoHalved.name, "best peer", "which", "verdict")
	for _, c := range contests {
		verdict := "behind"
		if c.matchesBestPeer(auto) {
			verdict = "level or ahead"
		}
		t.add(c.Name, len(c.Problem.Start), c.errorOf(c.StartScore), c.medianError(fdNorm.name), c.medianError(auto.name),
			c.medianError(autoHalved.name), c.errorOf(c.bestPeer().median()), c.bestPeer().label(), verdict)
	}
}

func (r *Report) addPeerTable(contests []contest) {
	peers := solverNames(contests)[len(contests[0].own):]
	t := r.table("peers", "Each peer's median error at its best sample size", append([]string{"model"}, peers...)...)
	for _, c := range contests {
		row := []any{c.Name}
		for _, peer := range peers {
			row = append(row, c.medianError(peer))
		}
		t.add(row...)
	}
}

// medianError is a table's cell for a solver, which may not have run.
func (c contest) medianError(solver string) any {
	e, found := c.best(solver)
	if !found {
		return "-"
	}
	return c.errorOf(e.median())
}

func (r *Report) addModelTargets(contests []contest) {
	var level, levelInHalf, worse, worseRuns, runs int
	for _, c := range contests {
		if c.matchesBestPeer(auto) {
			level++
		}
		if c.matchesBestPeer(autoHalved) {
			levelInHalf++
		}
		own, _ := c.best(auto.name)
		if own.median() > c.StartScore {
			worse++
		}
		for _, run := range own.runs {
			if runs++; run.Score > c.StartScore {
				worseRuns++
			}
		}
	}
	r.target("auto's median error is no larger than the best peer's on nine models in ten", 10*level >= 9*len(contests),
		"%d of %d (%d in half the calls)", level, len(contests), levelInHalf)
	r.target("on no model is it larger than the start's", worse == 0,
		"%d models (%d of %d single runs)", worse, worseRuns, runs)
}
