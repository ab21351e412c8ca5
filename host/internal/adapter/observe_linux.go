package adapter

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// observe reads /proc. It says starved only on proof: every thread waits, with no
// time limit, for a pipe, a child or another thread, and one waits for the pipe
// that is the program's stdin. Sockets, timers and whatever cannot be read all
// count as work.
func observe(pid int) activity {
	o := observer{onlyWaiting: true}
	o.process("/proc/" + strconv.Itoa(pid))
	return activity{computing: o.computing, starved: o.onlyWaiting && o.awaitsAdapter, switches: o.switches}
}

type observer struct {
	computing, onlyWaiting, awaitsAdapter bool
	switches                              string
}

func (o *observer) process(folder string) {
	threads, _ := filepath.Glob(folder + "/task/*")
	if len(threads) == 0 {
		o.onlyWaiting = false
	}
	for _, thread := range threads {
		o.thread(thread)
		children, err := os.ReadFile(thread + "/children")
		o.onlyWaiting = o.onlyWaiting && err == nil
		for child := range strings.FieldsSeq(string(children)) {
			o.process("/proc/" + child)
		}
	}
}

func (o *observer) thread(folder string) {
	status, _ := os.ReadFile(folder + "/status")
	_, switches, _ := strings.Cut(string(status), "voluntary_ctxt_switches")
	o.switches += switches
	if strings.Contains(string(status), "State:\tZ") {
		return
	}
	o.computing = o.computing || strings.Contains(string(status), "State:\tR")
	// The call's number, then its arguments in hexadecimal.
	text, _ := os.ReadFile(folder + "/syscall")
	call := strings.Fields(string(text))
	if len(call) < 7 {
		o.onlyWaiting = false
		return
	}
	switch number, _ := strconv.Atoi(call[0]); number {
	case unix.SYS_WAIT4, unix.SYS_WAITID:
	case unix.SYS_FUTEX:
		const private = 128 // FUTEX_PRIVATE_FLAG: no other process can end the wait
		operation, _ := strconv.ParseInt(call[2], 0, 64)
		o.onlyWaiting = o.onlyWaiting && operation&private != 0 && call[4] == "0x0"
	case unix.SYS_READ, unix.SYS_READV:
		fd, _ := strconv.ParseInt(call[1], 0, 32)
		source, _ := os.Readlink(folder + "/fd/" + strconv.FormatInt(fd, 10))
		o.onlyWaiting = o.onlyWaiting && strings.HasPrefix(source, "pipe:")
		o.awaitsAdapter = o.awaitsAdapter || slices.Contains(ownFiles(), source)
	default:
		o.onlyWaiting = false
	}
}

func ownFiles() []string {
	links, _ := filepath.Glob("/proc/self/fd/*")
	for i, link := range links {
		links[i], _ = os.Readlink(link)
	}
	return links
}
