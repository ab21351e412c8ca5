package mechanism

// Of the choice among the searches.
var (
	WideOnLoudPaths = define("auto/wide on loud paths", "takes wide differences on a small budget where smooth seeds differ much")
	LateAveraging   = define("auto/averaging after the approach", "in many inputs, goes on with the averaging if those paths curve")
	Teeth           = define("teeth", "finds the even jumps of a sawtooth, and searches among their low sides")
	FollowingTrend  = define("auto/following the trend", "leaves a ripple by wide differences that narrow slowly")
)

// Of the searches by wide differences.
var (
	JumpRate         = define("stencil/jump rate", "presumes the noise of jumps that a narrow stencil has missed")
	Simplices        = define("surface/simplices", "halves a stencil where common seeds cancel the even part of the noise")
	PilotStencils    = define("surface/pilot stencils", "doubles every other radius on a few seeds, to see the cubic terms")
	Shaping          = define("surface/shaping", "stretches the stencil until the mean rises equally all round")
	Bend             = define("surface/bend", "fits the model in a power of the positive inputs, in which the mean is less lopsided")
	BestPoint        = define("surface/best point", "moves to a stencil's own point if that clearly beats the step")
	ParallelTangents = define("coordinate/parallel tangents", "adds a line search along the last two moves")
	Bayesian         = define("bayesian", "on a tiny budget, calls where a Gaussian process expects the most improvement")
	Perturbation     = define("perturbation", "moves all inputs at once under loud noise or on few calls")
	OneSided         = define("perturbation/one-sided", "drops the opposite points while their curvature scatters little")
	WholeSweeps      = define("perturbation/whole sweeps", "keeps a seed until every input has had its turn")
)

// Of the look for other valleys.
var (
	OtherStarts  = define("valleys", "surveys the region once a check is passed, and searches beyond any hill")
	Hops         = define("valleys/hops", "surveys points that differ from the best in a few inputs")
	Elsewhere    = define("bayesian/elsewhere", "in a run of few rounds, calls where a Gaussian process expects a better valley")
	RandomPoints = define("valleys/random points", "in many inputs, races random points against the search's own")
	Evolution    = define("valleys/evolution", "follows the trend beneath many valleys with a wide population")
)
