package process

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// drainTime bounds the wait for a dead process's pipes, which a stray may hold open.
const drainTime = 200 * time.Millisecond

// A child is a go-plugin runner that keeps the process's pipes to itself. go-plugin
// stops reading stdout at a long line, can panic on a line of stderr, and takes
// open pipes for a live process; so it gets the handshake and nothing else.
type child struct {
	launcher *Launcher
	cmd      *exec.Cmd
	temp     string
	output   *output

	handshake  chan []byte
	shookHands atomic.Bool
	// reaped is set as soon as the process is gone; exited is closed once its
	// descendants and its folder are too.
	reaped atomic.Bool
	exited chan struct{}
}

func (c *child) Start(context.Context) error {
	stdout, stdoutEnd, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _ = stdoutEnd.Close() }()
	stderr, stderrEnd, err := os.Pipe()
	if err != nil {
		return errors.Join(err, stdout.Close())
	}
	defer func() { _ = stderrEnd.Close() }()
	c.cmd.Stdout, c.cmd.Stderr = stdoutEnd, stderrEnd
	isolate(c.cmd, c.launcher.lifeline)
	if err := c.cmd.Start(); err != nil {
		return errors.Join(err, stdout.Close(), stderr.Close())
	}
	c.launcher.janitor.tell(order{Started: c.cmd.Process.Pid})
	go c.attend(stdout, stderr)
	return nil
}

func (c *child) attend(stdout, stderr *os.File) {
	var readers sync.WaitGroup
	readers.Go(func() { eachLine(stdout, c.stdoutLine) })
	readers.Go(func() { eachLine(stderr, c.output.add) })
	_ = c.cmd.Wait()
	killGroup(c.cmd.Process.Pid)
	c.reaped.Store(true)
	killMarked(c.temp)
	c.launcher.janitor.tell(order{Ended: c.cmd.Process.Pid})
	closePipes := func() { _, _ = stdout.Close(), stderr.Close() }
	impatient := time.AfterFunc(drainTime, closePipes)
	readers.Wait()
	impatient.Stop()
	closePipes()
	_ = os.RemoveAll(c.temp)
	close(c.handshake)
	close(c.exited)
}

func (c *child) stdoutLine(line []byte) {
	if !c.shookHands.Load() {
		if at := handshakeLine.FindIndex(line); at != nil {
			c.shookHands.Store(true)
			c.handshake <- append([]byte(nil), line[at[0]:]...)
			line = line[:at[0]]
		}
	}
	if len(line) > 0 {
		c.output.add(line)
	}
}

func (c *child) Stdout() io.ReadCloser {
	reader, writer := io.Pipe()
	go func() {
		for line := range c.handshake {
			_, _ = writer.Write(line)
		}
		_ = writer.Close()
	}()
	return reader
}

func (*child) Stderr() io.ReadCloser { return io.NopCloser(strings.NewReader("")) }

func (c *child) Wait(context.Context) error {
	<-c.exited
	return nil
}

func (c *child) Kill(context.Context) error {
	if c.cmd.Process != nil && !c.reaped.Load() {
		killGroup(c.cmd.Process.Pid)
	}
	return nil
}

func (c *child) ID() string {
	if c.cmd.Process == nil {
		return ""
	}
	return strconv.Itoa(c.cmd.Process.Pid)
}

func (c *child) Name() string                  { return c.cmd.Path }
func (*child) Diagnose(context.Context) string { return "" }

func (*child) PluginToHost(network, address string) (string, string, error) {
	return network, address, nil
}

func (*child) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
