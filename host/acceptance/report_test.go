package acceptance

import (
	"os"
	"strings"
	"testing"

	"asqn/host/internal/runfolder"
	"asqn/host/internal/testbin"
)

// countedBowl notes each call in a file, ignores its second input, and refuses to leave its bounds.
const countedBowl = `import os, random, time
x0, lower, upper, names = [3, 2, 2], [-5, 0, 0], [5, 4, 4], ["a", "idle", "<c>"]
def simulate(x, seed):
    with open("calls", "a") as calls:
        calls.write("." if all(l <= v <= u for l, v, u in zip(lower, x, upper)) else "!")
    while os.path.exists("hold"):
        time.sleep(0.01)
    return (x[0] - 1) ** 2 + x[2] + random.gauss(0, 1)
`

type reportOutput struct {
	Report string
	Runs   []struct {
		State  string
		Result *runfolder.Result
		Slices *struct{ Evaluations int }
	}
}

func writeReport(u *testbin.User, args ...string) (output reportOutput) {
	u.Run(append([]string{"report", "--json"}, args...)...).Want(0).JSON(&output)
	return output
}

func TestSlicesSpendTheirCallsAndLeaveTheRunAlone(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	u.Write("model.py", countedBowl)
	u.Result("run", "model.py", "--budget", "600", "--out", "run")
	kept := func() string { return u.Read("run/result.json") + u.Read("run/state.bin") + u.Read("run/trace.csv") }
	before, first := kept(), u.Read("run/report.html")
	if writeReport(u, "run"); u.Read("run/report.html") != first {
		t.Error("`asqn report` writes another page than the run did")
	}

	u.Write("calls", "")
	spent := writeReport(u, "run", "--slices", "3e2", "--workers", "1").Runs[0].Slices.Evaluations
	if calls := u.Read("calls"); calls != strings.Repeat(".", spent) || spent > 300 || spent < 270 {
		t.Errorf("%d calls are reported; made: %s", spent, calls)
	}
	slices := u.Read("run/slices.json")
	u.Run("report", "run", "--slices", "300", "--workers", "3").Want(0, "No point tried was clearly better", "2 of 3")
	if u.Read("run/slices.json") != slices || kept() != before {
		t.Error("the slices depend on the workers, or have changed the run")
	}
	if writeReport(u, "run"); !strings.Contains(u.Read("run/report.html"), "Around the answer") {
		t.Error("a later report lost the slices")
	}

	u.Write("model.py", strings.Replace(countedBowl, "- 1", "- 2", 1))
	u.Run("report", "run", "--slices", "300").Want(0, "can be bettered", "had changed")
	u.Write("model.py", strings.Replace(countedBowl, "- 1", "/ 0", 1))
	u.Run("report", "run", "--slices", "300").Want(1, "ZeroDivisionError")
	u.Run("report", "run").Want(0, "can be bettered")
}

func TestReportOfARunThatIsGoingOrWasKilled(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	u.Write("model.py", countedBowl)
	u.Write("calls", "")
	hold := u.Write("hold", "")
	run := u.Start("run", "model.py", "--budget", "300", "--out", "run")
	testbin.Eventually(t, "the first call", func() bool { return u.Read("calls") != "" })
	if got := writeReport(u, "run").Runs[0]; got.State != "running" || got.Result != nil {
		t.Errorf("while it runs: %+v", got)
	}
	u.Run("report", "run", "--slices", "100").Want(2, "still running")
	run.Stop(os.Kill)
	u.CheckNothingLeft()
	u.Run("report", "run").Want(0, "cut off")

	if err := os.Remove(hold); err != nil {
		t.Fatal(err)
	}
	u.Result("resume", "run")
	if page := u.Read("run/report.html"); !strings.Contains(page, "Found inputs") || !strings.Contains(page, "&lt;c&gt;") {
		t.Error("the resumed run did not write its report")
	}
}

func TestAnOverlayReplacesNothingButAnOverlay(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	u.Write("model.py", countedBowl)
	u.Result("run", "model.py", "--budget", "200", "--out", "a")
	u.Result("run", "model.py", "--budget", "200", "--out", "b", "--seed", "2")
	u.Write("mine/study.toml", "model = '../model.py'\n")
	own := u.Read("a/report.html")
	for range 2 {
		output := writeReport(u, "a", "b")
		if !strings.Contains(u.Read(output.Report), "2 runs side by side") || output.Runs[1].Result.Seed != 2 {
			t.Errorf("got %+v", output)
		}
	}
	for line, phrase := range map[string]string{
		"a b --out a/report.html": "the report of the run", "b --out a": "the report of the run",
		"a --out a/result.json": "not a report", "a --out model.py": "not a report", "a --out no/page.html": "no folder no",
		"a b --slices 100": "takes one run", "a --slices 2": "--slices", "a missing": "not a run folder", "mine": "no run",
	} {
		u.Run(append([]string{"report"}, strings.Fields(line)...)...).Want(2, phrase)
	}
	if u.Read("a/report.html") != own {
		t.Error("the run's own report was replaced")
	}
}
