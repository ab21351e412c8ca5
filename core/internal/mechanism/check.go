package mechanism

// Of the independent check.
var (
	Check      = define("check", "measures the scales at the result, races the points nearby, and sends the search on")
	Recall     = define("check/recall", "puts back at the start an input that shows no effect, or is better there")
	Scatter    = define("check/random directions", "probes in random directions at kinks, and before claiming a minimum")
	Relief     = define("check/relief", "looks for a move that spares some seeds a jump")
	NoisyPoint = define("check/noisy point", "goes back from a point so noisy that no test could show it to be worse")
)
