package core

import (
	"math"
	"math/rand/v2"
)

const (
	// Wide differences start at firstWidth of each variable's size, or at
	// closeWidth where tiny ones have already led close to a minimum.
	firstWidth = 0.5
	closeWidth = 0.05
	// maxSurveyed is the most variables for which fitting a surface is quick.
	maxSurveyed = 32
	// fewestGradients is what the budget must cover for whole gradients to pay.
	fewestGradients = 3
	// Jumps that take lateJump of the budget to find may matter so little that the descent's point stays the best.
	lateJump = 0.1
	// gradualStencils is the most stencils that a search over bumps takes.
	gradualStencils = 250
)

// auto is the default method. It finds out how the simulator's output varies on
// one seed, and searches accordingly: by a descent while the paths prove smooth,
// and otherwise by a survey, or by sweeps if there are many variables.
type auto struct {
	*run
	random *rand.Rand
	// grain is the error in one seed's values that no smooth path explains.
	grain float64
	// fineStep is the difference step that suits it, in a variable's size.
	fineStep float64
	// jump is the size of the jump that ended the descent.
	jump float64
	// noiseOver, if the search has measured it, is how much the seeds' rises over a move differ.
	noiseOver func(move []float64) float64
	walls     walls
	rival     rival
	findings  findings
	// startMean is the first value seen.
	startMean float64
	// widths are those of the latest wide differences.
	widths []float64
	// gradual, if set, is the number of calls over which the widths may narrow.
	gradual int
	// looked is set once other minima have been looked for.
	looked bool
}

func newAuto(r *run) *auto {
	return &auto{run: r, walls: walls{inside: r.x}, random: rand.New(rand.NewPCG(r.settings.Seed, uint64(r.callsThen)))}
}

func (a *auto) search() ending {
	a.recall()
	return a.settle(a.findings.describe(untilStopped(a.explore), a))
}

func (a *auto) explore() ending {
	seeds, values := a.firstValue()
	if a.findings.texture != smoothPaths || a.left() < fewestGradients*(len(a.x)+1) {
		return a.searchWide(firstWidth)
	}
	a.findings.texture, a.grain = a.diagnose(seeds[0], values[0])
	if a.mendScales(seeds[0], values[0], a.grain) {
		a.findings.texture, a.grain = a.diagnose(seeds[0], values[0])
	}
	a.doubtProgress()
	if a.findings.texture != smoothPaths {
		a.grain = 0 // From now on the seeds' differences measure the noise.
		return a.searchWide(firstWidth)
	}
	switch newDescent(a, a.x, seeds, values).run() {
	case foundMinimum:
		return endMinimum
	case foundEdge:
		return endEdge
	case foundJumps:
		a.findings.texture = jumpingPaths
		if float64(a.spent()) > lateJump*float64(a.spent()+a.left()) {
			a.challenge(a.x, 0)
		}
		return a.searchWide(firstWidth)
	case foundBumps:
		return a.overBumps(seeds)
	default:
		a.challenge(a.x, 0)
		return a.searchWide(closeWidth)
	}
}

// searchWide starts wide differences at a share of each variable's size, unless an earlier run left its widths.
func (a *auto) searchWide(width float64) ending {
	a.noiseOver = nil
	if a.widths == nil {
		for j := range a.x {
			a.widths = append(a.widths, width*a.size(j))
		}
	}
	if len(a.x) > maxSurveyed || a.left() < fewestGradients*2*(2*len(a.x)+1) {
		return newSweeps(a).run()
	}
	return newSurvey(a).run()
}

// overBumps leaves one of many small local minima. Wide differences that narrow
// slowly follow the trend beneath the bumps, and a descent finishes.
func (a *auto) overBumps(seeds []int64) ending {
	const closingShare = 0.1
	a.challenge(a.x, 0)
	a.findings.otherMinima = true
	kept := int(closingShare * float64(a.left()))
	a.gradual = min(a.left()-kept, gradualStencils*(2*len(a.x)+1))
	kept = a.left() - a.gradual
	a.reserved += kept
	end := untilStopped(func() ending { return a.searchWide(firstWidth) })
	a.reserved -= kept
	if end.status != StatusBudget {
		return end
	}
	values := a.evaluate(&a.state.Calls.Steps, at(a.x), seeds)
	if !finite(values[0]) {
		return endBumps
	}
	d := newDescent(a, a.x, seeds, values)
	d.radius, d.leftStart = norm(a.widths), true
	d.run()
	return endBumps
}

// firstValue finds a seed that works at the current point, and takes the unit of values from it.
func (a *auto) firstValue() ([]int64, []float64) {
	seeds, values := a.freshValues(&a.state.Calls.Diagnosis, a.x, 1)
	if len(seeds) == 0 {
		stop(endSeedsFail)
	}
	if values[0] != 0 {
		unit := powerOfTwo(math.Abs(values[0]))
		a.unit *= unit
		values[0] /= unit
		a.jump /= unit
	}
	a.startMean = values[0]
	return seeds, values
}

// size is the length against which changes in coordinate j count as small or large.
func (a *auto) size(j int) float64 {
	return min(max(math.Abs(a.x[j]), 1), (a.box.upper[j]-a.box.lower[j])/2)
}
