package bench

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"

	"asqn/host/bench/internal/trial"
)

func init() {
	register(Suite{
		Name: "simopt", Summary: "four of SimOpt's problems, against its solvers; needs --python with simoptlib", Run: runSimOpt,
	})
}

//go:embed peers/simopt_problems.py
var simOptProblems string

const (
	// simOptModel follows simOptProblems in a model file.
	simOptModel = "\nproblem = SimOptProblem(%q)\nx0, lower, simulate = problem.x0, problem.lower, problem.simulate\n"
	// levelShare is the share of the best peer's gain by which a result may fall short and still be level.
	levelShare = 1e-3
)

// simOptCases writes a model file per problem into folder. The budgets are SimOpt's own.
func simOptCases(folder, python string) ([]trial.Case, error) {
	cases := []trial.Case{
		{Name: "CNTNEWS-1", Budget: 1000}, {Name: "MM1-1", Budget: 1000},
		{Name: "SSCONT-1", Budget: 1000}, {Name: "SAN-1", Budget: 10_000},
	}
	for i := range cases {
		c := &cases[i]
		c.Target, c.Python, c.ScoreSeeds = filepath.Join(folder, c.Name+".py"), python, 1000
		if err := os.WriteFile(c.Target, fmt.Appendf([]byte(simOptProblems), simOptModel, c.Name), 0o666); err != nil {
			return nil, err
		}
	}
	return cases, nil
}

func runSimOpt(ctx context.Context, o Options, r *Report) error {
	cases, err := simOptCases(o.Out, o.Python)
	if err != nil {
		return err
	}
	if o.Quick {
		cases = cases[:1]
	}
	contests, err := compete(ctx, o, r.Suite, cases, o.seeds(11), auto)
	if err != nil && o.Python == "" {
		return fmt.Errorf("%w\nThis suite needs a Python with simoptlib 1.1.1; `make bench-peers` makes one in .venv-peers", err)
	} else if err != nil {
		return err
	}
	solvers := solverNames(contests)
	t := r.table("simopt", "Median score on fresh seeds; lower is better",
		append([]string{"problem", "calls", "start"}, solvers...)...)
	for _, c := range contests {
		row := []any{c.Name, c.Budget, fmt.Sprintf("%.5g", c.StartScore)}
		for _, solver := range solvers {
			e, _ := c.best(solver)
			row = append(row, fmt.Sprintf("%.5g", e.median()))
		}
		t.add(row...)
		own, peer := c.own[0].median(), c.bestPeer()
		r.target("auto is level with or ahead of SimOpt's best on "+c.Name,
			own <= peer.median()+levelShare*(c.StartScore-peer.median()), "%.5g against %.5g (%s)", own, peer.median(), peer.label())
	}
	return r.writeNumbers(contests)
}
