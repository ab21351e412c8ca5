package run

import (
	"context"

	"asqn/host/internal/exit"
	"asqn/host/internal/grid"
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
func (ss *session) openEvaluator(context.Context) error {
	if ss.study.Cluster.Enabled() {
		return exit.BadInput("this build has no cluster; leave out --listen and --nats")
	}
	ss.evaluator = local{ss.sim.Pool}
	return nil
}

// local evaluates on this machine's pool alone.
type local struct{ grid.Evaluator }

func (local) Note() string { return "" }
func (local) Close()       {}
