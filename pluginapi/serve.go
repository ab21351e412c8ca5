package pluginapi

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
)

// Serve answers the host until it is done with this process. If the host dies,
// Serve ends the process and its children.
//
// Started by hand with the argument --debug, as under a debugger, the plugin
// prints how to make the host use that process.
func Serve(p Plugin) {
	// go-plugin swaps both for pipes whose last words are lost in a crash.
	stdout, stderr := os.Stdout, os.Stderr
	s := &server{plugin: p, connected: sync.OnceFunc(func() { os.Stdout, os.Stderr = stdout, stderr })}
	config := &plugin.ServeConfig{
		HandshakeConfig:  handshake,
		VersionedPlugins: versions(s),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, grpc.StaticStreamWindowSize(window), grpc.StaticConnWindowSize(window))...)
		},
		Logger: hclog.New(&hclog.LoggerOptions{Level: hclog.Error, Output: stderr}),
	}
	switch {
	case os.Getenv(handshake.MagicCookieKey) == handshake.MagicCookieValue:
		watchHost()
		plugin.Serve(config)
	case slices.Contains(os.Args[1:], "--debug"):
		serveForDebugger(config)
	default:
		fmt.Fprintf(stderr, "This is a plugin for asqn. Run it with: asqn run %s\n", os.Args[0])
		os.Exit(1)
	}
	if problem := s.problem.Load(); problem != nil && problem.Close != nil {
		problem.Close()
	}
}

func serveForDebugger(config *plugin.ServeConfig) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	listening := make(chan *plugin.ReattachConfig, 1)
	config.Test = &plugin.ServeTestConfig{Context: ctx, ReattachConfigCh: listening}
	go func() {
		at := <-listening
		fmt.Printf("Waiting for the host. In another terminal, run:\n\n  ASQN_REATTACH='%d|%d|%s|%s' asqn run %s\n",
			at.Pid, at.ProtocolVersion, at.Addr.Network(), at.Addr, os.Args[0])
	}()
	plugin.Serve(config)
}

var logger = sync.OnceValue(func() hclog.Logger {
	return hclog.New(&hclog.LoggerOptions{Level: hclog.LevelFromString(os.Getenv("ASQN_LOG_LEVEL"))})
})

// Logger writes to the run's simulator.log, at the host's --log-level or else at
// info. Anything printed to stdout or stderr goes there too.
func Logger() hclog.Logger { return logger() }
