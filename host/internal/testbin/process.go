package testbin

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"

	"asqn/host/internal/runfolder"
)

// A Process is a program that a User started.
type Process struct {
	t              testing.TB
	Cmd            *exec.Cmd
	stdout, stderr buffer
	done           chan struct{}
}

// Done is closed when the process has ended.
func (p *Process) Done() <-chan struct{} { return p.done }

// Stdout is what the process has printed so far.
func (p *Process) Stdout() string { return p.stdout.String() }

// Stderr is what the process has logged so far.
func (p *Process) Stderr() string { return p.stderr.String() }

// Stop signals the process and waits for it.
func (p *Process) Stop(signal os.Signal) Outcome {
	_ = p.Cmd.Process.Signal(signal)
	return p.Wait()
}

// Wait waits for the end.
func (p *Process) Wait() Outcome {
	<-p.done
	return Outcome{t: p.t, args: p.Cmd.Args[1:], Stdout: p.Stdout(), Stderr: p.Stderr(), Status: p.Cmd.ProcessState.ExitCode()}
}

// An Outcome is how a process ended. Status is -1 if a signal ended it.
type Outcome struct {
	t              testing.TB
	args           []string
	Stdout, Stderr string
	Status         int
}

// Want fails the test unless the status is this one, and stdout or stderr has each phrase.
func (o Outcome) Want(status int, phrases ...string) Outcome {
	o.t.Helper()
	if o.Status != status {
		o.t.Fatalf("%.500q: exit status %d, want %d\nstdout: %.3000s\nstderr: %.3000s", o.args, o.Status, status, o.Stdout, o.Stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(o.Stdout+o.Stderr, phrase) {
			o.t.Fatalf("%.500q: no %q in\nstdout: %.3000s\nstderr: %.3000s", o.args, phrase, o.Stdout, o.Stderr)
		}
	}
	return o
}

// JSON decodes stdout, which must be one document.
func (o Outcome) JSON(into any) {
	o.t.Helper()
	if err := json.Unmarshal([]byte(o.Stdout), into); err != nil {
		o.t.Fatalf("%.500q: stdout is not one JSON document: %v\n%.3000s", o.args, err, o.Stdout)
	}
}

// Result decodes the result of run or resume.
func (o Outcome) Result() (result runfolder.Result) {
	o.t.Helper()
	o.JSON(&result)
	return result
}

// SameResult fails the test unless two results agree bit for bit, but for the time
// taken and for text that names a folder.
func SameResult(t testing.TB, want, got runfolder.Result) {
	t.Helper()
	texts := make([]string, 2)
	for i, result := range []runfolder.Result{want, got} {
		result.Seconds, result.Folder = 0, ""
		if first := result.FirstFailure; first != nil {
			result.FirstFailure = &runfolder.Failure{X: first.X, Seed: first.Seed}
		}
		text, _ := json.Marshal(result)
		texts[i] = string(text)
	}
	if texts[0] != texts[1] {
		t.Fatalf("the results differ:\nwant %.3000s\ngot  %.3000s", texts[0], texts[1])
	}
}

type buffer struct {
	mu       sync.Mutex
	contents bytes.Buffer
}

func (b *buffer) Write(text []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.contents.Write(text)
}

func (b *buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.contents.String()
}

// writeExecutable keeps parallel tests from forking meanwhile: a child that briefly
// holds the open file makes running it fail with "text file busy".
func writeExecutable(path string, contents []byte) error {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return os.WriteFile(path, contents, 0o755)
}
