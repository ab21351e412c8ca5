package auto

import (
	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/search/coordinate"
	"asqn/core/internal/search/perturbation"
	"asqn/core/internal/search/surface"
)

// The choice among the searches by wide differences.
const (
	// maxFitted is the most variables for which fitting a surface is quick.
	maxFitted = 32
	// Beyond alwaysFitted variables, a surface needs callsPerProduct calls for each of the d² entries of its curvature.
	alwaysFitted, callsPerProduct = 12, 5
	// From sweptEffort calls a variable, it pays to measure each variable's scale by probes of its own.
	// On counts and jumps it does from quietEffort, as common seeds cancel the noise of all the other variables.
	sweptEffort, quietEffort = 100, 30
	// A perturbation takes time and memory linear in d, and a probe does not. Beyond maxPerturbed it is the last resort.
	maxPerturbed = 4096
)

// The choice between tiny differences and wide ones on smooth paths.
const (
	// With under leastTested calls, none are spent on it.
	leastTested = 24
	// In up to quicklyLearnt variables BFGS learns a narrow valley sooner than stencils take its shape.
	quicklyLearnt = 8
	// The averaging may take over after approachEffort calls a variable, if the rest covers fewestBatches.
	// A batch takes two gradients or a round.
	approachEffort, fewestBatches = 18, 12
)

// wideSearch starts wide differences at a share of each variable's size, unless an earlier search left its widths.
func wideSearch(t search.Task, width float64) search.Outcome {
	d, left := t.Run.Dim(), t.Run.Left()
	if t.Known.Widths == nil {
		for j := range d {
			t.Known.Widths = append(t.Known.Widths, width*t.Run.Size(j))
		}
	}
	t.Known.MayPerturb = !t.Known.Obstructed && (d <= maxPerturbed || left < search.FewestGradients*d) &&
		len(t.Region.Limits(t.Start)) == 0 && (d <= alwaysFitted || t.Run.Uses(mechanism.Perturbation))
	quiet := t.Known.Paths.Texture != diagnose.Ragged && !t.Known.Loud && left >= quietEffort*d
	switch fits := d <= maxFitted && left >= 2*(2*d+1); {
	case fits && (d <= alwaysFitted || left >= callsPerProduct*d*d || !t.Known.MayPerturb):
		return surface.Search(t)
	case t.Known.MayPerturb && !quiet && (fits || left < sweptEffort*d):
		return perturbation.Search(t)
	default:
		return coordinate.Search(t)
	}
}

func (m *method) perturb(t search.Task) search.Outcome { return perturbation.Search(t) }

func (m *method) avoidPerturbing(t search.Task) search.Outcome {
	t.Known.Obstructed = true
	return wideSearch(t, search.FirstStep)
}

// weighNoise chooses between tiny differences and wide ones on smooth paths. In a short run, the descent's audits
// and line searches take too much of the budget unless the seeds agree.
func (m *method) weighNoise(t search.Task) search.Outcome {
	return t.Do(func() reason.Reason {
		if m.run.IsShort() && m.run.Uses(mechanism.WideOnLoudPaths) && !m.suitsDescent() {
			return reason.LoudPaths
		}
		return reason.QuietPaths
	})
}

func (m *method) searchUnderLoudNoise(t search.Task) search.Outcome {
	t.Known.Loud, m.approaching = true, m.run.Dim() > alwaysFitted
	defer func() { m.approaching = false }()
	return wideSearch(t, search.FirstStep)
}

// endApproach stops wide differences on loud paths that curve, in too many variables to fit how they act together. The
// averaging guesses that from the seeds' gradients. Between kinks width takes much of the noise out of a slope, and does better.
func (m *method) endApproach(int) {
	run := m.run
	affordable := run.Left() >= fewestBatches*max(2*(run.Dim()+1), run.Width())
	if m.approaching && affordable && !run.Cautious() && run.Uses(mechanism.LateAveraging) && m.paths.Section(run, 1).Parabolic() {
		driver.Stop(reason.Approached)
	}
}

// suitsDescent reports whether two new seeds agree on a parabola through the start. If they do not, it still suits paths that
// are parabolas, in few variables. A straight path says nothing of the kinks that must lie ahead.
func (m *method) suitsDescent() bool {
	run := m.run
	if run.Left() < leastTested {
		return true
	}
	section := m.paths.Section(run, 2)
	return !section.Straight() && section.SeedsAgree() || run.Dim() <= quicklyLearnt && section.Parabolic()
}
