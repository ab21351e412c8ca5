// Command asqn finds the best inputs for a random simulator.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"asqn/host/internal/exit"
	"asqn/host/internal/process"
	"asqn/host/internal/target"
)

// version is set by the build.
var version = "dev"

func main() {
	process.ServeJanitorIfAsked()
	target.ServeAdapterIfAsked()
	serveBenchmarkIfAsked()
	os.Exit(execute(untilSignal(), os.Args[1:]))
}

// untilSignal ends on Ctrl-C or SIGTERM, or when the terminal goes away.
func untilSignal() context.Context {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // nohup ignores it
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		cancel()
		// Wrappers often pass one signal on twice, so it takes two more to skip the clean ending.
		<-signals
		<-signals
		os.Exit(exit.Interrupted)
	}()
	return ctx
}
