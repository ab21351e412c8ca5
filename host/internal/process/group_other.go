//go:build !unix

package process

import (
	"os"
	"os/exec"
	"strconv"
)

func isolate(*exec.Cmd, *os.File) {}

func killGroup(leader int) {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(leader)).Run()
}

func killMarked(string) {}
