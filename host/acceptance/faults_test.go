//go:build linux

package acceptance

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"asqn/core"
	"asqn/host/internal/testbin"
)

func TestAPassingFaultLeavesTheResultUnchanged(t *testing.T) {
	t.Parallel()
	want := testbin.NewUser(t).Result(trouble(t)...)
	for _, fault := range []string{"crash", "fatal", "hang", "orphan", "orphan-crash", "flood"} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			u := testbin.NewUser(t)
			args := trouble(t, "fault="+fault, "where=once")
			if fault == "hang" {
				args = with(args, "--timeout", "2s")
			}
			testbin.SameResult(t, want, u.Result(args...))
			if _, err := os.Stat(u.Path("troubled")); err != nil {
				t.Error("the fault never happened")
			}
		})
	}
}

// A crash inside a batch must fail the very evaluations that a plain error would.
func TestAFaultIsPinnedOnItsEvaluation(t *testing.T) {
	t.Parallel()
	settings := []string{"--budget", "600", "--out", "out"}
	want := testbin.NewUser(t).Result(with(trouble(t, "fault=nan", "where=some-seeds"), settings...)...)
	wantNear(t, want, 0.2, 1, 1)
	if want.Failures == 0 || !strings.Contains(strings.Join(want.Warnings, " "), "seeds") {
		t.Fatalf("%d failures, with the warnings %q", want.Failures, want.Warnings)
	}
	for fault, words := range map[string]string{
		"crash": "segmentation fault in the solver", "fatal": "a goroutine gave up",
		"panic": "index out of range in the model", "error": "the queue is unstable",
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			u := testbin.NewUser(t)
			got := u.Result(with(trouble(t, "fault="+fault, "where=some-seeds"), settings...)...)
			testbin.SameResult(t, want, got)
			if !strings.Contains(u.Read("out/simulator.log"), words) {
				t.Errorf("the log lacks %q", words)
			}
			u.Run("resume", "out").Want(0, words, "asqn eval")
			u.Run(strings.Fields(got.FirstFailure.Command)[1:]...).Want(1, words)
		})
	}
}

func TestAPointThatHangsCostsFewTimeOuts(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	// The first step goes from x1 = 3 to about -1, with all 200 seeds at once.
	args := with(trouble(t, "fault=hang", "where=left", "calls=calls"),
		"--method", "fd-norm", "--samples", "200", "--budget", "2500", "--timeout", "500ms", "--workers", "4")
	result := u.Result(args...)
	wantNear(t, result, 0.2, 1, 1)
	left := regexp.MustCompile(`\[(-|0\.[0-4])`)
	hangs := len(left.FindAllString(u.Read("calls"), -1))
	if hangs == 0 || hangs > 40 || !strings.Contains(result.FirstFailure.Message, "--timeout") {
		t.Errorf("%d calls hung; the first failure is %+v", hangs, result.FirstFailure)
	}
}

func TestNothingCanBeEvaluated(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	outcome := u.Run(with(trouble(t, "fault=crash", "calls=calls"), "--json")...)
	result := outcome.Want(1, "trouble", "exit status 7", "segmentation fault in the solver").Result()
	if calls := len(loggedCalls(u)); result.Status != core.StatusFailed || calls > 60 {
		t.Errorf("status %s after %d calls", result.Status, calls)
	}
}

func TestAFailedStartIsExplained(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	old := u.Write("old", "#!/bin/sh\necho '1|99|unix|/nowhere|grpc|'\nsleep 600\n")
	u.Run("run", old).Want(1, "protocol version")
	u.Run("run", u.Write("foreign", "\x7fELF for another machine")).Want(2, "not a program for this machine")

	clean := u.Env
	u.Env = with(clean, "TROUBLE_AT_START=crash")
	outcome := u.Run(with(trouble(t), "--json", "--out", "out")...).Want(1, "exit status 3", "licence server not found")
	if status := outcome.Result().Status; status != core.StatusFailed {
		t.Errorf("status %s", status)
	}
	u.Env = with(clean, "TROUBLE_AT_START=chatter")
	testbin.SameResult(t, u.Result(trouble(t)...), u.Result("resume", "out"))
	if log := u.Read("out/simulator.log"); !strings.Contains(log, "welcome\nloading...") {
		t.Errorf("what came before the handshake is not in the log: %q", log)
	}
}

func TestAPassingDeathAtTheStartLeavesTheResultUnchanged(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	want := u.Result(trouble(t)...)
	u.Env = append(u.Env, "TROUBLE_AT_START=first-time")
	testbin.SameResult(t, want, u.Result(with(trouble(t), "--out", "out")...))
	if log := u.Read("out/simulator.log"); !strings.Contains(log, "licence server") {
		t.Errorf("the death is not in the log: %q", log)
	}
}

func TestASimulatorThatCannotRestartStopsTheRunResumably(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	clean := u.Env
	u.Env = with(clean, "TROUBLE_AT_START=second-time")
	u.Run(with(trouble(t, "fault=crash", "where=once"), "--out", "out")...).Want(1, "cannot be started again", "licence server")
	u.Env = clean
	testbin.SameResult(t, u.Result(trouble(t)...), u.Result("resume", "out"))
}

func TestAFloodIsCappedAndItsEndKept(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	u.Result(with(trouble(t, "fault=flood", "where=once"), "--out", "out", "--log-level", "error")...)
	if log := u.Read("out/simulator.log"); len(log) > 5<<20 || !strings.Contains(log, "the flood is over") {
		t.Errorf("the log has %d bytes and ends in %q", len(log), log[len(log)-50:])
	}
}

func TestASimulatorCannotReadTheUsersInput(t *testing.T) {
	t.Parallel()
	cmd := testbin.NewUser(t).Command(testbin.Host(t), with(trouble(t, "fault=stdin"), "--json")...)
	cmd.Stdin = strings.NewReader("typed by the user\n")
	if output, err := cmd.Output(); err != nil || !strings.Contains(string(output), `"failures": 0`) {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestALongTemporaryFolderWorks(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	long := u.Path(strings.Repeat("long/", 30))
	must(t, os.MkdirAll(long, 0o777))
	u.Env = append(u.Env, "TMPDIR="+long)
	wantNear(t, u.Result(trouble(t)...), 0.1, 1, 1)
}

func TestTheLargestProblemFitsTheMessages(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	result := u.Result(with(trouble(t, "d=1e4"), "--budget", "21000", "--validate", "5", "--method", "fd-sg", "--step", "0.4",
		"--samples", "1")...)
	if len(result.X) != 10000 || result.Improvement.CI95[0] <= 0 {
		t.Errorf("%d inputs, improvement %+v", len(result.X), result.Improvement)
	}
	u.Run(trouble(t, "d=10001")...).Want(2, "limit of 10000")
}

// testbin fails each of these if a process, socket or temporary folder is left.
func TestNothingOutlivesTheHost(t *testing.T) {
	t.Parallel()
	for _, ending := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL} {
		for _, state := range []string{"starting", "hanging", "orphans"} {
			t.Run(ending.String()+" while "+state, func(t *testing.T) {
				t.Parallel()
				u := testbin.NewUser(t)
				args, sign := trouble(t, "fault=orphan", "micros=200000"), "sleep 600"
				switch state {
				case "starting":
					u.Env, sign = append(u.Env, "TROUBLE_AT_START=hang"), args[1]
				case "hanging":
					args, sign = trouble(t, "fault=hang", "calls=calls"), ""
				}
				host := u.Start(with(args, "--json")...)
				testbin.Eventually(t, "the simulator", func() bool { return len(loggedCalls(u)) > 0 || len(pidsOf(u, sign)) > 0 })
				if outcome := host.Stop(ending); ending != syscall.SIGKILL {
					if status := outcome.Want(130).Result().Status; status != core.StatusInterrupted {
						t.Errorf("status %s", status)
					}
				}
			})
		}
	}
}

func TestAPluginEndsItselfWhenHostAndJanitorAreKilled(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	host := u.Start(with(trouble(t, "fault=hang", "calls=calls"), "--workers", "1")...)
	testbin.Eventually(t, "a call", func() bool { return len(loggedCalls(u)) > 0 })
	for _, janitor := range pidsOf(u, testbin.Host(t)+" __janitor") {
		testbin.Signal(janitor, os.Kill)
	}
	host.Stop(os.Kill).Want(-1)
	u.CheckNothingLeft()
}

// pidsOf lists the user's processes whose command line is exactly this.
func pidsOf(u *testbin.User, command string) (pids []int) {
	for pid, line := range u.Processes() {
		if command != "" && strings.TrimSpace(line) == command {
			pids = append(pids, pid)
		}
	}
	return pids
}

func TestAttachingToAPluginUnderADebugger(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	args := trouble(t, "fault=log")
	want := u.Result(args...)
	plugin := u.StartProgram(args[1], "--debug")
	advice := regexp.MustCompile(`(ASQN_REATTACH=)'(.*)'`)
	testbin.Eventually(t, "the advice", func() bool { return advice.MatchString(plugin.Stdout()) })
	match := advice.FindStringSubmatch(plugin.Stdout())
	u.Env = append(u.Env, match[1]+match[2])
	testbin.SameResult(t, want, u.Result(args...))
	testbin.SameResult(t, want, u.Result(args...))
	plugin.Stop(os.Interrupt).Want(0, "a worry")
	u.StartProgram(args[1]).Wait().Want(1, "asqn run", filepath.Base(args[1]))
}
