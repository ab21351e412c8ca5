package main

import (
	"os"

	"asqn/host/bench"
	"asqn/host/internal/exit"
	"asqn/pluginapi"
)

// serveBenchmarkIfAsked returns unless `asqn bench` started this process.
func serveBenchmarkIfAsked() {
	if len(os.Args) < 2 {
		return
	}
	switch os.Args[1] {
	case bench.SyntheticCommand:
		pluginapi.Serve(bench.Synthetic())
		os.Exit(exit.OK)
	case bench.MeasuredCommand:
		status := execute(untilSignal(), os.Args[2:])
		if bench.WriteUsage(os.Stdout) != nil {
			status = exit.Failed
		}
		os.Exit(status)
	}
}
