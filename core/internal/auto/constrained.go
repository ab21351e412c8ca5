package auto

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/quantity"
	"asqn/core/internal/reason"
	"asqn/core/internal/region"
	"asqn/core/internal/search"
	"asqn/core/internal/search/sqp"
	"asqn/core/internal/verify"
	"asqn/core/internal/verify/poll"
)

// Where the inputs' sizes differ by over doubtfulRatio, one may be a stand-in for 0 or lie on an offset. The first
// check then comes after earlyPeriod calls for each input, and may take earlyCheckShare of the budget.
const doubtfulRatio, earlyPeriod, earlyCheckShare = 50, 20, 0.35

// solveConstrained answers a question with constraints or risk. As in [method.searchAndCheck], a search that a check refutes
// begins again in the measured scales. But the result is never the check's own point, which keeps no margin to the limits.
func (m *method) solveConstrained(task search.Task) search.Outcome {
	run := m.run
	// A comparison with an incumbent would look at the objective alone.
	run.Release(task.Known.Incumbent.Reserved)
	task.Known.Incumbent = search.Incumbent{}
	if m.mayIgnoreConstraints() {
		if last := m.searchUntilBlocked(task); last.Reason != reason.Blocked {
			return last
		}
	}
	for m.constrained = true; ; {
		s := sqp.New(m.task(run.X(), search.Knowledge{Origin: run.X()}))
		switch share := float64(poll.CallsFor(run.Dim())) / float64(run.Left()); {
		case !m.checks.measured && share < earlyCheckShare && m.scalesAreDoubtful():
			m.scheduleConstrainedCheck(s, earlyPeriod)
		case share < mostCheckShare || m.checks.measured:
			m.scheduleConstrainedCheck(s, checkPeriod)
		}
		last := s.Search()
		run.Schedule(0, nil)
		if last.Reason == reason.Narrowed || last.Reason == reason.Fixed {
			last.Reason = driver.UntilStopped(func() reason.Reason {
				m.checkConstrained(s, run.Left(), true)
				return last.Reason
			})
		}
		// Only the last stencil is known to be flat, and a search that has moved has seen others.
		if last.Reason == reason.Budget && last.Known.Progress.Flat && slices.Equal(run.State().X, run.Region.Frame.Start()) {
			last.Reason = reason.Flat
		}
		if last.Reason != reason.Refuted {
			return last
		}
		run.ReturnTo(m.checks.best(), math.NaN())
		m.takeScales(m.mendedScales())
		m.checks.measured, m.checks.passed, m.checks.warned = true, false, false
	}
}

// mayIgnoreConstraints reports whether the question is a plain one for as long as the search stays
// clear of the constraints on the inputs.
func (m *method) mayIgnoreConstraints() bool {
	q := m.options.Question
	touches := func(s quantity.Standing) bool { return s.Binding }
	return q.Objective.IsMean() && q.Limits() == nil && !slices.ContainsFunc(q.Assess(m.run.State().X, nil).Constraints, touches)
}

// searchUntilBlocked runs the searches for plain questions, which are the quicker, so that a constraint
// that is never met costs nothing.
func (m *method) searchUntilBlocked(task search.Task) search.Outcome {
	run := m.run
	run.Region.OnBlocked = func() { driver.Stop(reason.Blocked) }
	last := m.searchAndCheck(task)
	run.Region.OnBlocked = nil
	if !run.Region.Allows(run.X()) {
		run.ReturnTo(run.Region.Admit(run.State().X), math.NaN())
	}
	if last.Reason == reason.Blocked {
		m.keepForCheck(0)
		m.checks = checks{}
	}
	for range m.options.Question.Constraints {
		last.Known.Limits = append(last.Known.Limits, quantity.Finding{Price: new(0.0), Verdict: quantity.Met})
	}
	return last
}

// scalesAreDoubtful looks at the inputs whose bounds give no hint of scale.
func (m *method) scalesAreDoubtful() bool {
	within := m.run.Region
	least, most := 1.0, 1.0
	for j := range m.run.Dim() {
		if within.Width(j) > region.NominalWidth {
			least, most = min(least, within.Frame.Scale(j)), max(most, within.Frame.Scale(j))
		}
	}
	return most > doubtfulRatio*least
}

// scheduleConstrainedCheck asks for one after a period, and for another as long as the last does not
// speak for the search's point.
func (m *method) scheduleConstrainedCheck(s *sqp.SQP, perInput int) {
	run := m.run
	period := min(max(perInput*(run.Dim()+1), run.Spent()), run.Left()/3)
	var check func(pending int)
	check = func(pending int) {
		if s.Lagrangian().Parts == nil {
			run.Schedule(run.Calls().Total()+pending, check)
			return
		}
		if !m.confirmed() && (!m.checks.passed || m.littleIsLeft(s)) {
			m.checkConstrained(s, (run.Left()-pending)/2, false)
		}
		total := float64(run.Spent() + run.Left())
		if float64(run.Spent()) < lateShare*total && (m.checks.warned || float64(poll.CallsFor(run.Dim())) < mostCheckShare*total) {
			m.scheduleConstrainedCheck(s, checkPeriod)
		}
	}
	run.Schedule(run.Calls().Total()+period, check)
}

// littleIsLeft reports whether the search may end with so little to gain that only a check is lacking to say so.
func (m *method) littleIsLeft(s *sqp.SQP) bool {
	const stillToFall = 4
	return s.Known.Progress.Loss*math.Abs(m.run.Unit()) < stillToFall*verify.LittleShare*s.Lagrangian().Stake
}

// checkConstrained stops the search if a check refutes it, and there are calls to begin again.
func (m *method) checkConstrained(s *sqp.SQP, allowance int, ended bool) {
	run, c, l := m.run, &m.checks, s.Lagrangian()
	cost := poll.CallsFor(run.Dim())
	if l.Parts == nil || allowance < cost {
		return
	}
	f := poll.CheckLagrangian(run, l, poll.Brief{Allowance: allowance, Thorough: ended})
	if !f.Complete {
		return
	}
	c.last, c.passed = f, f.Better == nil
	if f.Endless != nil {
		driver.Stop(reason.Endless)
	}
	stuck := !c.passed && (ended || f.Rounded || c.warned && s.Known.Progress.Settled && f.Left > toleratedGain*f.Gain)
	if c.warned = !c.passed; (stuck || m.mendedScales() != nil) && run.Left() >= 2*cost {
		driver.Stop(reason.Refuted)
	}
}

// mendedScales has a new scale for each coordinate whose own the last check shows to be wrong, and is nil if none is.
// They are generous, since stencils narrow by themselves but never grow beyond the scales.
func (m *method) mendedScales() (scales []float64) {
	const generous = 4
	for i, ratio := range m.scaleRatios() {
		if ratio > tooSmall || ratio > 0 && ratio < tooLarge && (!m.checks.measured || !m.checks.passed) {
			scales = append(scales, make([]float64, m.run.Dim()-len(scales))...)
			scales[i] = generous * m.checks.last.Scales[i]
		}
	}
	return scales
}

// constrainedOutlook is the search's own view, with whatever more the last check has seen.
func (m *method) constrainedOutlook(last search.Outcome) Outlook {
	p, f := last.Known.Progress, &m.checks.last
	o := Outlook{Gain: f.Gain, Left: p.Loss * math.Abs(m.run.Unit()), Confirmed: m.confirmed() && !f.Blind}
	switch why := last.Reason; {
	case why.Aborts() && why != reason.Time, why == reason.Endless, p.Flat, p.Blind && why != reason.Narrowed:
		o.Left = math.NaN()
	case why == reason.Narrowed:
		o.Left = 0
	case !p.Settled && !o.Confirmed:
		o.Left = math.Inf(1)
	case m.checks.warned && f.Left > toleratedGain*f.Gain:
		o.Left = max(o.Left, toleratedGain*f.Gain) // The search has had some calls since, and may have found a part.
	}
	return o
}
