package core

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// defaultStepLength is near the best of the paper's grid on its own test problem.
	defaultStepLength = 0x1p-10
	// divergence is the rise over the first mean, in units of that mean's size, that ends a run.
	divergence = 1e6
	// maxRetreats is how often a step into a failing region is halved.
	maxRetreats = 10
)

// stochasticGradient is the paper's FD-SG: x ← x − αg at a fixed sample size.
type stochasticGradient struct {
	*run
	assumptions
	alpha, nu float64
	samples   int
	// best is the point with the lowest sample mean, which a diverging run returns.
	best     []float64
	bestMean float64
	// ceiling is the mean above which the run has diverged.
	ceiling float64
}

func newStochasticGradient(r *run) *stochasticGradient {
	s := r.settings
	return &stochasticGradient{
		run: r, alpha: cmp.Or(s.Step, defaultStepLength), nu: cmp.Or(s.FDStep, paperFDStep),
		samples: cmp.Or(s.Samples, paperSamples), bestMean: math.Inf(1),
	}
}

func (m *stochasticGradient) search() ending {
	var previous []float64
	for {
		here := m.gradientNear(previous)
		if here == nil {
			return m.giveUp("The steps lead to points where the simulator fails.")
		}
		m.checkGradient(here)
		if m.diverged(here) {
			return m.giveUp("The steps diverged.")
		}
		g := here.mean()
		if maxAbs(g) == 0 && m.flat == m.gradients {
			return endZeroDifferences
		}
		x := m.box.along(here.x, -m.alpha, g)
		if !allFinite(x) {
			return m.giveUp("The steps diverged.")
		}
		previous = here.x
		m.advance(x, math.NaN(), m.samples)
	}
}

// gradientNear differences at the current point, or if that fails, at the first
// usable one on the way back to previous. It returns nil if there is none.
func (m *stochasticGradient) gradientNear(previous []float64) *gradient {
	x := m.x
	for range maxRetreats {
		here := m.newGradient(x, func(int) float64 { return m.nu })
		m.addFresh(here, m.samples)
		if len(here.seeds) > 0 {
			m.moveTo(x, meanOf(here.values))
			return here
		}
		if previous == nil {
			break
		}
		m.moveTo(previous, math.NaN())
		x = m.box.along(x, backtracking, minus(previous, x))
	}
	return nil
}

func (m *stochasticGradient) diverged(here *gradient) bool {
	mean := meanOf(here.values)
	if m.best == nil {
		m.ceiling = mean + divergence*(maxAbs(here.values)+floats.Norm(here.mean(), 1))
	}
	if m.best == nil || mean < m.bestMean {
		m.best, m.bestMean = here.x, mean
	}
	return mean > m.ceiling
}

func (m *stochasticGradient) giveUp(reason string) ending {
	if m.best != nil {
		m.moveTo(m.best, m.bestMean)
	}
	return ending{status: StatusStalled, message: reason + " This is the best point seen on the way. Try a smaller " +
		"--step, or --method auto."}
}

func (m *stochasticGradient) explain(result *Result) { m.warn(m.run, result) }
