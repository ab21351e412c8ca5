package acceptance

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"asqn/core"
	"asqn/host/internal/runfolder"
	"asqn/host/internal/testbin"
)

// Each test here is a small form of a fault that users have reported of other optimisers.

// runCase runs a Python simulator with this body, in which q is Σ(xᵢ − 1)² and z is a
// standard normal. It logs each x to the file "calls".
func runCase(u *testbin.User, body string, flags ...string) testbin.Outcome {
	u.Write("case.py", `import os, random, time
calls = open("calls", "a", buffering=1)
def simulate(x, seed):
    calls.write(" ".join(map(repr, x)) + "\n")
    q, z = sum((v - 1) ** 2 for v in x), random.gauss(0, 1)
    `+body+"\n")
	return u.Run(with([]string{"run", "case.py", "--x0", "3,-2", "--workers", "1"}, flags...)...)
}

func caseResult(u *testbin.User, body string, flags ...string) runfolder.Result {
	return runCase(u, body, with(flags, "--json")...).Want(0).Result()
}

func TestCaseSixSignificantDigits(t *testing.T) {
	t.Parallel()
	wantNear(t, caseResult(testbin.NewUser(t), `return float("%.6g" % (100 + q + z))`), 0.05, 1, 1)
}

func TestCaseAlwaysNaN(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	result := runCase(u, `return float("nan")`, "--json").Want(1).Result()
	calls := len(loggedCalls(u))
	if result.Status != core.StatusFailed || calls > 20 || !strings.Contains(strings.ToLower(result.Message), "nan") {
		t.Errorf("status %s after %d calls: %s", result.Status, calls, result.Message)
	}
}

func TestCaseNoCallOutsideTheBox(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	result := caseResult(u, `return -x[0] + z if 0 <= x[0] <= 1 else os._exit(1)`, "--x0", "0.5", "--lower", "0", "--upper", "1")
	if wantNear(t, result, 0, 1); result.Failures > 0 {
		t.Errorf("a call was made at %v", result.FirstFailure.X)
	}
}

func TestCaseAFixedInputCostsNoProbes(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	fixed := caseResult(u, `return q + z`, "--lower", "3,-inf", "--upper", "3,inf", "--budget", "1000")
	wantNear(t, fixed, 0.01, 3, 1)
	for _, call := range loggedCalls(u) {
		if !strings.HasPrefix(call, "3.0 ") {
			t.Fatalf("a call was made at %s", call)
		}
	}
	alone := caseResult(u, `return 4 + q + z`, "--x0", "-2", "--budget", "1000")
	if fixed.Calls.Differences > alone.Calls.Differences {
		t.Errorf("%d probes with the fixed input, %d without", fixed.Calls.Differences, alone.Calls.Differences)
	}
}

func TestCaseMixedUnits(t *testing.T) {
	t.Parallel()
	result := caseResult(testbin.NewUser(t), `return ((x[0] - 9000) / 5000) ** 2 + (x[1] - 4) ** 2 + z`,
		"--x0", "1000,1", "--lower", "500,0", "--upper", "20000,10")
	if math.Abs(result.X[0]/9000-1) > 0.01 || math.Abs(result.X[1]/4-1) > 0.01 {
		t.Errorf("x = %v", result.X)
	}
}

func TestCaseTinyAndHugeOutputs(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	unscaled := caseResult(u, `return q + z`)
	wantNear(t, unscaled, 1e-3, 1, 1)
	for _, factor := range []string{"1e-18", "1e18"} {
		wantNear(t, caseResult(u, "return "+factor+" * (q + z)"), 1e-5, unscaled.X...)
	}
}

func TestCasePureNoiseShowsNoGain(t *testing.T) {
	t.Parallel()
	const runs, fewest = 20, 17 // at 95%, fewer happen once in 60
	u := testbin.NewUser(t)
	covered := 0
	for seed := range runs {
		out := fmt.Sprint("out", seed)
		summary := runCase(u, `return random.Random(repr((seed, x))).gauss(0, 1)`, "--seed", fmt.Sprint(seed), "--out", out).Want(0)
		result, err := runfolder.Folder{Dir: u.Path(out)}.ReadResult()
		must(t, err)
		if gain := result.Improvement.CI95; gain[0] <= 0 && 0 <= gain[1] {
			covered++
			if verdict, _, _ := strings.Cut(summary.Stdout, "\n"); !strings.Contains(strings.ToLower(verdict), "no ") {
				t.Errorf("the summary says %q", verdict)
			}
		}
	}
	if covered < fewest {
		t.Errorf("the improvement's interval covers 0 in %d of %d runs", covered, runs)
	}
}

func TestCaseOneWorkerOrFourAndSeedZeroTwice(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	const body = `return round(10 * q + 3 * z * x[0])`
	first := caseResult(u, body, "--seed", "0")
	testbin.SameResult(t, first, caseResult(u, body, "--seed", "0"))
	testbin.SameResult(t, first, caseResult(u, body, "--seed", "0", "--workers", "4"))
	if first.Seed != 0 || caseResult(u, body).Estimate.Mean == first.Estimate.Mean {
		t.Error("--seed 0 was taken for the default")
	}
}

func TestCaseARegionThatHangs(t *testing.T) {
	t.Parallel()
	const body = `return time.sleep(1e6) if x[0] < 0.5 else q + z`
	u := testbin.NewUser(t)
	wantNear(t, caseResult(u, body, "--timeout", "1s"), 0.05, 1, 1)
	// The printed method's first step is sure to land in the region.
	must(t, os.Remove(u.Path("calls")))
	printed := caseResult(u, body, "--timeout", "1s", "--method", "fd-norm", "--workers", "2")
	if wantNear(t, printed, 0.05, 1, 1); printed.Failures == 0 {
		t.Error("nothing hung")
	}
}
