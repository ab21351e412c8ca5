package explain

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/auto"
	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/teeth"
	"asqn/core/internal/vec"
)

// Auto words the default method's outcome.
func (a *Account) Auto(run *driver.Run, o auto.Outcome) {
	a.End(o.Reason, run.Err())
	a.noteTexture(run, &o.Known)
	if o.Measured && !o.Starts.Moved && o.Starts.Asked <= 1 {
		a.note("An independent check found that the search had more to gain or the wrong scales, so it began again in measured ones.")
	}
	if o.Known.Boundary.Located > 0 {
		a.note("The search met a region where the simulator fails or returns a penalty, and went on along its edge.")
	}
	if d := run.Dim(); o.Reason == reason.Budget && run.Budget() < search.FewestGradients*(d+1) {
		a.warn("The budget is too small to vary all %s. Raise --budget to at least %d.", plural(d, "input"), 20*(d+1))
	}
}

// Inputs names those that have no effect, and those along which the mean is a sawtooth.
func (a *Account) Inputs(o auto.Outcome, name func(int) string) {
	var idle, toothed []string
	for _, j := range o.Idle {
		idle = append(idle, name(j))
	}
	for _, row := range slices.SortedFunc(slices.Values(o.Teeth), func(a, b teeth.Row) int { return a.Variable - b.Variable }) {
		toothed = append(toothed, fmt.Sprintf("%.4g of %s", row.Period, name(row.Variable)))
	}
	if idle != nil {
		a.note("At the result, no change of " + someOf(idle, " or ") + ", small or large, made a difference that matters.")
	}
	if toothed != nil {
		a.note("The mean is a sawtooth, with a jump at every " + someOf(toothed, " and ") + ". The search kept to the good side " +
			"of the jumps, so rounding the result may cross one.")
	}
}

func someOf(words []string, joint string) string {
	const mostShown = 8
	if len(words) > mostShown {
		words = append(words[:mostShown:mostShown], fmt.Sprintf("%d more", len(words)-mostShown))
	}
	return strings.Join(words, joint)
}

// Endless warns that the mean has no optimum in a direction of the region's coordinates, if there is one.
func (a *Account) Endless(run *driver.Run, direction []float64, name func(int) string) {
	if direction == nil {
		return
	}
	i := floats.MaxIdx(vec.Times(direction, direction))
	best, way, flag := "minimum", "grows", "--upper"
	if run.Unit() < 0 {
		best = "maximum"
	}
	if direction[i] < 0 {
		way, flag = "falls", "--lower"
	}
	input := name(run.Region.Frame.Variable(i))
	a.warn("The mean seems to have no %s: it improves without end as %s %s. Give %s bounds with %s, or mend the objective.",
		best, input, way, input, flag)
}

func (a *Account) noteTexture(run *driver.Run, known *search.Knowledge) {
	switch texture := known.Paths.Texture; {
	case known.Kriged:
		a.note("The budget is small, so each call went where a model of all the others expected the most gain.")
	case texture == diagnose.Jumping:
		a.note("Outputs jump or ripple as the inputs change, so wide differences were used.")
	case texture == diagnose.Flat:
		a.note("Small changes of the inputs leave the output unchanged, as with counts or rounding, so wide differences were used.")
	case texture == diagnose.Ragged:
		a.note("On one seed the output is ragged even under tiny changes of the inputs, so wide differences were used. " +
			"If the simulator can draw all its random numbers from the seed, in a fixed order, it will need fewer calls.")
	case known.Loud && known.Smooth.Sample != nil:
		a.note("On each seed the output varies smoothly, but seeds differ much. Wide differences led the way, and tiny ones " +
			"were then averaged.")
	case known.Loud:
		a.note("On each seed the output varies smoothly, but seeds differ much. Wide differences were used, as they do better " +
			"then on a small budget.")
	case known.Widths != nil && run.Calls()[driver.Diagnosis] > driver.StartTries:
		a.note("Tiny differences led no further, so the search went on with wide differences.")
	case known.Paths.Noise > 0:
		a.note("Outputs vary smoothly but have few digits, so the differences were made larger.")
	case known.Widths == nil && run.Calls()[driver.Differences] > 0:
		a.note("On each seed the output varies smoothly, so tiny differences were used.")
	}
}
