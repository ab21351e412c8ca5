package auto

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/verify"
	"asqn/core/internal/verify/poll"
)

// lossMargin makes up for a search's own estimate of its loss, which knows nothing of its bias.
const lossMargin = 2

// An Outlook is what is won and what is left to gain nearby, in the oracle's units.
type Outlook struct {
	// Left is +Inf while the search is under way, and NaN if nothing tells.
	Gain, Left float64
	// Confirmed is set if a check has found no better point.
	Confirmed bool
}

// outlook compares the run's point with the best that a check has seen, and returns to that if it is clearly the better.
func (m *method) outlook(last search.Outcome) Outlook {
	run, f, p := m.run, &m.checks.last, last.Known.Progress
	o := Outlook{
		Gain:      (last.Known.Paths.FirstValue - run.State().Estimate/run.Unit()) * math.Abs(run.Unit()),
		Left:      lossMargin * p.Loss * math.Abs(run.Unit()),
		Confirmed: m.confirmed() && !f.Blind,
	}
	// Any small move falls off a tooth, so only a race of the tips speaks for one.
	o.Confirmed = o.Confirmed && (m.teeth.found == nil || last.Reason == reason.BestTip)
	ownEnd := last.Reason != reason.Budget && last.Reason != reason.Time
	blind := !ownEnd && p.Blind && p.Loss != 0 && (f.Noisy || !o.Confirmed)
	switch {
	case last.Reason.Aborts() && last.Reason != reason.Time, last.Reason == reason.Endless, blind:
		o.Left = math.NaN()
	case ownEnd:
		o.Left = 0
	case !p.Settled && !o.Confirmed:
		o.Left = math.Inf(1)
	}
	if f.X == nil {
		return o
	}
	o.Gain = f.Gain + f.Left
	o.Confirmed = o.Confirmed && f.Unproved <= verify.LittleShare*f.Gain+f.Resolution
	if slices.Equal(run.State().X, m.checks.best()) || last.Reason.Aborts() {
		if math.IsInf(o.Left, 1) && !last.Reason.Aborts() {
			o.Left = 0
		}
		o.Left = max(o.Left, f.Left)
		return o
	}
	driver.UntilStopped(func() reason.Reason {
		advance, proved := poll.Advance(run, m.brief())
		o.Gain += max(advance, 0)
		// A search under way has about as much left as it has gained since the check.
		if math.IsInf(o.Left, 1) {
			o.Left = 0
		}
		if !p.Settled && proved {
			o.Left = max(o.Left, advance)
		}
		o.Confirmed = o.Confirmed && (p.Settled || ownEnd && advance <= verify.LittleShare*o.Gain+f.Resolution)
		return reason.None
	})
	return o
}

// idle lists the variables that had no effect at any distance, in a check of the run's point.
func (m *method) idle() (variables []int) {
	if f := &m.checks.last; f.Gain > f.Resolution && m.confirmed() {
		for _, i := range f.Idle {
			variables = append(variables, m.run.Region.Frame.Variable(i))
		}
	}
	return variables
}
