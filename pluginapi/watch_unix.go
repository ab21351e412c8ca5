//go:build unix

package pluginapi

import (
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// watchHost ends this process group when the host is gone, however it went. The
// host holds the only writing end of an inherited pipe, so its death reads as EOF.
func watchHost() {
	fd, err := strconv.Atoi(os.Getenv("ASQN_LIFELINE_FD"))
	if err != nil {
		return
	}
	syscall.CloseOnExec(fd)
	lifeline := os.NewFile(uintptr(fd), "lifeline")
	go func() {
		// A wrapper script may have closed the descriptor; that is not the host's end.
		if _, err := io.Copy(io.Discard, lifeline); err != nil {
			return
		}
		folder := os.Getenv("ASQN_TEMP_DIR")
		if hosts := filepath.Dir(folder); strings.HasPrefix(filepath.Base(hosts), "asqn-") {
			_ = os.RemoveAll(folder)
			_ = os.Remove(hosts) // succeeds for the last plugin to go
		}
		_ = syscall.Kill(0, syscall.SIGKILL)
	}()
}
