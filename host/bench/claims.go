package bench

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"asqn/core"
	"asqn/host/bench/internal/trial"
)

func init() {
	register(Suite{Name: "claims", Summary: "how often each claim of a result is true, on random problems", Run: runClaims})
}

// A run that leaves over unfinishedShare of the start's gap is unfinished,
// and one that leaves under solvedShare has solved its problem.
const unfinishedShare, solvedShare = 0.05, 1e-4

// Each problem is also run on shortEffort calls an input, which is too few for a check.
const shortEffort = 50

// A claimedRun is a result on a problem with a known optimum, beside the truth.
type claimedRun struct {
	core.Result
	name string
	// kinds are those of the problem's shape, its noise and its inputs.
	kinds []string
	// mean is exact, in the simulator's own sign. gain is over the start, and left is what the optimum would add.
	mean, gain, left float64
}

func (c claimedRun) share() float64   { return c.left / (c.gain + c.left) }
func (c claimedRun) unfinished() bool { return !(c.share() <= unfinishedShare) }
func (c claimedRun) solved() bool     { return c.share() < solvedShare }

func (c claimedRun) saysFinished() bool {
	return c.MoreCalls == core.MoreCallsUnlikely || c.Status == core.StatusConverged
}

func (c claimedRun) falselyFinished() bool { return c.unfinished() && c.saysFinished() }

func newClaimedRun(ctx context.Context, subject *trial.Subject, result core.Result) (claimedRun, error) {
	score, err := subject.Score(ctx, result.X)
	kinds := strings.Split(subject.Problem.Outputs[0], "_")
	for _, name := range subject.Problem.Names {
		kinds = append(kinds, strings.TrimRight(name, "0123456789"))
	}
	return claimedRun{result, subject.Name, kinds, subject.Sign() * score, subject.StartScore - score, score - *subject.Best}, err
}

func runClaims(ctx context.Context, o Options, r *Report) error {
	var runs, shortRuns []claimedRun
	err := o.forRandomProblems(ctx, "assorted", func(subject *trial.Subject, result core.Result) error {
		run, err := newClaimedRun(ctx, subject, result)
		if err != nil {
			return err
		}
		runs = append(runs, run)
		short := core.Settings{Seed: uint64(len(runs)), Budget: shortEffort * (len(result.X) + 1), Validate: -1}
		if result, _, err = subject.Minimize(ctx, short); err != nil {
			return err
		}
		run, err = newClaimedRun(ctx, subject, result)
		shortRuns = append(shortRuns, run)
		return err
	})
	if err != nil {
		return err
	}
	r.claimsTable(runs)
	r.kindsTable(runs)
	r.shortRunsTable(shortRuns)
	if err := r.writeCSV(claimedRunsTable(runs)); err != nil {
		return err
	}
	unfinished, claimed := tallyOf(runs, claimedRun.unfinished), tallyOf(runs, claimedRun.falselyFinished)
	honest := tallyOf(only(runs, claimedRun.solved), claimedRun.saysFinished)
	r.target("at most 2% of runs leave over 5% of the start's gap", unfinished.percent() <= 2, "%s", unfinished.withPercent())
	r.target("at most 0.5% do so and say unlikely or converged", claimed.percent() <= 0.5, "%s", claimed.withPercent())
	r.target("at least 75% of those that leave under 1e-4 of it say so", honest.percent() >= 75, "%s", honest.withPercent())
	if err := claimsOnPureNoise(ctx, o, r); err != nil {
		return err
	}
	return claimsOnModels(ctx, o, r)
}

// forRandomProblems runs auto once on each problem of a family, on its defaults.
func (o Options) forRandomProblems(ctx context.Context, family string, use func(*trial.Subject, core.Result) error) error {
	count := trial.ProblemsPerSeed
	if o.Quick {
		count = 6
	}
	for seed := 1; seed <= o.seeds(2); seed++ {
		o.sayf("%s, seed %d", family, seed)
		for i, c := range trial.Random(family, seed, count) {
			err := trial.With(ctx, c, func(subject *trial.Subject) error {
				result, _, err := subject.Minimize(ctx, core.Settings{Seed: uint64(seed*count + i)})
				if err != nil {
					return err
				}
				return use(subject, result)
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Report) claimsTable(runs []claimedRun) {
	t := r.table("claims", fmt.Sprintf("The claims of %d runs on random problems with one valley", len(runs)),
		"claim", "is true if", "true")
	add := func(claim, meaning string, made, holds func(claimedRun) bool) {
		t.add(claim, meaning, tallyOf(only(runs, made), holds).withPercent())
	}
	saying := func(m core.MoreCalls) func(claimedRun) bool {
		return func(c claimedRun) bool { return c.MoreCalls == m }
	}
	littleLeft := func(c claimedRun) bool { return c.left < 0.01*c.gain }
	add("verdict better", "the result beats the start", func(c claimedRun) bool { return c.Verdict == core.VerdictBetter },
		func(c claimedRun) bool { return c.gain > 0 })
	add("converged", "under 1% of the gain is left", func(c claimedRun) bool { return c.Status == core.StatusConverged }, littleLeft)
	add("more_calls unlikely", "under 1% of the gain is left", saying(core.MoreCallsUnlikely), littleLeft)
	add("more_calls some", "1% to 10% is left", saying(core.MoreCallsSome),
		func(c claimedRun) bool { return !littleLeft(c) && c.left <= 0.1*c.gain })
	add("more_calls likely", "over 10% is left", saying(core.MoreCallsLikely),
		func(c claimedRun) bool { return c.left > 0.1*c.gain })
	add("the 95% interval", "it holds the mean", func(c claimedRun) bool { return c.Estimate != nil },
		func(c claimedRun) bool { return holds(c.Estimate, c.mean) })
}

func (r *Report) kindsTable(runs []claimedRun) {
	t := r.table("kinds", "By kind of shape, noise and input", "kind", "leave over 5%", "and say finished",
		"solved ones that say so")
	var kinds []string
	for _, c := range runs {
		kinds = append(kinds, c.kinds...)
	}
	for _, kind := range slices.Compact(slices.Sorted(slices.Values(kinds))) {
		some := only(runs, func(c claimedRun) bool { return slices.Contains(c.kinds, kind) })
		t.add(kind, tallyOf(some, claimedRun.unfinished).withPercent(), tallyOf(some, claimedRun.falselyFinished).withPercent(),
			tallyOf(only(some, claimedRun.solved), claimedRun.saysFinished).withPercent())
	}
}

func (r *Report) shortRunsTable(runs []claimedRun) {
	t := r.table("short", fmt.Sprintf("The same problems at %d calls an input", shortEffort), "leave over 5%", "and say finished")
	t.add(tallyOf(runs, claimedRun.unfinished).withPercent(), tallyOf(runs, claimedRun.falselyFinished).withPercent())
}

func claimedRunsTable(runs []claimedRun) *Table {
	t := &Table{Name: "runs", Columns: []string{"problem", "kinds", "calls", "status", "verdict", "more_calls", "share_left"}}
	for _, c := range runs {
		t.add(c.name, strings.Join(c.kinds, " "), c.Calls.Total(), c.Status, c.Verdict, c.MoreCalls, c.share())
	}
	return t
}

func only(runs []claimedRun, test func(claimedRun) bool) []claimedRun {
	return slices.DeleteFunc(slices.Clone(runs), func(c claimedRun) bool { return !test(c) })
}
