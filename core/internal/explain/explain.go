// Package explain turns reasons and findings into the sentences that users read, so that no
// method words a message. It imports the packages whose outcomes it words, and makes no evaluation.
package explain

import (
	"fmt"

	"asqn/core/internal/reason"
	"asqn/core/internal/verify"
)

// An Account is a run's ending in words.
type Account struct {
	Status, Message string
	MoreCalls       verify.Prospect
	Notes, Warnings []string

	why reason.Reason
}

const (
	converged = "converged"
	stalled   = "stalled"
	failed    = "failed"

	bestSeen = " This is the best point seen on the way. Try a smaller --step, or --method auto."
)

// endings gives the status and the message of each reason that can end a run.
var endings = map[reason.Reason]struct{ status, message string }{
	reason.Budget:       {"budget", "The budget is spent. A larger --budget may improve the result."},
	reason.Time:         {"time", "The time is up. A longer --max-time may improve the result."},
	reason.Interrupted:  {"interrupted", "The run was interrupted. This is the point that it had reached."},
	reason.OracleFailed: {failed, "The run cannot go on: "},
	reason.NoStart: {failed, "The simulator gave no number at the start: every evaluation there failed or was NaN or " +
		"infinite. Mend it, or choose another --x0."},
	reason.Overflow: {stalled, "The numbers have grown too large to compute with. If the output has no limit, bound the inputs " +
		"with --lower and --upper."},
	reason.Fixed:     {converged, "The bounds fix every input, so there is nothing to search."},
	reason.SeedsFail: {stalled, "The simulator fails on nearly every new seed at this point. Narrow the bounds to where it works."},

	reason.ZeroDifferences: {stalled,
		"Every finite difference is zero, so the method has no direction to go in. Try --method auto."},
	reason.LineSearchFailed: {stalled, "The line search found no better point, though the slope has not vanished. " +
		"A larger budget would not help this method; try --method auto."},
	reason.Corner:        {converged, "Every way downhill leaves the bounds."},
	reason.SlopeVanished: {converged, "The slope has vanished and no step improves on this point."},
	reason.StepsFail:     {stalled, "The steps lead to points where the simulator fails." + bestSeen},
	reason.Diverged:      {stalled, "The steps diverged." + bestSeen},

	reason.Minimum:  {converged, "Every seed tried has its best value at this point."},
	reason.Narrowed: {converged, "The search has narrowed to a point that no nearby one improves on."},
	reason.BestTip:  {converged, "No tooth nearby is better than this one."},
	reason.Edge:     {stalled, "The best point found lies against a region where the simulator fails or returns a penalty."},
	reason.ManyMinima: {stalled, "This is the best of many small local minima that the search found. " +
		"Another --seed may find a slightly better one."},
	reason.TooCoarse: {stalled, "Seeds make no difference here, and the output is too coarse to show a better point."},
	reason.Endless:   {stalled, "The search was stopped, as there seems to be no best point to find."},
	reason.Flat: {stalled, "The output is the same at every point tried, near and far. " +
		"Check that the simulator uses its inputs, or start where they matter with --x0."},
}

// End sets the status and the message. The error is the oracle's, if that is the reason.
func (a *Account) End(why reason.Reason, err error) {
	a.why, a.MoreCalls = why, verify.Unknown
	if why == reason.Fixed {
		a.MoreCalls = verify.Unlikely
	}
	a.Status, a.Message = endings[why].status, endings[why].message
	if why == reason.OracleFailed {
		a.Message += err.Error()
	}
}

// DroppedSeeds warns of those that the search left out.
func (a *Account) DroppedSeeds(count int) {
	if count > 0 && a.Status != failed {
		a.warn("The search dropped %s on which the simulator failed at points where other seeds work, "+
			"so the result and its estimate leave such seeds out. "+
			"If they are the hard cases, make the simulator return a number for them.", plural(count, "seed"))
	}
}

func (a *Account) note(text string) { a.Notes = append(a.Notes, text) }

func (a *Account) warn(format string, args ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, args...))
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
