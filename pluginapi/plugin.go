// Package pluginapi turns a simulator written in Go into an asqn plugin.
//
// Describe the simulator in a [Plugin], pass that to [Serve] from main, and name
// the executable asqn-plugin-NAME. The same x and seed must give the same value
// in any order, batch or process, so draw all randomness from [Rand] or [Stream].
//
// The structs of this package will gain fields: write their literals with field names.
package pluginapi

// A Plugin is a family of problems, of which the user's options pick one.
type Plugin struct {
	Description
	// Configure is called once per process. Its error is shown to the user as bad
	// input, so it should name the option at fault and the valid choices.
	Configure func(Options) (Problem, error)
}

// A Description is what `asqn plugins info` shows.
type Description struct {
	Name    string
	Version string
	Summary string
	Options []Option
}

// A Problem is a simulator with its variables.
type Problem struct {
	// Start is the first point. Without one, the user must give it.
	Start []float64
	// Lower and Upper are nil for no bounds, or have an entry per variable.
	// An infinite entry is no bound.
	Lower, Upper []float64
	// Names is nil for x1, x2, ..., or has an entry per variable.
	Names []string
	// Maximize says that larger values are better.
	Maximize bool
	// Best is the best mean that can be reached, if known.
	Best *float64
	// Files lists data files whose contents determine the values, so that a
	// resumed run notices when they have changed.
	Files []string

	// Simulate gives the output at x on the random numbers of seed, which lies in
	// 1..2³¹−1. An error, a panic, NaN or an infinity fails this evaluation alone.
	// Calls never overlap. Simulate may change x but must not keep it.
	Simulate func(x []float64, seed int64) (float64, error)
	// SimulateBatch, if set, is used in place of Simulate. It suits a simulator
	// that is faster on many evaluations at once. Those it leaves unanswered fail.
	SimulateBatch func(*Batch)
	// Expected, if set, gives the exact mean at x. It serves traces and benchmarks;
	// no method sees it. It may be called while Simulate runs.
	Expected func(x []float64) float64
	// Close, if set, has half a second to tidy up when the host is done with the
	// process. It is not called after a crash or a time-out.
	Close func()
}
