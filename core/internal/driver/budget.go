package driver

import (
	"time"

	"asqn/core/internal/reason"
)

// The final estimate is left from leastFinalShare to mostFinalShare of the time, and within that at least leastFinalTime.
const leastFinalShare, mostFinalShare, leastFinalTime = 0.03, 0.15, 500 * time.Millisecond

// A short run has at most shortEffort calls a variable.
const shortEffort = 100

// Budget caps all calls, those of the run that this one continues included.
func (r *Run) Budget() int { return r.config.Budget }

// Calls counts the evaluations against the budget.
func (r *Run) Calls() Calls { return r.state.Calls }

// Spent is the number of calls made since the run began, or was continued.
func (r *Run) Spent() int { return r.state.Calls.Total() - r.callsThen }

// Left is the number of calls that the search may still make.
func (r *Run) Left() int {
	return r.config.Budget - 2*r.config.FinalSeeds - r.reserved - r.state.Calls.Total()
}

// IsShort reports whether the run has so few calls that no check will back it up, and none can go to other minima.
func (r *Run) IsShort() bool { return r.Left()+r.Spent() <= shortEffort*(r.Dim()+1) }

// Need stops the search unless it can afford so many calls.
func (r *Run) Need(calls int) {
	if calls > r.Left() {
		Stop(reason.Budget)
	}
	if r.interlude != nil {
		r.runInterlude(calls)
	}
}

// Reserve keeps calls back from the search, until they are released.
func (r *Run) Reserve(calls int) { r.reserved += calls }

// Release gives back reserved calls.
func (r *Run) Release(calls int) { r.reserved -= calls }

// cutoff is when the current request must end: for the search, early enough to
// make the final estimate at half the pace seen so far.
func (r *Run) cutoff() time.Time {
	if r.validating || r.config.FinalSeeds == 0 {
		return r.config.Deadline
	}
	total := float64(r.config.Deadline.Sub(r.began))
	reserve := mostFinalShare * total
	if calls := r.Spent(); calls > 0 {
		needed := 2 * float64(time.Since(r.began)) / float64(calls) * float64(2*r.config.FinalSeeds)
		reserve = min(reserve, max(needed, leastFinalShare*total, float64(leastFinalTime)))
	}
	return r.config.Deadline.Add(-time.Duration(max(reserve, 0)))
}

// Stop unwinds a method to [UntilStopped]. Any request for values may be the
// last, and this spares each of them an error path.
func Stop(why reason.Reason) { panic(why) }

// UntilStopped returns the reason that work returns or is stopped with.
func UntilStopped(work func() reason.Reason) (why reason.Reason) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case reason.Reason:
			why = cause
		default:
			panic(cause)
		}
	}()
	return work()
}
