package summary

import (
	"fmt"
	"strings"
	"testing"

	"asqn/core"
	"asqn/host/internal/runfolder"
)

func estimate(mean, margin float64) *core.Estimate {
	return &core.Estimate{Mean: mean, StdError: margin / 2, CI95: [2]float64{mean - margin, mean + margin}, Samples: 200}
}

func written(t *testing.T, edit func(*runfolder.Result)) string {
	t.Helper()
	result := runfolder.Result{
		Status: core.StatusBudget, Message: "The budget is spent.", Folder: "my runs/a",
		Names: []string{"rate", "stock"}, X: []float64{1.4987654, 10}, AtUpper: []string{"stock"},
		Estimate: estimate(3.101234, 0.0412), Improvement: estimate(7.41234, 0.25),
		Evaluations: 4990, Budget: 5000, Iterations: 31, Seconds: 72,
	}
	edit(&result)
	var text strings.Builder
	if err := Write(&text, result); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestAnOrdinaryRun(t *testing.T) {
	const want = `Found inputs with a lower mean than the start.

Inputs     rate  = 1.49877
           stock = 10 (at its upper bound)
Mean       3.101 ± 0.041 (95% interval, from 200 fresh seeds)
Gain       7.41 ± 0.25 lower than at the start
Spent      4,990 of 5,000 calls, 31 iterations, 1 min 12 s
Stopped    The budget is spent.
Report     my runs/a/report.html
`
	if got := written(t, func(*runfolder.Result) {}); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestEveryKindOfResult(t *testing.T) {
	type result = runfolder.Result
	for name, c := range map[string]struct {
		edit         func(*result)
		want, unsaid []string
	}{
		"maximising": {func(r *result) { r.Maximize = true }, []string{"a higher mean", "0.25 higher"}, []string{"lower"}},
		"a gain within chance": {
			func(r *result) { r.Improvement = estimate(0.2, 0.25) }, []string{"No gain", "may be chance"}, []string{"Found", "lower"},
		},
		"a known truth": {
			func(r *result) { r.TrueValue, r.BestKnown = new(1102.36), new(540.0) }, []string{"1102.36 (560 higher than the best"}, nil,
		},
		"no change": {func(r *result) { r.Improvement = estimate(0, 0) }, []string{"No gain", "the same as"}, []string{"Found"}},
		"a loss": {
			func(r *result) { r.Improvement = estimate(-2, 0.25) }, []string{"worse", "2.00 ± 0.25 higher"}, []string{"Found"},
		},
		"no noise":  {func(r *result) { r.Estimate = estimate(2.5, 0) }, []string{"2.5 (the same on all 200"}, []string{"± 0 "}},
		"unchecked": {func(r *result) { r.Estimate, r.Improvement = nil, nil }, []string{"not checked"}, []string{"Gain", "±"}},
		"interrupted": {
			func(r *result) { r.Status, r.Estimate, r.Improvement = core.StatusInterrupted, nil, nil },
			[]string{"rate  = 1.49877", "asqn resume 'my runs/a'"}, []string{"Mean"},
		},
		"never started": {
			func(r *result) { *r = result{Status: core.StatusFailed, Message: "no module\n  named simpy"} },
			[]string{"The run failed", "no module\n             named simpy"}, []string{"Inputs", "Mean"},
		},
		"failures": {
			func(r *result) {
				r.Failures, r.Warnings = 12, []string{"Seeds were left out. Mend the simulator."}
				r.FirstFailure = &runfolder.Failure{Message: strings.Repeat("frame\n", 500) + "KeyError", Command: "asqn eval --x '1,  2'"}
			},
			[]string{"12 of 4,990 calls failed", "KeyError", "more lines", "asqn eval --x '1,  2'", "Warning    Seeds were"}, nil,
		},
		"hostile text": {
			func(r *result) {
				const bad = "a\x1b[2Jb\a\u202e"
				r.Names[0], r.Message, r.Folder, r.Notes, r.Warnings = bad+"\nMean", bad, bad, []string{bad}, []string{bad}
				r.Failures, r.FirstFailure = 1, &runfolder.Failure{Message: bad + "c", Command: bad}
			},
			[]string{"ab"}, []string{"\x1b", "\a", "\u202e", "\nMean ="},
		},
		"10,000 inputs": {
			func(r *result) {
				r.Names, r.X = make([]string, 10_000), make([]float64, 10_000)
				for i := range r.Names {
					r.Names[i] = fmt.Sprint("x", i+1)
				}
				r.AtLower, r.AtUpper = r.Names[:5000], r.Names[4999:5001]
				r.Failures, r.FirstFailure = 1, &runfolder.Failure{Command: strings.Repeat("0,", 10_000)}
			},
			[]string{"x12 = 0", "9,988 more", "and 4,993 more at the lower; x5001 at the upper; x5000 fixed", "first_failure"}, nil,
		},
	} {
		got := written(t, c.edit)
		for _, text := range c.want {
			if !strings.Contains(got, text) {
				t.Errorf("%s: %q is missing from:\n%s", name, text, got)
			}
		}
		for _, text := range c.unsaid {
			if strings.Contains(got, text) {
				t.Errorf("%s: %q is in:\n%s", name, text, got)
			}
		}
		if strings.Count(got, "\n") > 25 || len(got) > 1500 {
			t.Errorf("%s is too long:\n%s", name, got)
		}
	}
}
