package run

import (
	"context"
	"fmt"

	"asqn/host/internal/cluster"
	"asqn/host/internal/grid"
	"asqn/host/internal/target"
)

// An evaluator is where a session's evaluations happen.
type evaluator interface {
	grid.Evaluator
	// Note is what the progress line should add, if anything.
	Note() string
	// Close is called before the simulator is closed.
	Close()
}

// openEvaluator is called when the simulator is open, and before the journal is.
func (ss *session) openEvaluator(ctx context.Context) error {
	s := ss.study
	if !s.Cluster.Enabled() {
		ss.evaluator = local{ss.sim.Pool}
		return nil
	}
	simulator := cluster.NewSimulator(s, ss.sim)
	if target.Workers(s) == 0 {
		simulator.Slots = 0 // its one process only describes the problem and gives exact means
	}
	host, err := cluster.Start(ctx, cluster.Config{
		Flags: s.Cluster, Folder: ss.folder, Simulator: simulator, Variables: ss.sim.Problem, Timeout: s.Timeout,
		Say: func(line string) { fmt.Fprintln(ss.console, line) }, Logger: ss.console.Logger,
	})
	if err == nil {
		ss.evaluator = remote{Host: host, interrupted: ctx.Err}
	}
	return err
}

// local evaluates on this machine's pool alone.
type local struct{ grid.Evaluator }

func (local) Note() string { return "" }
func (local) Close()       {}

// remote evaluates on a cluster, whose workers stay if the run is likely to be resumed.
type remote struct {
	*cluster.Host
	interrupted func() error
}

func (r remote) Close() { r.Host.Close(r.interrupted() == nil) }
