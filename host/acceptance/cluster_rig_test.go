package acceptance

import (
	"encoding/json"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"asqn/host/internal/runfolder"
	"asqn/host/internal/testbin"
)

// clusterModel takes its part in a test from the environment, so that all workers share one file.
const clusterModel = `
import os, random, signal, time
x0 = [3.0, -2.0]
name, calls = os.environ.get("NAME", "host"), 0

def simulate(x, seed, shift=0.0):
    global calls
    calls += 1
    with open("calls", "a") as log:
        log.write(f"{name} {seed} {x}\n")
    for gate in os.environ.get("HOLD", "").split():
        if calls >= int(gate) and not os.path.exists("go" + gate):
            with open(f"held{gate}-{name}", "w") as held:
                held.write(f"{seed} {x}\n")
            while not os.path.exists("go" + gate):
                time.sleep(0.02)
    if "DEADLY" in os.environ and os.path.exists("held8-first") and open("held8-first").read() == f"{seed} {x}\n":
        os.kill(int(os.environ["WORKER"]), signal.SIGKILL)
        time.sleep(60)
    if "BROKEN" in os.environ:
        raise RuntimeError("no licence on this node")
    noise = random.gauss(0, 1) * (1 + x[0] / 10)
    return sum((v - 1 - float(shift)) ** 2 for v in x) + noise + float(os.environ.get("BIAS", 0))
`

// A rig is a user with the cluster's model, in whose folder runs and workers start.
type rig struct {
	*testbin.User
	t *testing.T
}

func newRig(t *testing.T) rig {
	r := rig{testbin.NewUser(t), t}
	r.Write("model.py", clusterModel)
	return r
}

var clusterRun = []string{"run", "model.py", "--method", "fd-norm", "--budget", "300"}

// local is the result of the usual run without a cluster.
func (r rig) local(args ...string) runfolder.Result {
	result := r.Result(slices.Concat(clusterRun, []string{"--workers", "1"}, args)...)
	_ = os.Remove(r.Path("calls"))
	return result
}

// listen starts the usual run in the folder "run", and returns its URL.
func (r rig) listen(args ...string) (*testbin.Process, string) {
	return r.host("run", slices.Concat(clusterRun, []string{"--listen", "127.0.0.1:0", "--workers", "0"}, args)...)
}

func (r rig) host(out string, args ...string) (*testbin.Process, string) {
	host := r.Start(append(args, "--out", out, "--json")...)
	r.says(host, "start workers with")
	var state struct{ URL string }
	if err := json.Unmarshal([]byte(r.Read(out+"/cluster.json")), &state); err != nil {
		r.t.Fatal(err)
	}
	return host, state.URL
}

// worker starts one with a single slot. The settings are words like NAME=a, and WORKER is its process ID.
func (r rig) worker(url, settings string, args ...string) *testbin.Process {
	if len(args) == 0 {
		args = []string{"model.py"}
	}
	return r.StartProgram("sh", slices.Concat([]string{
		"-c", `exec env WORKER=$$ ` + settings + ` "$@"`, "sh",
		testbin.Host(r.t), "worker", "--connect", url, "--token-file", "run/token", "--workers", "1",
	}, args)...)
}

func (r rig) says(p *testbin.Process, phrase string) {
	r.t.Helper()
	testbin.Eventually(r.t, phrase, func() bool {
		select {
		case <-p.Done():
			outcome := p.Wait()
			outcome.Want(outcome.Status, phrase)
			return true
		default:
			return strings.Contains(p.Stderr(), phrase)
		}
	})
}

// held waits for a simulator to reach a gate, and returns its seed and x.
func (r rig) held(file string) string {
	r.t.Helper()
	testbin.Eventually(r.t, file, func() bool {
		info, err := os.Stat(r.Path(file))
		return err == nil && info.Size() > 0
	})
	return r.Read(file)
}

// called waits until the named worker has been given an evaluation.
func (r rig) called(name, evaluation string) {
	r.t.Helper()
	call := name + " " + evaluation
	testbin.Eventually(r.t, "the call "+call, func() bool { return strings.Contains(r.Read("calls"), call) })
}

// A wire is a TCP proxy on loopback that can be cut.
type wire struct {
	listener net.Listener
	mu       sync.Mutex
	target   string
	open     []net.Conn
}

// newWire returns a wire that is cut.
func newWire(t *testing.T) *wire {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	w := &wire{listener: listener}
	t.Cleanup(func() {
		_ = listener.Close()
		w.leadTo("")
	})
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			w.forward(conn)
		}
	}()
	return w
}

func (w *wire) url() string { return "nats://" + w.listener.Addr().String() }

// leadTo drops the connections and sends new ones to url, or nowhere if that is empty.
func (w *wire) leadTo(url string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, conn := range w.open {
		_ = conn.Close()
	}
	w.target, w.open = strings.TrimPrefix(url, "nats://"), nil
}

func (w *wire) forward(near net.Conn) {
	w.mu.Lock()
	defer w.mu.Unlock()
	far, err := net.Dial("tcp", w.target)
	if err != nil {
		_ = near.Close()
		return
	}
	w.open = append(w.open, near, far)
	for from, to := range map[net.Conn]net.Conn{near: far, far: near} {
		go func() {
			_, _ = io.Copy(to, from)
			_ = to.Close()
		}()
	}
}
