//go:build unix

package progress

import (
	"os"

	"golang.org/x/sys/unix"
)

func enableEscapes(*os.File) bool { return true }

// inBackground reports whether a shell has given the terminal to another job.
func inBackground(terminal *os.File) bool {
	foreground, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	if err != nil || foreground == 0 {
		return false
	}
	own, err := unix.Getpgid(0)
	return err == nil && own != foreground
}
