package auto

import (
	"math"
	"slices"

	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/search/sqp"
	"asqn/core/internal/valleys"
	"asqn/core/internal/vec"
	"asqn/core/internal/verify/poll"
)

// Before starts that the user has asked for, the first search has firstEfforts
// times the calls of another, and is checked if those that are left would cover checksInBudget.
const firstEfforts, checksInBudget = 2, 8

// Within one valley, only worthwhileGain of the gain so far is worth the loss of all that the search has learnt.
const worthwhileGain = 0.03

// Starts is what came of searching from other starts than the user's.
type Starts struct {
	// Made counts all the starts, of which the user has Asked for so many.
	Made, Asked int
	// Moved is set if another start has led to a better point.
	Moved bool
	// Optima has the run's point first.
	Optima []valleys.Optimum
}

type starts struct {
	Starts
	explored, scattered bool
	// widths suit a better point that has been found elsewhere, or are nil.
	widths []float64
	// optima is nil in a search from another start.
	optima *valleys.List
}

// searchFromStarts searches briefly from as many starts as the user has asked for. Solve goes on from the best.
func (m *method) searchFromStarts(task search.Task, solve func(search.Task) search.Outcome) search.Outcome {
	run, asked := m.run, m.options.Starts
	if m.starts.Made, m.starts.Asked = 1, asked; asked <= 1 {
		return solve(task)
	}
	checked := false
	first := task.Do(func() reason.Reason {
		x, _ := run.Excursion(run.State().X, valleys.Effort(run.Left(), run.Dim(), 0)*firstEfforts, m.searchBriefly)
		run.ReturnTo(x, math.NaN())
		// A check measures the scales in which to look for other valleys.
		cost := poll.CallsFor(run.Dim())
		if checked = m.options.Question.IsPlain() && checksInBudget*cost < run.Left() && m.check(2*cost, false); checked {
			run.ReturnTo(m.checks.best(), math.NaN())
		}
		run.ReportPoint()
		m.explore(asked - 1)
		return reason.None
	})
	switch {
	case first.Reason != reason.None:
		return first
	case checked:
		m.checks.last.Better = run.State().X
		return solve(m.beginAgain(task.Known))
	}
	task.Start, task.Known.Origin = run.X(), run.X()
	return solve(task)
}

// lookElsewhere spends on other starts what a search that has passed its check can spare. If one
// leads to a better point, it stops that search as a check would.
func (m *method) lookElsewhere() {
	if m.starts.explored || m.options.Continued || m.run.Cautious() || m.restartsSuffice() || !m.run.Uses(mechanism.OtherStarts) {
		return
	}
	before := m.run.State().X
	if m.explore(0); !slices.Equal(before, m.run.State().X) {
		m.checks.last.Better = m.run.State().X
		driver.Stop(reason.Refuted)
	}
}

// lookAtRandom stops the search, once in a run, if random points or a wide population have led to a better one.
func (m *method) lookAtRandom(pending int) {
	run, s := m.run, &m.starts
	if s.scattered || m.options.Continued || run.Cautious() {
		return
	}
	s.scattered = true
	if x, widths := valleys.Scatter(run, m.terms(), run.Left()-pending); x != nil {
		s.widths, s.Moved, s.explored = widths, true, true
		run.MoveTo(x, math.NaN())
		m.scheduleCheck(run.Budget())
		driver.Stop(reason.Scattered)
	}
}

// restartsSuffice reports whether a descent is at work without bounds. Its restarts on one seed then cost less than a survey.
func (m *method) restartsSuffice() bool {
	return !m.hasBounds() && m.paths.Texture == diagnose.Smooth && m.descent != nil && !m.checks.measured
}

func (m *method) hasBounds() bool {
	return slices.ContainsFunc(vec.Minus(m.run.Region.Upper, m.run.Region.Lower), num.Finite)
}

// explore looks for other valleys, in the scales of the last check if there was one.
func (m *method) explore(asked int) {
	run, s := m.run, &m.starts
	s.explored = true
	brief := valleys.Brief{
		Starts: asked, Seeds: run.State().Samples, Terms: m.terms(), Search: m.searchBriefly,
		LeastGain: worthwhileGain * m.checks.last.Gain,
		Improve: func(x []float64) {
			s.Moved = true
			run.ReturnTo(x, math.NaN())
		},
	}
	var found valleys.Finding
	run.Excursion(run.State().X, run.Left(), func(lent *driver.Run) reason.Reason {
		(&method{run: lent}).takeScales(m.checks.last.Scales)
		found = valleys.Explore(lent, brief)
		return reason.None
	})
	// Where starts were asked for, the first search was brief too, and another may just have come further down its valley.
	s.Made, s.Moved = s.Made+found.Starts, s.Moved && (asked == 0 || !found.Alone)
	s.optima.Take(run, found)
}

func (m *method) terms() valleys.Terms {
	return valleys.Terms{Jump: m.jump, Question: m.options.Question}
}

// searchBriefly is the local search from another start: the usual ones, without checks or restarts.
func (m *method) searchBriefly(run *driver.Run) reason.Reason {
	local := &method{run: run, options: m.options, checks: checks{measured: m.checks.last.Scales != nil}}
	known := search.Knowledge{Origin: run.X(), Restarted: true, Paths: diagnose.Paths{FixedStep: m.options.FDStep}}
	if paths := m.paths; paths.Texture != diagnose.Smooth {
		known.Paths.Texture, known.Paths.Jump = paths.Texture, paths.Jump
	}
	task := local.task(run.X(), known)
	if !m.options.Question.IsPlain() {
		return sqp.New(task).Search().Reason
	}
	return local.searchFrom(task.Do(func() reason.Reason { return local.diagnose(&task) })).Reason
}

// closeStarts lists the optima, and moves to the first. An ending that speaks of many gives way unless there is a second.
func (m *method) closeStarts(o *Outcome) {
	s := &m.starts
	if !o.Reason.Aborts() && o.Reason != reason.Endless {
		o.Reason = driver.UntilStopped(func() reason.Reason {
			s.Optima = s.optima.Close(m.run, m.terms())
			return o.Reason
		})
	}
	if o.Reason == reason.ManyMinima && len(s.Optima) < 2 {
		o.Reason = reason.Narrowed
	}
	if len(s.Optima) > 0 && !slices.Equal(s.Optima[0].X, m.run.State().X) {
		// Nothing that is known of the last point speaks for this one.
		m.run.ReturnTo(s.Optima[0].X, math.NaN())
		o.Outlook, o.Known.Limits, o.Idle = Outlook{Left: math.NaN()}, nil, nil
	}
	o.Starts = s.Starts
}
