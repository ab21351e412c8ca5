// Package reason names why a search returns, as PRIMA names its exits. The table in auto
// turns some reasons into handovers, and explain turns the others into sentences. It imports nothing.
package reason

// A Reason is why a search returned.
type Reason string

// None is no reason to return: the search goes on.
const None Reason = ""

// The driver stops any search for these.
const (
	Budget      Reason = "budget"
	Time        Reason = "time"
	Interrupted Reason = "interrupted"
	// OracleFailed comes with the oracle's error.
	OracleFailed Reason = "oracle failed"
	// NoStart means that no evaluation at the start gave a number.
	NoStart Reason = "no value at the start"
	// Overflow means that the point is no longer finite.
	Overflow Reason = "overflow"
)

// Aborts reports whether the reason leaves no way to make or to trust more evaluations.
func (r Reason) Aborts() bool {
	return r == Time || r == Interrupted || r == OracleFailed || r == NoStart || r == Overflow || r == SeedsFail || r == Blocked
}

// The independent check stops a search for these.
const (
	// Refuted means that it found a better point, or the scales wrong.
	Refuted Reason = "refuted"
	// Endless means that the mean falls as far as it was followed.
	Endless Reason = "endless"
)

// Any method may end for these.
const (
	// Fixed means that only one point is allowed.
	Fixed Reason = "fixed"
	// SeedsFail means that nearly every new seed fails at the current point.
	SeedsFail Reason = "seeds fail"
)

// The paper's methods end for these.
const (
	ZeroDifferences  Reason = "zero differences"
	LineSearchFailed Reason = "line search failed"
	// Corner means that every way downhill leaves the bounds.
	Corner        Reason = "corner"
	SlopeVanished Reason = "slope vanished"
	StepsFail     Reason = "steps fail"
	Diverged      Reason = "diverged"
)

// The searches of auto end for these.
const (
	// Minimum means that all seeds tried have their minimum at the point.
	Minimum Reason = "minimum"
	// Narrowed means that wide differences have shrunk to nothing.
	Narrowed Reason = "narrowed"
	// Edge means that the best point lies against a hidden constraint.
	Edge Reason = "edge"
	// ManyMinima means that the point is the best of many small local minima.
	ManyMinima Reason = "many minima"
	// BestTip means that the point has won a race against the tips of a sawtooth around it.
	BestTip Reason = "best tip"
	// TooCoarse means that seeds make no difference, and the output is too coarse to show more.
	TooCoarse Reason = "too coarse"
	// Flat means that every value on a seed has been the same.
	Flat Reason = "flat"
)

// For these auto hands over to another search.
const (
	SmoothPaths Reason = "smooth paths"
	RoughPaths  Reason = "rough paths"
	// SeedsDiffer means that the seeds differ much in curvature, as they do at kinks.
	SeedsDiffer Reason = "seeds differ"
	// AveragingFailed means that it met too many obstacles.
	AveragingFailed Reason = "averaging failed"
	// Jumps means that sample paths jump, so that their slopes are not the mean's.
	Jumps Reason = "jumps"
	// Ripples means that the point is one of many small local minima.
	Ripples Reason = "ripples"
	// NoProgress means that tiny differences lead no further, without evidence of a minimum.
	NoProgress Reason = "no progress"
	// TrendFollowed means that wide differences have done what they can beneath the ripples.
	TrendFollowed Reason = "trend followed"
)
