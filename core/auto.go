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
	// maxSurveyed is the most variables for which a whole quadratic is fitted.
	maxSurveyed = 12.0
	// fewestGradients is what the budget must cover for whole gradients to pay.
	fewestGradients = 3
)

// auto is the default method. It finds out how the simulator's output varies on
// one seed, and searches accordingly: by a descent while the paths prove smooth,
// and otherwise by a survey, or by sweeps if there are many variables.
type auto struct {
	*run
	random *rand.Rand
	// grain is the error in one seed's values that no smooth path explains.
	grain float64
	// jump is the size of the jump that ended the descent.
	jump     float64
	walls    walls
	rival    rival
	findings findings
	// startMean is the first value seen.
	startMean float64
	// widths are those of the latest wide differences.
	widths []float64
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
	width := firstWidth
	if a.findings.texture == smoothPaths && a.left() >= fewestGradients*(len(a.x)+1) {
		a.findings.texture = a.diagnose(seeds[0], values[0])
		if a.findings.texture == smoothPaths {
			switch newDescent(a, seeds, values).run() {
			case foundMinimum:
				return endMinimum
			case foundEdge:
				return endEdge
			case foundJumps:
				a.findings.texture = jumpingPaths
			case foundNoWay:
				width = closeWidth
				a.challenge(a.x, 0)
			}
		}
	}
	if a.widths == nil {
		for j := range a.x {
			a.widths = append(a.widths, width*a.size(j))
		}
	}
	if float64(len(a.x)) > maxSurveyed || a.left() < fewestGradients*2*(2*len(a.x)+1) {
		return newSweeps(a).run()
	}
	return newSurvey(a).run()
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
	}
	a.startMean = values[0]
	return seeds, values
}

// size is the length against which changes in coordinate j count as small or large.
func (a *auto) size(j int) float64 {
	return min(max(math.Abs(a.x[j]), 1), (a.box.upper[j]-a.box.lower[j])/2)
}
