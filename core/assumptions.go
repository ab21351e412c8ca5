package core

import (
	"fmt"
	"math"
)

const (
	// roundoff is the relative error in a value that is not worth remarking on.
	roundoff = 1e-10
	// Signs are counted over a run, and must show in this share of the chances, since a smooth simulator shows a few.
	commonShare = 0.3
)

var (
	endZeroDifferences = ending{
		status:  StatusStalled,
		message: "Every finite difference is zero, so the method has no direction to go in. Try --method auto.",
	}
	endSeedsFail = ending{
		status:  StatusStalled,
		message: "The simulator fails on nearly every new seed at this point. Narrow the bounds to where it works.",
	}
)

// assumptions watches, at no cost in calls, for signs that a simulator is not
// what the paper's methods need: on each seed, a smooth function of x.
type assumptions struct {
	gradients, flat, ragged int
	steps, jumps            int
}

// checkGradient looks for differences that are all zero, or that vary as much as the values themselves.
func (a *assumptions) checkGradient(g *gradient) {
	a.gradients++
	if maxAbs(g.mean()) == 0 {
		a.flat++
	}
	scatter := 0.0
	for _, probe := range g.probes {
		scatter += g.slopes[probe.Index].variance() * square(probe.Value-g.x[probe.Index]) / float64(len(g.probes))
	}
	values := momentsOf(g.values)
	if scatter > values.variance()/10 && scatter > square(roundoff*values.mean) && values.variance() > 0 {
		a.ragged++
	}
}

// checkStep looks for a seed whose rise over a step lies well outside what its slopes at the two ends allow.
func (a *assumptions) checkStep(from, to *gradient) {
	if len(from.seeds) != len(to.seeds) {
		return
	}
	a.steps++
	s := minus(to.x, from.x)
	for k := range min(len(from.rows), len(to.rows)) {
		rise, first, last := to.values[k]-from.values[k], dot(from.rows[k], s), dot(to.rows[k], s)
		if unexplained(rise, first, last) > max(math.Abs(first), math.Abs(last))/2+roundoff*math.Abs(from.values[k]) {
			a.jumps++
			return
		}
	}
}

// unexplained is how far a rise lies outside the rises that the slopes at its two ends predict.
// It is 0 on any stretch that is convex or concave, kinks included.
func unexplained(rise, first, last float64) float64 {
	return max(min(first, last)-rise, rise-max(first, last), 0)
}

func common(count, chances int) bool { return float64(count) > commonShare*float64(chances) }

func (a *assumptions) jumpy() bool { return a.jumps >= 2 && common(a.jumps, a.steps) }

func (a *assumptions) violated() bool { return common(a.ragged, a.gradients) || a.jumpy() }

func (a *assumptions) warn(r *run, result *Result) {
	warn := func(format string, args ...any) {
		result.Warnings = append(result.Warnings, fmt.Sprintf(format, args...))
	}
	method := r.settings.Method
	switch {
	case common(a.flat, a.gradients):
		warn("Tiny changes of the inputs left the output unchanged: it may be rounded or a count, and %s cannot see its slope. "+
			"Use --method auto, or a larger --fd-step.", method)
	case common(a.ragged, a.gradients):
		warn("Tiny changes of the inputs change the output as much as a new seed does, so the slopes that %s follows are noise. "+
			"Draw all the simulator's random numbers from the seed, or use --method auto.", method)
	case a.jumpy():
		warn("The output jumps as the inputs change, and the slopes that %s follows miss the jumps. Use --method auto.", method)
	case a.gradients == 0 && result.Status == StatusBudget:
		warn("The budget does not cover one gradient, which takes %d calls for each seed. Raise --budget.", len(r.x)+1)
	}
}
