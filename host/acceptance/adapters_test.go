//go:build unix

package acceptance

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"asqn/host/internal/testbin"
)

// realPython is the interpreter itself, which starts faster than a version manager's wrapper.
var realPython = sync.OnceValue(func() string {
	name := "python3"
	if active := os.Getenv("VIRTUAL_ENV"); active != "" {
		name = filepath.Join(active, "bin", "python")
	}
	path, _ := exec.Command(name, "-c", "import sys; print(sys.executable)").Output()
	return strings.TrimSpace(string(path))
})

func adapterPython(t *testing.T, modules ...string) string {
	t.Helper()
	if realPython() == "" {
		testbin.Missing(t, "python3")
	}
	for _, module := range modules {
		if exec.Command(realPython(), "-c", "import "+module).Run() != nil {
			testbin.Missing(t, "the Python package "+module+" (see docs/examples/requirements.txt)")
		}
	}
	return realPython()
}

// forEachAdapter runs a test with the flags that serve testdata/bowl through each adapter.
func forEachAdapter(t *testing.T, test func(t *testing.T, kind string, target []string)) {
	t.Helper()
	for _, kind := range []string{"exec", "stream", "model"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			test(t, kind, bowlTarget(t, kind))
		})
	}
}

func bowlTarget(t *testing.T, kind string) []string {
	t.Helper()
	const fixture = "host/acceptance/testdata/bowl"
	program := "'" + testbin.Build(t, fixture, "adapters-bowl") + "'"
	switch kind {
	case "exec":
		return []string{"--exec", program + " {seed} {x}"}
	case "stream":
		return []string{"--stream", program}
	}
	return []string{filepath.Join(testbin.Root(), fixture, "bowl.py"), "--python", adapterPython(t)}
}

// evaluated is what `asqn eval --json` prints, with NaN for null.
type evaluated struct {
	values []float64
	errors string
}

func evalSeeds(t *testing.T, u *testbin.User, seeds int, args ...string) evaluated {
	t.Helper()
	list := make([]string, seeds)
	for i := range list {
		list[i] = strconv.Itoa(i + 1)
	}
	var document struct {
		Values []*float64
		Errors []struct{ Message string }
	}
	u.Run(append([]string{"eval", "--json", "--seeds", strings.Join(list, ",")}, args...)...).Want(0).JSON(&document)
	e := evaluated{values: slices.Repeat([]float64{math.NaN()}, seeds), errors: fmt.Sprint(document.Errors)}
	for i, value := range document.Values {
		if value != nil {
			e.values[i] = *value
		}
	}
	return e
}

func bowlRun(target []string, flags ...string) []string {
	return slices.Concat([]string{"run", "--x0", "3,-2", "--budget", "120"}, target, flags)
}

func TestAdaptersGiveOneResult(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	want := u.Result(bowlRun(bowlTarget(t, "stream"), "--workers", "1")...)
	if math.Hypot(want.X[0]-1, want.X[1]-1) > 0.5 {
		t.Fatalf("x is %v, want about (1, 1)", want.X)
	}
	forEachAdapter(t, func(t *testing.T, _ string, target []string) {
		testbin.SameResult(t, want, testbin.NewUser(t).Result(bowlRun(target, "--workers", "3")...))
	})
	u.Write("deck à remplir", "{seed}\r\n{x1} {x2}\r\n")
	u.Write("solve", "#!/bin/sh\necho \"cost: $(tr -d '\\r' < \"$1\" | xargs "+bowlTarget(t, "stream")[1]+") units\" > out\n")
	testbin.SameResult(t, want, u.Result(bowlRun([]string{
		"--exec", "./solve 'deck à remplir'", "--template", "deck à remplir", "--result-file", "out", "--result-regex", `cost: (\S+)`,
	})...))
}

func TestAdaptersCarryManyVariables(t *testing.T) {
	t.Parallel()
	x := "--x=" + strings.Repeat("-1e-7,", 9999) + "0.1"
	want := evalSeeds(t, testbin.NewUser(t), 12, append(bowlTarget(t, "exec"), x)...)
	for _, kind := range []string{"stream", "model"} {
		if got := evalSeeds(t, testbin.NewUser(t), 12, append(bowlTarget(t, kind), x)...); !slices.Equal(got.values, want.values) {
			t.Errorf("%s gives %v, and exec %v", kind, got, want)
		}
	}
}

func faultyUser(t *testing.T, fault, when string) *testbin.User {
	t.Helper()
	u := testbin.NewUser(t)
	u.Env = append(u.Env, "BOWL_FAULT="+fault, "BOWL_WHEN="+when)
	return u
}

// A time-out that fires by mistake on a busy machine only causes another try.
func timeoutFor(fault string) string {
	if fault == "hang" {
		return "--timeout=1s"
	}
	return "--timeout=2m"
}

func TestAdaptersPinAFaultOnItsEvaluation(t *testing.T) {
	t.Parallel()
	flags := []string{"--x=3,-2", "--workers=1"}
	clean := evalSeeds(t, testbin.NewUser(t), 30, append(bowlTarget(t, "stream"), flags...)...)
	for fault, phrases := range map[string][]string{
		"crash": {"signal 9", "the mesh collapsed"}, "exit": {"exit status 3", "the mesh collapsed"},
		"hang": {"timed out"}, "nan": {"nan"}, "garbage": {"1,5"}, "flood": nil, "orphan": nil,
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			forEachAdapter(t, func(t *testing.T, _ string, target []string) {
				got := evalSeeds(t, faultyUser(t, fault, "seed"), 30, slices.Concat(target, flags, []string{timeoutFor(fault)})...)
				for i, value := range got.values {
					if fails := i+1 == 13 && phrases != nil; fails && !math.IsNaN(value) || !fails && value != clean.values[i] {
						t.Errorf("seed %d gives %v, and without the fault %v; %s", i+1, value, clean.values[i], got.errors)
					}
				}
				for _, phrase := range phrases {
					if !strings.Contains(strings.ToLower(got.errors), phrase) {
						t.Errorf("no %q in %s", phrase, got.errors)
					}
				}
			})
		})
	}
}

func TestAdaptersHideAPassingFault(t *testing.T) {
	t.Parallel()
	want := testbin.NewUser(t).Result(bowlRun(bowlTarget(t, "stream"))...)
	for _, fault := range []string{"crash", "hang", "flood"} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			forEachAdapter(t, func(t *testing.T, _ string, target []string) {
				u := faultyUser(t, fault, "once")
				testbin.SameResult(t, want, u.Result(bowlRun(target, timeoutFor(fault), "--out=out")...))
				if _, err := os.Stat(u.Path("fault-happened")); err != nil {
					t.Error("the fault never came")
				}
				if log := u.Read("out/simulator.log"); fault == "flood" && (len(log) > 20<<20 || !strings.Contains(log, "chatter")) {
					t.Errorf("the log has %d bytes: %.100q", len(log), log)
				}
			})
		})
	}
}

func TestAdaptersEndWithTheHostAndResume(t *testing.T) {
	t.Parallel()
	want := testbin.NewUser(t).Result(bowlRun(bowlTarget(t, "stream"))...)
	forEachAdapter(t, func(t *testing.T, _ string, target []string) {
		for signal, status := range map[os.Signal]int{os.Interrupt: 130, os.Kill: -1} {
			u := faultyUser(t, "hang", "once")
			run := u.Start(bowlRun(target, "--out=out")...)
			testbin.Eventually(t, "the hang", func() bool {
				_, err := os.Stat(u.Path("fault-happened"))
				return err == nil
			})
			run.Stop(signal).Want(status)
			u.CheckNothingLeft()
			testbin.SameResult(t, want, u.Result("resume", "out"))
		}
	})
}

func TestAdaptersSearchBesideAFailingRegion(t *testing.T) {
	t.Parallel()
	forEachAdapter(t, func(t *testing.T, _ string, target []string) {
		// This method's first step overshoots from (3, -2) to about (-1, 4).
		result := faultyUser(t, "exit", "region").Result(bowlRun(target, "--method=fd-sg", "--step=0.9", "--budget=200")...)
		if result.Failures == 0 || math.Hypot(result.X[0]-1, result.X[1]-1) > 0.5 {
			t.Errorf("x is %v after %d failures, want about (1, 1) after some", result.X, result.Failures)
		}
	})
}

func TestAdaptersReportAFailingStart(t *testing.T) {
	t.Parallel()
	forEachAdapter(t, func(t *testing.T, _ string, target []string) {
		outcome := faultyUser(t, "exit", "region").Run(bowlRun(target, "--x0=0,0", "--json")...)
		result := outcome.Want(1, "exit status 3", "the mesh collapsed", "bowl").Result()
		if result.Status != "failed" || result.Evaluations > 20 {
			t.Errorf("the status is %s after %d evaluations", result.Status, result.Evaluations)
		}
	})
}
