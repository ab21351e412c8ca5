package auto

import (
	"math"
	"slices"

	"asqn/core/internal/boundary"
	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/lattice"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/search/discrete"
	"asqn/core/internal/teeth"
)

type sawtooth struct {
	sought bool
	found  []teeth.Row
}

// lookForTeeth stops a search, once in a run, if the jumps that it has met prove to be those of a sawtooth.
func (m *method) lookForTeeth(pending int) {
	run := m.run
	jumps := m.paths.Texture == diagnose.Jumping || m.descent != nil && m.descent.Audit.MayJump()
	// A tooth may have been taken for a penalty, which is then lower than the start.
	walled := run.State().Failures > 0 || run.Cautious() && run.Ceiling() > m.paths.FirstValue
	if m.teeth.sought || !jumps || walled || len(run.Region.Constraints) > 0 || !run.Uses(mechanism.Teeth) {
		return
	}
	m.teeth.sought = true
	if run.Aside((run.Left()-pending)/2, func() { teeth.Find(run, &m.teeth.found) }); m.teeth.found != nil {
		driver.Stop(reason.Sawtooth)
	}
}

// searchTips lets the inputs with teeth take only the values at their tips. The closing check knows nothing of that.
func (m *method) searchTips(t search.Task) search.Outcome {
	run, options := m.run, m.options.Options
	keepAsIncumbent(&t, 0)
	t.Known.Incumbent.Calls = 0 // A blend of two tips is none.
	t.Known.Paths.Texture, t.Known.Boundary, run.Region.Cuts = diagnose.Jumping, boundary.Learner{}, nil
	run.LiftCeiling()

	bounds, start := run.Region.Set().Box, slices.Clone(run.State().X)
	domains := make([]lattice.Domain, len(start))
	for _, row := range m.teeth.found {
		domains[row.Variable].Values = row.Tips
	}
	options.Lattice = &lattice.Lattice{}
	for j, domain := range domains {
		axis, _ := lattice.NewAxis(domain, bounds.Lower[j], bounds.Upper[j], start[j]) // Tips are distinct, and within the bounds.
		options.Lattice.Axes, start[j] = append(options.Lattice.Axes, axis), axis.Nearest(start[j])
	}
	run.ReturnTo(start, math.NaN())

	last := discrete.Search(search.Task{Run: run, Region: run.Region, Start: run.X(), Options: options})
	switch {
	case last.Reason.Aborts() && !m.options.Continued:
		// No comparison can follow, and a tip is likelier to be good than the trend's point.
		run.Release(t.Known.Incumbent.Reserved)
		t.Known.Incumbent = search.Incumbent{}
	case last.Reason != reason.Budget && !last.Reason.Aborts():
		last.Reason = reason.BestTip
	}
	ranking := last.Known.Ranking
	t.Known.Progress = search.Progress{Settled: !ranking.Travelling, Loss: ranking.Loss / math.Abs(run.Unit())}
	return search.Outcome{X: last.X, Reason: last.Reason, Known: t.Known}
}
