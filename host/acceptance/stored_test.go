package acceptance

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"asqn/host/internal/runfolder"
	"asqn/host/internal/testbin"
)

// storedRuns gives a user the run folders of format 1. They stand for what users have
// on their disks, so they are never regenerated.
func storedRuns(t *testing.T) *testbin.User {
	t.Helper()
	u := testbin.NewUser(t)
	must(t, os.CopyFS(u.Dir, os.DirFS("testdata/runs1")))
	return u
}

func storedResult(t *testing.T, u *testbin.User, name string) runfolder.Result {
	t.Helper()
	result, err := runfolder.Folder{Dir: u.Path(name)}.ReadResult()
	must(t, err)
	return result
}

func TestAStoredFinishedRunOpensAndExtendsWithAnUpgradedPlugin(t *testing.T) {
	t.Parallel()
	u := storedRuns(t)
	stored := storedResult(t, u, "finished")
	u.Run("report", "finished", "interrupted").Want(0)
	testbin.SameResult(t, stored, u.Result("resume", "finished"))
	u.Result("run", "finished/study.toml")
	extend := []string{"resume", "finished", "--budget", "2000"}
	if runtime.GOARCH != "amd64" {
		extend = with(extend, "--force") // other processors round the stored values differently
	}
	if extended := u.Result(extend...); extended.Evaluations <= stored.Evaluations || *extended.TrueValue > 1.001**stored.TrueValue {
		t.Errorf("from %v after %d calls to %v after %d",
			*stored.TrueValue, stored.Evaluations, *extended.TrueValue, extended.Evaluations)
	}
}

func TestAStoredInterruptedRunResumes(t *testing.T) {
	t.Parallel()
	testbin.NeedPython(t)
	u := storedRuns(t)
	resumed := u.Result("resume", "interrupted")
	if wantNear(t, resumed, 0.15, 1, 1); runtime.GOARCH == "amd64" {
		testbin.SameResult(t, u.Result("run", "model.py", "--budget", "1000", "--method", "fd-norm"), resumed)
	}
}

// This run was begun by a build whose default method asked for other points.
func TestARunOfAnotherMethodGoesOnFromItsLastPoint(t *testing.T) {
	t.Parallel()
	testbin.NeedPython(t)
	u := storedRuns(t)
	stored, trace := storedResult(t, u, "other-method"), u.Read("other-method/trace.csv")
	resumed := u.Result("resume", "other-method")
	wantNear(t, resumed, 0.15, 1, 1)
	if !strings.Contains(strings.Join(resumed.Warnings, " "), "from its last point") ||
		resumed.Evaluations <= stored.Evaluations || resumed.Evaluations > 1000 || resumed.Iterations <= stored.Iterations {
		t.Errorf("from %d calls to %d, with the warnings %q", stored.Evaluations, resumed.Evaluations, resumed.Warnings)
	}
	if !strings.HasPrefix(u.Read("other-method/trace.csv"), trace) {
		t.Error("the stored trace was not kept")
	}
}
