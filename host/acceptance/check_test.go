package acceptance

import (
	"strings"
	"testing"

	"asqn/host/internal/check"
	"asqn/host/internal/testbin"
)

// checkKinds runs asqn check, and returns the kind of each finding by its check.
func checkKinds(user *testbin.User, status int, args ...string) (map[string]string, check.Report) {
	var report check.Report
	user.Run(append([]string{"check", "--json"}, args...)...).Want(status).JSON(&report)
	kinds := map[string]string{}
	for _, finding := range report.Findings {
		kinds[finding.Check] = finding.Kind
	}
	return kinds, report
}

func TestCheckFindsFaults(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		body        string
		status      int
		check, kind string
	}{
		"deterministic":    {"x[0] ** 2 + x[1]", 0, "seeds", "deterministic"},
		"idle input":       {"x[0] ** 2 + random.random()", 0, "inputs", "idle"},
		"rounded":          {"round(x[0] + x[1] + random.random(), 4)", 0, "digits", "rounded"},
		"ignores the seed": {"x[0] + random.Random().random()", 1, "repeatable", "unseeded"},
		"seeded once":      {"x[0] + shared.random()", 1, "repeatable", "state"},
		"process ID":       {"x[0] + random.Random(seed + os.getpid()).random()", 1, "repeatable", "process"},
		"crashes far out":  {"x[0] + random.random() if abs(x[1] + 2) < 0.3 else os._exit(3)", 0, "runs", "some-points"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			user := testbin.NewUser(t)
			user.Write("model.py", "import os, random\nshared = random.Random(1)\ndef simulate(x, seed):\n    return "+c.body+"\n")
			kinds, report := checkKinds(user, c.status, "model.py", "--x0", "3,-2")
			if kinds[c.check] != c.kind || report.Fit != (c.status == 0) {
				t.Errorf("want %s to be %s: %+v", c.check, c.kind, report)
			}
		})
	}
}

func TestCheckQuotesAFailingSimulatorAsText(t *testing.T) {
	t.Parallel()
	user := testbin.NewUser(t)
	user.Write("sim", "#!/bin/sh\nprintf '\\033[2Jno licence\\n' >&2\nexit 3\n")
	outcome := user.Run("check", "--exec", "./sim {seed} {x}", "--x0", "1").Want(1, "no licence", "Not fit")
	if strings.Contains(outcome.Stdout, "\x1b") {
		t.Errorf("an escape code reached the terminal: %q", outcome.Stdout)
	}
}

func TestCheckCountsItsCallsAndKeepsToBounds(t *testing.T) {
	t.Parallel()
	user := testbin.NewUser(t)
	user.Write("model.py", `import random
x0, lower, upper = [0.0, 1.0] * 500, [0.0] * 1000, [1.0] * 1000
def simulate(x, seed):
    with open("calls", "a") as calls:
        calls.write("." if 0 <= min(x) and max(x) <= 1 else "outside")
    return sum(v * v for v in x) + random.random()
`)
	_, report := checkKinds(user, 0, "model.py")
	if calls := user.Read("calls"); calls != strings.Repeat(".", report.Evaluations) || len(calls) > 300 {
		t.Errorf("%d calls were reported; made: %s", report.Evaluations, calls)
	}
}

func TestCheckPassesChebyquad(t *testing.T) {
	t.Parallel()
	testbin.NewUser(t).Run("check", "chebyquad").Want(0, "Fit to optimise.")
}
