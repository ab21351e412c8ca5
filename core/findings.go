package core

import (
	"fmt"
	"math"
)

// negligibleLoss is the share of the gain so far that is not worth a larger budget.
const negligibleLoss = 1e-3

var (
	endMinimum = ending{
		status:  StatusConverged,
		message: "Every seed tried has its best value at this point, and no nearby point is better. A larger budget would not help.",
	}
	endNarrow = ending{
		status:  StatusConverged,
		message: "The search has narrowed to a point that no nearby one improves on. A larger budget would not help.",
	}
	endEdge = ending{
		status: StatusStalled,
		message: "The best point found lies against a region where the simulator fails or returns a penalty. " +
			"A larger budget is unlikely to help.",
	}
	endBumps = ending{
		status:  StatusStalled,
		message: "This is the best of many small local minima that the search found. Another --seed may find a slightly better one.",
	}
	endExhausted = ending{
		status: StatusStalled,
		message: "Seeds make no difference here, and the output is too coarse to show a better point. A larger " +
			"budget is unlikely to help.",
	}
	endFlat = ending{
		status: StatusStalled,
		message: "The output is the same at every point tried, near and far. " +
			"Check that the simulator uses its inputs, or start where they matter with --x0.",
	}
)

// findings are what auto has learnt that a user may want to know.
type findings struct {
	texture texture
	// loss estimates how much worse the current point is than the best one nearby.
	// It means nothing unless settled is set: the slope is down to its sampling error.
	loss    float64
	settled bool
	// blind is set while noise hides both slope and curvature.
	// flat is set while every value on a seed has been the same.
	flat        bool
	blind       bool
	otherMinima bool
}

// describe adds to the end of the budget or the time whether more would pay.
func (f *findings) describe(end ending, a *auto) ending {
	spent, more := "The budget is spent", "a larger --budget"
	switch end.status {
	case StatusTime:
		spent, more = "The time is up", "a longer --max-time"
	case StatusBudget:
		if f.flat {
			return endFlat
		}
	default:
		return end
	}
	loss := f.loss * math.Abs(a.unit)
	gain := math.Abs(a.startMean*a.unit - a.estimate)
	switch {
	case f.blind && loss != 0:
		end.message = fmt.Sprintf("%s, and the inputs' effect is still hidden in the noise. If they have one, only %s can "+
			"find it.", spent, more)
	case !f.settled && a.state.Iterations == 0:
		end.message = fmt.Sprintf("%s before the search could take a step. Try %s.", spent, more)
	case !f.settled || !finite(loss):
		end.message = fmt.Sprintf("%s while the search was still gaining, so %s is likely to pay.", spent, more)
	case loss == 0:
		end.message = fmt.Sprintf("%s. No gain is in sight nearby, so %s is unlikely to pay.", spent, more)
	case loss < negligibleLoss*gain:
		end.message = fmt.Sprintf("%s. Only about %.1g is left to gain nearby, so %s is unlikely to pay.", spent, loss, more)
	default:
		end.message = fmt.Sprintf("%s. Noise may still hide a gain of about %.1g nearby; %s would find part of it.", spent, loss, more)
	}
	return end
}

func (a *auto) explain(result *Result) {
	a.state.Hints = a.hints()
	note := func(text string) { result.Notes = append(result.Notes, text) }
	switch {
	case a.findings.texture == jumpingPaths:
		note("Outputs jump or ripple as the inputs change, so wide differences were used.")
	case a.findings.texture == flatPaths:
		note("Small changes of the inputs leave the output unchanged, as with counts or rounding, so wide differences were used.")
	case a.findings.texture == raggedPaths:
		note("On one seed the output is ragged even under tiny changes of the inputs, so wide differences were used. " +
			"If the simulator can draw all its random numbers from the seed, in a fixed order, it will need fewer calls.")
	case a.widths != nil && a.state.Calls.Diagnosis > startTries:
		note("Tiny differences led no further, so the search went on with wide differences.")
	case a.grain > 0:
		note("Outputs vary smoothly but have few digits, so the differences were made larger.")
	case a.widths == nil && a.state.Calls.Differences > 0:
		note("On each seed the output varies smoothly, so tiny differences were used.")
	}
	if a.findings.otherMinima {
		note("There is more than one local minimum, and a still better one may lie elsewhere.")
	}
	if a.walls.charted > 0 {
		note("The search met a region where the simulator fails or returns a penalty, and went on along its edge.")
	}
	if result.Status == StatusBudget && a.settings.Budget < fewestGradients*(len(a.x)+1) {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"The budget is too small to vary all %s. Raise --budget to at least %d.", plural(len(a.x), "input"), 20*(len(a.x)+1)))
	}
}
