// Package target turns a study's TARGET into a running simulator.
package target

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"asqn/host/internal/console"
	"asqn/host/internal/exit"
	"asqn/host/internal/pool"
	"asqn/host/internal/process"
	"asqn/host/internal/study"
	"asqn/pluginapi"
)

const (
	// loadTime is what a simulator gets to start, beyond --timeout. Without that flag there is no limit.
	loadTime = 20 * time.Second
	// slowStart is when the user is told what the wait is for.
	slowStart = 10 * time.Second
)

// Config holds what a study does not say. Its zero value is usable.
type Config struct {
	// Workers overrides the study's number of processes.
	Workers int
	// MaxBatch caps the evaluations in one call to a plugin.
	MaxBatch int
	// Console shows hints and logs.
	Console *console.Console
	// Log gets every line that the simulator prints. It must be safe for concurrent use.
	Log io.Writer
	// KeepDir is where --exec keeps the folders of failed evaluations.
	KeepDir string
}

// A Simulator is a configured plugin with its pool of processes.
type Simulator struct {
	Description pluginapi.Description
	// Options are the problem's options; a plugin's have their defaults filled in.
	Options map[string]string
	// Identity names the simulator the same way on every machine.
	Identity string
	Problem  study.Problem
	// Best is the best known mean, or nil.
	Best        *float64
	HasExpected bool
	// Executable is the plugin's path, or empty for an adapter.
	Executable string
	// Files are the other files that determine the values.
	Files []string
	Pool  *pool.Pool

	launcher *process.Launcher
	source   source
	config   Config
	timeout  time.Duration
}

// Open starts the study's simulator, which must be closed. Cancelling ctx abandons
// the start, but has no effect afterwards.
func Open(ctx context.Context, s *study.Study, config Config) (*Simulator, error) {
	source, err := resolve(s, config)
	if err != nil {
		return nil, err
	}
	logger := hclog.NewNullLogger()
	source.command.Output = config.Log
	if c := config.Console; c != nil {
		logger, source.command.Env, source.command.Output = c.Logger, c.Env(), c.Relay(config.Log)
		defer time.AfterFunc(slowStart, func() { c.Hint("still waiting for " + source.command.Label + " to load") }).Stop()
	}
	sim := &Simulator{source: source, config: config, timeout: s.Timeout}
	if sim.launcher, err = process.NewLauncher(); err != nil {
		return nil, err
	}
	first, err := sim.startFirst(ctx, s)
	if err != nil {
		sim.launcher.Close()
		return nil, cmp.Or(ctx.Err(), err)
	}
	workers := cmp.Or(config.Workers, Workers(s), 1)
	if source.serial && workers > 1 && config.Console != nil {
		config.Console.Hint("evaluations share one --result-file, so they run one at a time; with a --template each has its own folder")
	}
	if source.serial || source.command.Attach != "" {
		workers = 1
	}
	logger.Debug("the simulator is ready", "name", sim.Identity, "variables", len(sim.Problem.Names), "workers", workers)
	sim.Pool = pool.New(first, pool.Config{
		Workers: workers, Timeout: s.Timeout, MaxBatch: config.MaxBatch, Logger: logger,
		Start: func(ctx context.Context) (*process.Plugin, error) {
			started, err := sim.start(ctx)
			return started.plugin, err
		},
	})
	return sim, nil
}

// Workers is the number of local processes that a study asks for. It may be zero.
func Workers(s *study.Study) int {
	if s.Workers == nil {
		return runtime.GOMAXPROCS(0) // unlike NumCPU, it heeds a container's limit
	}
	return *s.Workers
}

// Close ends all of the simulator's processes.
func (sim *Simulator) Close() {
	sim.Pool.Close()
	sim.launcher.Close()
}

func (sim *Simulator) startFirst(ctx context.Context, s *study.Study) (*process.Plugin, error) {
	first, err := sim.start(ctx)
	if errors.As(err, new(process.DeathError)) && ctx.Err() == nil {
		first, err = sim.start(ctx)
	}
	if err != nil {
		return nil, err
	}
	if sim.Problem, err = s.Problem(first.problem); err != nil {
		first.plugin.Stop()
		return nil, err
	}
	sim.Description, sim.HasExpected, sim.Files = first.description, first.hasExpected, first.problem.Files
	if sim.Problem.Maximize == first.problem.Maximize {
		sim.Best = first.problem.Best
	}
	sim.Options, sim.Identity = s.Options, sim.source.identity
	if s.Plugin != "" {
		sim.Executable, sim.Identity, sim.Options = sim.source.command.Path, sim.Description.Name, map[string]string{}
		for name, value := range first.options {
			sim.Options[name] = fmt.Sprint(value)
		}
	}
	return first.plugin, nil
}

// A started process comes with what it said of itself.
type started struct {
	plugin      *process.Plugin
	description pluginapi.Description
	options     pluginapi.Options
	problem     pluginapi.Problem
	hasExpected bool
}

func (sim *Simulator) start(ctx context.Context) (started, error) {
	if sim.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, sim.timeout+loadTime)
		defer cancel()
	}
	plugin, err := sim.launcher.Start(ctx, sim.source.command)
	if err != nil {
		return started{}, err
	}
	s := started{plugin: plugin}
	err = s.configure(ctx, sim.source.options)
	switch {
	case err == nil:
		return s, nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return started{}, plugin.Explain(fmt.Errorf("it timed out while loading, after %v (--timeout and %v more)",
			sim.timeout+loadTime, loadTime))
	case ctx.Err() != nil:
		plugin.Kill()
		return started{}, ctx.Err()
	case status.Code(err) == codes.InvalidArgument:
		plugin.Stop()
		return started{}, exit.BadInput("%s", status.Convert(err).Message())
	}
	return started{}, plugin.Explain(err)
}

func (s *started) configure(ctx context.Context, given map[string]string) (err error) {
	if s.description, err = s.plugin.Describe(ctx); err != nil {
		return err
	}
	if s.options, err = s.description.Resolve(given); err != nil {
		return status.Error(codes.InvalidArgument, err.Error())
	}
	s.problem, s.hasExpected, err = s.plugin.Configure(ctx, s.options)
	return err
}

// Describe starts a plugin just to ask for its description.
func Describe(ctx context.Context, command process.Command) (pluginapi.Description, error) {
	launcher, err := process.NewLauncher()
	if err != nil {
		return pluginapi.Description{}, err
	}
	defer launcher.Close()
	plugin, err := launcher.Start(ctx, command)
	if err != nil {
		return pluginapi.Description{}, err
	}
	description, err := plugin.Describe(ctx)
	if err != nil {
		return pluginapi.Description{}, plugin.Explain(err)
	}
	plugin.Stop()
	return description, nil
}
