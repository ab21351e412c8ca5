package reason

// FewCalls means that none can be spared to find out how the paths vary.
const FewCalls Reason = "few calls"

// For these auto chooses between tiny differences and wide ones on smooth paths.
const (
	// QuietPaths means that seeds agree on the shape of the output, or that there are calls enough to average many.
	QuietPaths Reason = "quiet paths"
	// LoudPaths means neither.
	LoudPaths Reason = "loud paths"
	// Approached means that wide differences have come near a minimum of loud paths that curve.
	Approached Reason = "approached"
)

// For these auto interrupts a search on a rugged landscape.
const (
	// Sawtooth means that the mean jumps at even steps of some inputs.
	Sawtooth Reason = "sawtooth"
	// Scattered means that random points, or a wide population, have led to a better one.
	Scattered Reason = "scattered"
	// BetterValley means that a model of the calls so far has led to one.
	BetterValley Reason = "better valley"
)

// For these auto changes from one search by wide differences to another.
const (
	// NoisySlopes means that one variable's probes no longer show its slope above the noise.
	NoisySlopes Reason = "noisy slopes"
	// Obstructed means that a search without stencils meets a plateau, or failures and penalties that it cannot avoid.
	Obstructed Reason = "obstructed"
)
