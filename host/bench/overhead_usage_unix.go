//go:build unix

package bench

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"time"
)

func ownUsage() usage {
	var own syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &own)
	peak := float64(own.Maxrss) // bytes, on macOS
	// On Linux that figure includes the parent's memory from before the exec.
	status, _ := os.ReadFile("/proc/self/status")
	if _, kibibytes, found := strings.Cut(string(status), "VmHWM:"); found {
		_, _ = fmt.Sscan(kibibytes, &peak)
		peak *= 1024
	}
	return usage{CPUSeconds: time.Duration(own.Utime.Nano() + own.Stime.Nano()).Seconds(), PeakMB: peak / 1e6}
}
