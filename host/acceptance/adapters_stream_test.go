//go:build unix

package acceptance

import (
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"asqn/host/internal/testbin"
)

func pythonStream(t *testing.T, u *testbin.User, source string) string {
	t.Helper()
	u.Env = append(u.Env, "PYTHONUNBUFFERED=")
	u.Write("stream.py", "import select, sys, time\n"+source)
	return "--stream='" + adapterPython(t) + "' stream.py"
}

func needProc(t *testing.T) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux shows that a program waits for input")
	}
}

func TestStreamThatCannotAnswerEndsWithTheCause(t *testing.T) {
	t.Parallel()
	needProc(t)
	for name, c := range map[string]struct{ source, phrase string }{
		"never flushes":   {"for line in sys.stdin: print(1.5)", "must flush"},
		"reads all first": {"for line in sys.stdin.readlines(): print(1.5, flush=True)", "all of stdin"},
		"answers in text": {"for line in sys.stdin: print('y = 1.5', flush=True)", `"y = 1.5"`},
		"ends no line":    {"for line in sys.stdin: print(1.5, end='', flush=True)", "no newline"},
		"answers twice":   {"for line in sys.stdin: print('1\\n2', flush=True)", "more lines of numbers"},
		"two numbers":     {"for line in sys.stdin: print(1, 2, flush=True)", "two numbers"},
		"dies at once":    {"import no_such_module", "no_such_module"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := testbin.NewUser(t)
			u.Run("eval", pythonStream(t, u, c.source), "--x=1", "--seeds=7").Want(1, c.phrase)
		})
	}
}

func TestStreamWithAnEventLoopGetsAHint(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	run := u.Start("run", pythonStream(t, u, "while select.select([0], [], []): input(); print(1.5)"), "--x0=1", "--workers=1")
	testbin.Eventually(t, "the hint", func() bool { return strings.Contains(run.Stderr(), "flush") })
	run.Stop(os.Interrupt).Want(130)
}

func TestStreamMayBeSlow(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	// All the while, cat waits for more input.
	target := "--stream=sh -c 'cat | while read seed x; do sleep 0.7; echo $seed; done'"
	if got := evalSeeds(t, u, 2, target, "--x=1", "--workers=1"); got.values[0] != 1 || got.values[1] != 2 {
		t.Errorf("got %v", got)
	}
}

func TestStreamThatEndsEarlyIsStartedAgain(t *testing.T) {
	t.Parallel()
	testbin.NewUser(t).Run("eval", "--stream=sh -c 'read seed x; echo $seed.5'", "--x=1", "--seeds=1,2,3", "--workers=1").
		Want(0, "1.5", "2.5", "3.5", "until its stdin closes")
}

func TestStreamAnswersNeverSlipToAnotherRequest(t *testing.T) {
	t.Parallel()
	needProc(t)
	for name, c := range map[string]struct {
		instead string
		fails   bool
	}{
		"text for an answer": {"print('diverged', flush=True)", true},
		"no answer":          {"pass", true},
		"half an answer":     {"print(1, end='', flush=True); sys.exit(1)", true},
		"text and an answer": {"print('nearly diverged'); print(seed, flush=True)", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := testbin.NewUser(t)
			target := pythonStream(t, u, "for line in sys.stdin:\n seed = int(line.split()[0])\n"+
				" if seed != 150: print(seed, flush=True)\n else: "+c.instead)
			for i, value := range evalSeeds(t, u, 200, target, "--x=1", "--workers=1").values {
				if fails := c.fails && i+1 == 150; fails && !math.IsNaN(value) || !fails && value != float64(i+1) {
					t.Fatalf("seed %d has the value %v", i+1, value)
				}
			}
		})
	}
}

func TestStreamIsPipelinedAndLogsText(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	target := pythonStream(t, u, `import os
print("solver 2.1 ready", flush=True)
most = 0
while requests := os.read(0, 1 << 20).splitlines():
    most = max(most, len(requests))
    for request in requests:
        print((float(request.split()[1]) - 1) ** 2, flush=True)
open("most", "w").write(str(most))
`)
	u.Result("run", target, "--x0=3", "--workers=1", "--method=fd-norm", "--samples=200", "--budget=2000", "--out=out")
	if most := u.Read("most"); most == "1" || !strings.Contains(u.Read("out/simulator.log"), "solver 2.1 ready") {
		t.Errorf("at most %s requests were waiting; the log is %q", most, u.Read("out/simulator.log"))
	}
}
