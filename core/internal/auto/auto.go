// Package auto is the default method. It finds out how the output varies on one seed, picks the
// search that suits it, and hands over from one search to the next by one table. It is the only
// package that imports the searches.
package auto

import (
	"math"

	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/search/descent"
	"asqn/core/internal/teeth"
	"asqn/core/internal/valleys"
	"asqn/core/internal/verify"
)

// Options are the user's settings, and what an earlier run has left.
type Options struct {
	search.Options
	FDStep float64
	// Continued is set if the run's point is an earlier run's result, and Hints are then that run's.
	Continued bool
	Hints     []byte
}

// An Outcome is why the method ended, and what it had learnt by then.
type Outcome struct {
	Reason  reason.Reason
	Known   search.Knowledge
	Outlook Outlook
	// Endless, for that reason, is the way downhill in the region's coordinates.
	Endless []float64
	// Measured is set if the search went on in the scales of a check.
	Measured bool
	// Idle lists the variables that a check found to have no effect.
	Idle   []int
	Hints  []byte
	Starts Starts
	// Teeth has a row for each variable along which the mean is a sawtooth.
	Teeth []teeth.Row
}

type method struct {
	run     *driver.Run
	options Options
	// seeds holds the first that worked, and values its value at the origin.
	seeds   []int64
	values  []float64
	descent *descent.Descent
	// polishing is set once a descent has taken over from wide differences.
	polishing bool
	// approaching is set while wide differences on loud paths may still give way to the averaging.
	approaching bool
	// constrained is set once the search under constraints has.
	constrained bool
	checks      checks
	// rescaled is set if the frame has scales that were measured before the search, or by an earlier run.
	rescaled bool
	starts   starts
	teeth    sawtooth
	// paths is what the last handover knew of them.
	paths diagnose.Paths
	// jump is the size of the last that an audit found, in the oracle's units.
	jump float64
}

// Minimize moves the run's point to the best that it can find.
func Minimize(run *driver.Run, options Options) Outcome {
	m := &method{run: run, options: options, starts: starts{optima: &valleys.List{}}}
	hints := m.readHints()
	task := m.task(run.X(), search.Knowledge{Origin: run.X(), Paths: diagnose.Paths{FixedStep: options.FDStep}})
	if options.Lattice == nil {
		run.Reserve(verify.Repeats(run))
	}
	m.recall(&task, hints)
	last := m.solve(task)
	outlook := m.outlook
	if m.constrained {
		outlook = m.constrainedOutlook
	}
	outcome := Outcome{
		Reason: last.Reason, Known: last.Known, Outlook: outlook(last),
		Endless: m.checks.last.Endless, Measured: m.checks.measured, Idle: m.idle(), Hints: m.hints(last.Known),
		Teeth: m.teeth.found,
	}
	m.closeStarts(&outcome)
	return outcome
}

func (m *method) task(start []float64, known search.Knowledge) search.Task {
	m.jump = known.Paths.Jump * math.Abs(m.run.Unit())
	m.paths, known.Optima = known.Paths, m.starts.optima
	return search.Task{Run: m.run, Region: m.run.Region, Start: start, Known: known, Options: m.options.Options}
}

// solve runs the searches that suit the problem, until one ends.
func (m *method) solve(task search.Task) search.Outcome {
	if m.options.Lattice != nil {
		return m.solveDiscrete(task)
	}
	if !m.options.Question.IsPlain() {
		return m.searchFromStarts(task, m.solveConstrained)
	}
	return m.searchFromStarts(task, m.searchAndCheck)
}

// diagnose finds a seed that works at the origin, takes the unit of values from it, and looks at its path.
func (m *method) diagnose(t *search.Task) reason.Reason {
	run, paths := m.run, &t.Known.Paths
	if paths.Texture != diagnose.Smooth && run.Width() > 1 && run.Failures.AnyValue() {
		return reason.RoughPaths // An earlier search has set the unit, and one call would take a whole round.
	}
	tiny := m.isTiny(t)
	look := diagnose.FirstLook(run, t.Start, paths.Texture == diagnose.Smooth && !tiny)
	if m.seeds, m.values = look.Seeds, look.Values; len(m.seeds) == 0 {
		return reason.SeedsFail
	}
	if m.values[0] != 0 {
		unit := num.PowerOfTwo(math.Abs(m.values[0]))
		run.ScaleUnit(unit)
		m.values[0] /= unit
		paths.Jump /= unit
	}
	paths.FirstValue = m.values[0]
	if m.mendScales(t) {
		look = diagnose.Look{Seeds: m.seeds, Values: m.values}
	}
	if tiny {
		return reason.FewCalls
	}
	if paths.Texture != diagnose.Smooth || run.Left() < search.FewestGradients*(run.Dim()+1) {
		return reason.RoughPaths
	}
	paths.Classify(run, look)
	if paths.Texture != diagnose.Smooth {
		paths.Noise = 0 // From now on the seeds' differences measure the noise.
		return reason.RoughPaths
	}
	return reason.SmoothPaths
}

// mendScales reports whether the first search of a run had wrong ones, and now has measured ones.
func (m *method) mendScales(t *search.Task) bool {
	if t.Known.Continued || t.Known.Restarted || m.checks.measured {
		return false
	}
	scales := diagnose.MeasureScales(m.run, m.seeds[0], m.values[0])
	if scales != nil {
		m.takeScales(scales)
		m.rescaled, t.Start, t.Known.Origin = true, m.run.X(), m.run.X()
	}
	return scales != nil
}
