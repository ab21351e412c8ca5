package core

// An ending says why a search stopped.
type ending struct {
	status  Status
	message string
	err     error
}

var (
	endBudget      = ending{status: StatusBudget, message: "The budget is spent. A larger --budget may improve the result."}
	endTime        = ending{status: StatusTime, message: "The time is up. A longer --max-time may improve the result."}
	endInterrupted = ending{status: StatusInterrupted, message: "The run was interrupted. This is the point that it had reached."}
	endOverflow    = ending{
		status: StatusStalled,
		message: "The numbers have grown too large to compute with. If the output has no limit, bound the inputs " +
			"with --lower and --upper.",
	}
	endNoStart = ending{
		status: StatusFailed,
		message: "The simulator gave no number at the start: every evaluation there failed or was NaN or " +
			"infinite. Mend it, or choose another --x0.",
	}
)

// stop unwinds the method to untilStopped. Any request for values may be the
// last, and this spares each of them an error path.
func stop(e ending) { panic(e) }

// untilStopped returns the ending that work returns or is stopped with.
func untilStopped(work func() ending) (e ending) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case ending:
			e = cause
		default:
			panic(cause)
		}
	}()
	return work()
}
