package cluster

import (
	"cmp"
	"context"
	"math"
	"slices"

	"asqn/host/internal/study"
	"asqn/host/internal/target"
)

// A Workshop keeps a worker's TARGET open, and takes from the run what the worker's
// own flags leave out: the variables and the time-out.
type Workshop struct {
	Study  *study.Study
	Config target.Config

	sim       *target.Simulator
	simulator Simulator
	terms     Terms
}

// Prepare opens the TARGET before there is a run, so that a mistake shows at once.
// A command without variables has to wait for the run's.
func (w *Workshop) Prepare(ctx context.Context) error {
	if w.isCommand() && !w.hasVariables() {
		return nil
	}
	_, err := w.Open(ctx, Terms{Names: []string{"x1"}})
	return err
}

// Open is a WorkerConfig's Open.
func (w *Workshop) Open(ctx context.Context, terms Terms) (Simulator, error) {
	terms.Timeout = cmp.Or(w.Study.Timeout, terms.Timeout)
	if w.sim != nil && w.fits(terms) {
		return w.simulator, nil
	}
	w.Close()
	s := w.studyOn(terms)
	sim, err := target.Open(ctx, s, w.Config)
	if err != nil {
		return Simulator{}, err
	}
	w.sim, w.simulator, w.terms = sim, NewSimulator(s, sim), terms
	// A slot that is still loading would sit on a batch.
	ready := make(chan struct{})
	go func() {
		sim.Pool.Wait()
		close(ready)
	}()
	select {
	case <-ready:
		return w.simulator, nil
	case <-ctx.Done():
		return Simulator{}, ctx.Err()
	}
}

// Close ends the simulator's processes.
func (w *Workshop) Close() {
	if w.sim != nil {
		w.sim.Close()
		w.sim = nil
	}
}

func (w *Workshop) isCommand() bool { return w.Study.Exec != "" || w.Study.Stream != "" }

func (w *Workshop) hasVariables() bool { return len(w.Study.X0) > 0 || len(w.Study.Variables) > 0 }

func (w *Workshop) fits(terms Terms) bool {
	switch {
	case terms.Timeout != w.terms.Timeout:
		return false
	case digest(w.sim) != w.simulator.Problem.Digest: // edited while the worker waited
		return false
	case w.hasVariables():
		return true
	case w.isCommand():
		return slices.Equal(terms.Names, w.terms.Names)
	}
	return len(terms.Names) == w.simulator.Problem.Dimension
}

func (w *Workshop) studyOn(terms Terms) *study.Study {
	s := *w.Study
	s.Timeout = terms.Timeout
	if w.hasVariables() {
		return &s
	}
	// A worker is given its points, so any start will do, and no bound matters.
	s.Lower, s.Upper = []float64{math.Inf(-1)}, []float64{math.Inf(1)}
	if !w.isCommand() {
		s.StandIn = make([]float64, len(terms.Names))
		return &s
	}
	s.Variables = make([]study.Variable, len(terms.Names))
	for i, name := range terms.Names {
		s.Variables[i] = study.Variable{Name: name, Start: new(0.0)}
	}
	return &s
}
