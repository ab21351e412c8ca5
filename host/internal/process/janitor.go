package process

import (
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"sync"
	"time"
)

const janitorCommand = "__janitor"

// self is this executable, once main has said that it can serve as a janitor.
var self string

// ServeJanitorIfAsked must be the first call in main. It returns unless this
// process was started as a janitor.
//
// A janitor cleans up after a host that was killed. A Go plugin does that for
// itself, but not while it is starting, is stopped, or was killed with the host,
// and a plugin in another language may not at all.
func ServeJanitorIfAsked() {
	if len(os.Args) == 2 && os.Args[1] == janitorCommand {
		cleanUpAfter(os.Stdin)
		os.Exit(0)
	}
	self, _ = os.Executable()
}

// An order tells the janitor of one change.
type order struct {
	Temp           string `json:",omitempty"`
	Started, Ended int    `json:",omitempty"`
}

func cleanUpAfter(host io.Reader) {
	temp, groups := "", map[int]bool{}
	for orders := json.NewDecoder(host); ; {
		var next order
		if orders.Decode(&next) != nil {
			break
		}
		switch {
		case next.Temp != "":
			temp = next.Temp
		case next.Started > 1:
			groups[next.Started] = true
		default:
			delete(groups, next.Ended)
		}
	}
	for group := range groups {
		killGroup(group)
	}
	if temp == "" {
		return
	}
	killMarked(temp)
	// A process may still write there in the moment that it takes to die.
	for tries := 0; os.RemoveAll(temp) != nil && tries < 10; tries++ {
		time.Sleep(50 * time.Millisecond)
	}
}

// A janitor is the host's handle on one. A nil janitor does nothing.
type janitor struct {
	mu     sync.Mutex
	cmd    *exec.Cmd
	orders io.WriteCloser
}

func startJanitor() *janitor {
	if self == "" {
		return nil
	}
	cmd := exec.Command(self, janitorCommand)
	isolate(cmd, nil)
	orders, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		return nil // the plugins' own watch remains
	}
	return &janitor{cmd: cmd, orders: orders}
}

func (j *janitor) tell(o order) {
	if j == nil {
		return
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	_ = json.NewEncoder(j.orders).Encode(o)
}

func (j *janitor) dismiss() {
	if j != nil {
		_ = j.cmd.Process.Kill()
		_ = j.cmd.Wait()
	}
}
