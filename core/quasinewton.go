package core

import (
	"cmp"
	"math"
	"slices"
)

const (
	// maxBacktracks ends a line search once its step has shrunk by 1e-18.
	maxBacktracks = 60
	// vanishedGradient is the fall in ‖g‖ that makes a failed line search evidence of a minimum.
	vanishedGradient = 1e-5
	// lastSearchTrials is the line search that a sample cut to fit the budget leaves room for.
	lastSearchTrials = 4
)

// quasiNewton is the paper's FD-Norm and FD-IPQN.
type quasiNewton struct {
	*run
	assumptions
	theta, nu float64
	samples   int
	inverse   lbfgs
	// firstSlope is ‖g‖ in the first iteration.
	firstSlope float64
}

func newQuasiNewton(r *run) *quasiNewton {
	s := r.settings
	return &quasiNewton{
		run: r, theta: cmp.Or(s.Theta, paperTheta), nu: cmp.Or(s.FDStep, paperFDStep),
		samples: min(max(s.Samples, paperSamples, r.state.Samples), maxSamples),
		inverse: lbfgs{memory: cmp.Or(s.Memory, paperMemory)},
	}
}

func (q *quasiNewton) search() ending {
	for {
		here := q.newGradient(q.x, q.step)
		q.addFresh(here, q.samples)
		q.enlarge(here)
		if len(here.seeds) == 0 {
			return endSeedsFail
		}
		q.checkGradient(here)
		g := q.box.unblocked(here.mean(), here.x, here.mean())
		q.firstSlope = cmp.Or(q.firstSlope, norm(here.mean()))
		if maxAbs(g) == 0 && maxAbs(here.mean()) > 0 && !here.pressesOnBounds(q.box) {
			q.samples = min(2*q.samples, maxSamples)
			continue
		}
		x, values := q.lineSearch(here, g)
		if x == nil {
			return q.verdict(here, g)
		}
		q.advance(x, meanOf(values), q.samples)
		q.learnCurvature(here, x, values)
	}
}

func (q *quasiNewton) step(int) float64 { return q.nu }

// enlarge adds seeds up to the size at which the method's test would hold, as far as the budget allows.
func (q *quasiNewton) enlarge(here *gradient) {
	g, deviations := q.box.unblocked(here.mean(), here.x, here.mean()), here.deviations(q.box)
	if maxAbs(g) == 0 {
		return
	}
	var size float64
	if q.settings.Method == FDIPQN {
		hg := q.inverse.times(g)
		size = innerProductTestSize(deviations, hg, q.inverse.times(hg), q.theta)
	} else {
		size = normTestSize(sampleVariance(deviations), g, q.theta)
	}
	if !(size > float64(q.samples)) {
		return
	}
	affordable := (q.left() - lastSearchTrials*q.samples) / (len(here.probes) + 1 + lastSearchTrials)
	more := min(int(math.Ceil(min(size, maxSamples)))-q.samples, max(affordable, 0))
	q.addFresh(here, more)
	q.samples += more
}

// lineSearch backtracks along −Hg on the gradient's own sample. It returns nil if no step is good enough.
func (q *quasiNewton) lineSearch(here *gradient, g []float64) (x, values []float64) {
	direction := q.box.unblocked(q.inverse.times(g), here.x, here.mean())
	alpha := initialStepLength(sampleVariance(here.deviations(q.box)), len(here.seeds), g)
	if !finite(alpha) || !allFinite(direction) {
		return nil, nil
	}
	for range maxBacktracks {
		x = q.box.along(here.x, -alpha, direction)
		if slices.Equal(x, here.x) {
			break
		}
		if allFinite(x) {
			values = q.scouted(&q.state.Calls.Steps, at(x), here.seeds)
			if sufficientDecrease(q.rise(here.values, values), dot(g, minus(x, here.x))) {
				return x, values
			}
		}
		alpha *= backtracking
	}
	return nil, nil
}

// learnCurvature updates H with the change in the gradient on one sample.
func (q *quasiNewton) learnCurvature(here *gradient, x, values []float64) {
	there := q.newGradient(x, q.step)
	q.addKnown(there, here.seeds, values)
	q.checkStep(here, there)
	s, y := minus(x, here.x), q.box.unblocked(minus(there.mean(), here.mean()), here.x, here.mean())
	if curvatureCondition(s, y) && finite(dot(y, y)) {
		q.inverse.update(s, y)
	}
}

// verdict judges a point from which the line search found no step.
func (q *quasiNewton) verdict(here *gradient, g []float64) ending {
	switch {
	case maxAbs(here.mean()) == 0:
		return endZeroDifferences
	case q.violated() || norm(g) > vanishedGradient*q.firstSlope:
		return ending{status: StatusStalled, message: "The line search found no better point, though the slope has not vanished. " +
			"A larger budget would not help this method; try --method auto."}
	case maxAbs(g) == 0:
		return ending{status: StatusConverged, message: "Every way downhill leaves the bounds. A larger budget would not help."}
	default:
		return ending{status: StatusConverged, message: "The slope has vanished and no step improves on this point. A " +
			"larger budget would not help."}
	}
}

func (q *quasiNewton) explain(result *Result) { q.warn(q.run, result) }
