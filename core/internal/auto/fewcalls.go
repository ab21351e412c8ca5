package auto

import (
	"math"

	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/search/bayesian"
	"asqn/core/internal/stats"
)

// Up to tinyEffort calls a variable, a Gaussian process does better than differences of any width.
const tinyEffort = 20

// A run of few rounds cannot afford searches from other starts, so it takes an early and cheap look for other valleys.
const (
	// Rounds are few up to fewRounds for each variable.
	fewRounds = 200
	// The look comes after earlyEffort calls a variable, and earlyRounds.
	earlyEffort, earlyRounds = 12, 3
	// A model may spend modelShare of the calls that are left, and modelEffort for each variable, beyond which it takes long to fit.
	modelShare, modelEffort = 0.6, 25
)

// isTiny is false for a search that must stay in its valley, and if the user has set anything that only differences have.
func (m *method) isTiny(t *search.Task) bool {
	run, o := m.run, m.options
	differencesAreSet := o.Samples != 0 || o.Memory != 0 || o.Theta != 0 || o.FDStep != 0
	return m.suitsModel() && run.Spent()+run.Left() <= tinyEffort*(run.Dim()+1) && !o.Continued && !t.Known.Restarted &&
		!differencesAreSet && run.Uses(mechanism.Bayesian)
}

func (m *method) suitsModel() bool {
	return m.run.Dim() <= bayesian.MostVariables && len(m.run.Region.Constraints) == 0
}

func (m *method) searchByModel(t search.Task) search.Outcome {
	return bayesian.Search(t, m.seeds[0], m.values[0])
}

// scheduleEarlyLook has the first search interrupted. In few variables a model of its calls says where to
// look, and a check that is due waits for that. In many, random points within the bounds are tried, unless a check will do so.
func (m *method) scheduleEarlyLook() {
	run, size, checked := m.run, m.run.Dim()+1, m.checks.reserved > 0
	due := max(earlyEffort*size, earlyRounds*run.Width())
	switch {
	case run.Spent() > 0 || m.options.Continued || run.Left() <= tinyEffort*size || run.Rounds(run.Left()) > fewRounds*size:
	case m.suitsModel():
		log := &bayesian.Log{}
		run.Watch = log.Add
		run.Schedule(due, func(pending int) {
			run.Watch = nil
			x := m.lookByModel(log, min(int(modelShare*float64(run.Left()-pending)), modelEffort*size))
			if checked {
				m.scheduleCheck(0)
			}
			if x != nil {
				m.starts.Moved = true
				run.MoveTo(x, math.NaN())
				driver.Stop(reason.BetterValley)
			}
		})
	case !checked:
		run.Schedule(due, func(pending int) {
			if m.hasBounds() {
				m.lookAtRandom(pending)
			}
			run.Schedule(approachEffort*size, m.endApproach)
		})
	}
}

// lookByModel returns a better point in another valley, or nil.
func (m *method) lookByModel(log *bayesian.Log, calls int) (x []float64) {
	run, frame := m.run, m.run.Region.Frame
	if run.Cautious() || m.restartsSuffice() || !run.Uses(mechanism.Elsewhere) {
		return nil
	}
	known := search.Knowledge{Origin: frame.Inner(frame.Start())}
	task := search.Task{Run: run, Region: run.Region, Start: run.X(), Known: known}
	run.Aside(calls, func() { x, m.starts.widths = bayesian.LookElsewhere(task, log, calls) })
	return x
}

// searchBetterValley goes on with the kind of differences that the run had chosen.
func (m *method) searchBetterValley(t search.Task) search.Outcome {
	if t.Known.Paths.Texture == diagnose.Smooth && t.Known.Widths == nil {
		return m.descendAnew(t, stats.Mean(m.starts.widths), reason.RoughPaths)
	}
	return m.searchScattered(t)
}
