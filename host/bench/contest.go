package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"asqn/core"
	"asqn/host/bench/internal/trial"
)

// A contender is one of asqn's methods in a contest.
type contender struct {
	name   string
	method core.Method
	// halved gives it half of the peers' budget.
	halved bool
	// effort, if set, is the peers' budget in units of d+1 calls.
	effort   int
	parallel int
}

// From manyInputs on, runs are long and differ little, so a contender with an effort makes at most largeRuns.
const manyInputs, largeRuns = 40, 3

var (
	auto       = contender{name: "auto", method: core.Auto}
	autoHalved = contender{name: "auto, half budget", method: core.Auto, halved: true}
	fdNorm     = contender{name: "fd-norm", method: core.FDNorm}
	fdIPQN     = contender{name: "fd-ipqn", method: core.FDIPQN}
)

// A contest is one case with everybody's runs on it.
type contest struct {
	*trial.Subject
	own, peers []entry
	// floor, if set, is the lowest score of the case's other contests.
	floor *float64
}

// compete runs the contenders on each case, and sets the peers' stored runs beside them.
func compete(ctx context.Context, o Options, suite string, cases []trial.Case, seeds int, own ...contender) ([]contest, error) {
	stored, err := loadPeers(suite)
	if err != nil {
		return nil, err
	}
	contests := make([]contest, len(cases))
	for i, c := range cases {
		o.sayf("case %d of %d: %s", i+1, len(cases), c.Name)
		err := trial.With(ctx, c, func(subject *trial.Subject) (err error) {
			contests[i].Subject = subject
			if contests[i].peers, err = peersOf(subject, stored[c.Name]); err != nil {
				return err
			}
			for _, contender := range own {
				e, err := contender.run(ctx, subject, seeds)
				if err != nil {
					return err
				}
				contests[i].own = append(contests[i].own, e)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return contests, nil
}

func (c contender) run(ctx context.Context, subject *trial.Subject, seeds int) (entry, error) {
	e, d := entry{solver: c.name}, len(subject.Problem.Start)
	settings := core.Settings{Method: c.method, Budget: cmp.Or(c.effort*(d+1), subject.Budget), Parallel: c.parallel}
	profiled := settings.Budget == subject.Budget
	if c.halved {
		settings.Budget /= 2
	}
	if c.effort > 0 && d >= manyInputs {
		seeds = min(seeds, largeRuns)
	}
	// Only the search is counted, and not the calls that score its points.
	counted, rounds := subject.OnSlots(max(c.parallel, 1))
	for seed := range uint64(seeds) {
		settings.Seed = seed + 1
		visits, err := counted.Search(ctx, settings)
		if err != nil {
			return e, err
		}
		if !profiled {
			visits = visits[len(visits)-1:]
		}
		outcome, err := subject.Judge(ctx, visits)
		if err != nil {
			return e, err
		}
		e.runs = append(e.runs, outcome)
	}
	e.callsPerRound = float64(rounds.Calls) / float64(max(rounds.Rounds, 1))
	return e, nil
}

func (c contest) entries() []entry { return slices.Concat(c.own, c.peers) }

func byMedian(a, b entry) int { return cmp.Compare(a.median(), b.median()) }

// best returns a solver's entry, for a peer at the sample size that did best on this case.
func (c contest) best(solver string) (entry, bool) { return c.first(solver, byMedian) }

func (c contest) first(solver string, order func(a, b entry) int) (entry, bool) {
	entries := slices.DeleteFunc(c.entries(), func(e entry) bool { return e.solver != solver })
	if len(entries) == 0 {
		return entry{}, false
	}
	return slices.MinFunc(entries, order), true
}

func (c contest) bestPeer() entry { return slices.MinFunc(c.peers, byMedian) }

// matchesBestPeer reports whether a contender's median is no worse than any peer's.
func (c contest) matchesBestPeer(own contender) bool {
	e, _ := c.best(own.name)
	peer := c.bestPeer().median()
	return e.median() <= peer+storedPrecision*math.Abs(peer)
}

// errorOf is how far a score is above the best, or if that is unknown, above the lowest of any run.
func (c contest) errorOf(score float64) float64 {
	if c.Best != nil {
		return score - *c.Best
	}
	return score - c.lowest()
}

func (c contest) lowest() float64 {
	lowest := *cmp.Or(c.floor, &c.StartScore)
	for _, e := range c.entries() {
		for _, run := range e.runs {
			lowest = min(lowest, run.Score)
		}
	}
	return lowest
}

// solverNames lists the solvers of the contests, asqn's first.
func solverNames(contests []contest) (names []string) {
	for _, c := range contests {
		for _, e := range c.entries() {
			if !slices.Contains(names, e.solver) {
				names = append(names, e.solver)
			}
		}
	}
	return names
}

// writeNumbers stores every entry's median, and each of asqn's runs.
func (r *Report) writeNumbers(contests []contest) error {
	return errors.Join(r.writeCSV(mediansTable("medians", contests)), r.writeCSV(runsTable(contests)))
}

func mediansTable(name string, contests []contest) *Table {
	t := &Table{Name: name, Columns: []string{"case", "solver", "samples", "runs", "median_score", "median_error", "variant"}}
	for _, c := range contests {
		for _, e := range c.entries() {
			t.add(c.Name, e.solver, e.samples, len(e.runs), exact(e.median()), c.errorOf(e.median()), e.variant)
		}
	}
	return t
}

func runsTable(contests []contest) *Table {
	t := &Table{Name: "runs", Columns: []string{"case", "solver", "seed", "score", "error"}}
	for _, tolerance := range trial.Tolerances {
		t.Columns = append(t.Columns, "solved_"+power(tolerance))
	}
	for _, c := range contests {
		for _, e := range c.own {
			for i, run := range e.runs {
				row := []any{c.Name, e.solver, i + 1, exact(run.Score), c.errorOf(run.Score)}
				for _, calls := range run.SolvedAt {
					row = append(row, calls)
				}
				t.add(row...)
			}
		}
	}
	return t
}

func exact(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// power writes a power of ten, as in 1e-3.
func power(v float64) string { return fmt.Sprintf("1e%.0f", math.Log10(v)) }

// everyNth keeps the first case and each nth after it.
func everyNth(cases []trial.Case, n int) (kept []trial.Case) {
	for chunk := range slices.Chunk(cases, n) {
		kept = append(kept, chunk[0])
	}
	return kept
}
