//go:build unix

package process

import (
	"bytes"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// isolate gives the command its own session: a process group to kill as one, and no
// terminal to read or to take Ctrl-C from.
func isolate(cmd *exec.Cmd, lifeline *os.File) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if lifeline != nil {
		cmd.ExtraFiles = []*os.File{lifeline}
		cmd.Env = append(cmd.Env, "ASQN_LIFELINE_FD=3")
	}
}

func killGroup(leader int) { _ = syscall.Kill(-leader, syscall.SIGKILL) }

// killMarked kills the descendants that left their group, as `timeout` and daemons do.
// They are known by a private folder in their environment, which only Linux shows.
func killMarked(temp string) {
	exact, below := []byte(tempVariable+"="+temp+"\x00"), []byte(tempVariable+"="+temp+"/")
	killed := map[int]bool{}
	// Look again after each catch, since it may have forked meanwhile.
	for again := true; again; {
		again = false
		entries, _ := os.ReadDir("/proc")
		for _, entry := range entries {
			pid, err := strconv.Atoi(entry.Name())
			if err != nil || killed[pid] {
				continue
			}
			environment, _ := os.ReadFile("/proc/" + entry.Name() + "/environ")
			if bytes.Contains(environment, exact) || bytes.Contains(environment, below) {
				_ = syscall.Kill(pid, syscall.SIGKILL)
				killed[pid], again = true, true
			}
		}
	}
}
