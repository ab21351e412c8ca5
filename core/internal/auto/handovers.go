package auto

import (
	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/search/averaging"
	"asqn/core/internal/search/descent"
	"asqn/core/internal/vec"
)

const (
	// closeWidth is that of wide differences, in each variable's size, where tiny ones have already led close to a minimum.
	closeWidth = 0.05
	// Jumps that take lateJump of the budget to find may matter so little that the descent's point stays the best.
	lateJump = 0.1
	// Following the trend beneath ripples takes at most annealedStencils, and leaves polishShare of the calls to a descent.
	annealedStencils, polishShare = 250, 0.1
)

// A handover names the stage that goes on after a search has returned.
type handover struct {
	next func(*method, search.Task) search.Outcome
	// widens is set for a change from tiny differences to wide ones, which is made only once.
	widens bool
}

// handovers holds every reason to go on. Any other ends the run.
var handovers = map[reason.Reason]handover{
	reason.FewCalls:        {next: (*method).searchByModel},
	reason.SmoothPaths:     {next: (*method).weighNoise},
	reason.QuietPaths:      {next: (*method).descend},
	reason.LoudPaths:       {next: (*method).searchUnderLoudNoise, widens: true},
	reason.RoughPaths:      {next: (*method).searchWide, widens: true},
	reason.SeedsDiffer:     {next: (*method).average},
	reason.Approached:      {next: (*method).average},
	reason.AveragingFailed: {next: (*method).resume},
	reason.Jumps:           {next: (*method).searchOverJumps, widens: true},
	reason.NoProgress:      {next: (*method).searchClose, widens: true},
	reason.Ripples:         {next: (*method).followTrend, widens: true},
	reason.Sawtooth:        {next: (*method).searchTips},
	reason.Scattered:       {next: (*method).searchScattered},
	reason.BetterValley:    {next: (*method).searchBetterValley},
	reason.NoisySlopes:     {next: (*method).perturb},
	reason.Obstructed:      {next: (*method).avoidPerturbing},
	reason.TrendFollowed:   {next: (*method).polish},
}

// searchFrom follows the table from a search's outcome to one that ends the run.
func (m *method) searchFrom(last search.Outcome) search.Outcome {
	for h, ok := handovers[last.Reason]; ok && (!h.widens || !m.polishing); h, ok = handovers[last.Reason] {
		last = h.next(m, m.task(last.X, last.Known))
	}
	_, wouldGoOn := handovers[last.Reason]
	switch {
	case m.polishing && (wouldGoOn || last.Reason == reason.Minimum || last.Reason == reason.Edge):
		last.Reason = reason.ManyMinima
	case last.Reason == reason.Budget && last.Known.Progress.Flat:
		last.Reason = reason.Flat
	}
	return last
}

func (m *method) descend(t search.Task) search.Outcome {
	m.descent = descent.New(t)
	return m.descent.Search(m.seeds, m.values)
}

func (m *method) average(t search.Task) search.Outcome { return averaging.Search(t) }

// resume goes back to the search from which the averaging took over.
func (m *method) resume(t search.Task) search.Outcome {
	if t.Known.Loud {
		return m.searchWide(t)
	}
	return m.descent.Resume(t)
}

func (m *method) searchWide(t search.Task) search.Outcome { return wideSearch(t, search.FirstStep) }

func (m *method) searchOverJumps(t search.Task) search.Outcome {
	t.Known.Paths.Texture = diagnose.Jumping
	m.paths = t.Known.Paths
	if float64(m.run.Spent()) > lateJump*float64(m.run.Spent()+m.run.Left()) {
		keepAsIncumbent(&t, 0)
	}
	return wideSearch(t, search.FirstStep)
}

func (m *method) searchScattered(t search.Task) search.Outcome {
	t.Known.Widths, t.Known.Annealing = m.starts.widths, 0
	return wideSearch(t, search.FirstStep)
}

func (m *method) searchClose(t search.Task) search.Outcome {
	keepAsIncumbent(&t, 0)
	return wideSearch(t, closeWidth)
}

// followTrend leaves one of many small local minima, by wide differences that narrow slowly.
func (m *method) followTrend(t search.Task) search.Outcome {
	if !m.run.Uses(mechanism.FollowingTrend) {
		return m.searchClose(t)
	}
	keepAsIncumbent(&t, 0)
	t.Known.Optima.Add(m.run, m.run.State().X)
	left := m.run.Left()
	t.Known.Annealing = min(left-int(polishShare*float64(left)), annealedStencils*(2*m.run.Dim()+1))
	m.run.Reserve(left - t.Known.Annealing)
	defer m.run.Release(left - t.Known.Annealing)
	outcome := wideSearch(t, search.FirstStep)
	if outcome.Reason == reason.Budget {
		outcome.Reason = reason.TrendFollowed
	}
	return outcome
}

// polish descends into the ripple at the bottom of the trend.
func (m *method) polish(t search.Task) search.Outcome {
	m.polishing = true
	return m.descendAnew(t, vec.Norm(t.Known.Widths), reason.ManyMinima)
}

// descendAnew starts a descent within about radius of a minimum. It gives the reason if the first seed fails there.
func (m *method) descendAnew(t search.Task, radius float64, onFailure reason.Reason) search.Outcome {
	var values []float64
	outcome := t.Do(func() reason.Reason {
		if values = m.run.Evaluate(driver.Steps, driver.At(t.Start), m.seeds); !num.Finite(values[0]) {
			return onFailure
		}
		return reason.None
	})
	if outcome.Reason != reason.None {
		return outcome
	}
	m.descent = descent.NewClose(t, radius)
	return m.descent.Search(m.seeds, values)
}
