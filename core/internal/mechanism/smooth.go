package mechanism

// Of the descent.
var (
	HoldOutSeed     = define("descent/hold-out seed", "leaves the first seed once a second one stops gaining from its steps")
	FinishingAlone  = define("descent/finishing alone", "lets the first seed go on to its minimum where little is at stake")
	GradientPool    = define("descent/gradient pool", "carries most seeds' gradients along on a small working sample")
	Stretching      = define("descent/stretching", "lengthens a step while the path stays straight")
	FarMoveTest     = define("descent/far-move test", "tries a long step on new seeds before taking it")
	OwnKinks        = define("descent/own kinks", "enlarges the sample when a line search meets a kink of some seeds only")
	PretendedBend   = define("descent/pretended bend", "lets a step between kinks teach a little curvature")
	SwampedSlopes   = define("descent/swamped slopes", "gives way to wide differences where rounding makes the seeds' slopes differ")
	BatchAudits     = define("descent/audits", "looks for jumps before each batch of seeds")
	Refinement      = define("descent/refinement", "measures the Hessian and the bias of forward differences")
	Retraction      = define("descent/retraction", "brings back a step that fails just beyond a known edge")
	OtherSeedsAgree = define("descent/other seeds agree", "asks more seeds before it takes a straight piece of path for a minimum")
	Poll            = define("descent/poll", "probes each input both ways before it claims a minimum")
	Restarts        = define("descent/restarts", "descends from other starts on one seed")
)

// Of the descent, with Settings.Parallel.
var (
	SpeculativeGradient = define("descent/speculative gradient", "asks for a step's gradient in the same round as the step")
	SheddingSeeds       = define("descent/shedding seeds", "gives up seeds that only fill rounds, to afford more steps")
)

// Of the averaging.
var (
	Averaging = define("averaging", "takes over from the descent on kinked paths")
	Coupling  = define("averaging/coupling", "guesses how the inputs act together from the seeds' gradients")
	Damping   = define("averaging/damping", "shortens the steps where the curvature along them exceeds the model's")
)

// Of the diagnosis, and of hidden constraints.
var (
	MendedScales      = define("diagnose/mended scales", "measures the scale of each input without bounds before the search")
	HiddenEffects     = define("diagnose/hidden effects", "gives way to wide differences if an input without a slope still matters")
	Cliffs            = define("diagnose/cliffs", "keeps tiny differences where all seeds jump at one place")
	Cuts              = define("boundary/cuts", "locates the edge of a failing region, and steps along it")
	SecondLookAtNoise = define("diagnose/second look at noise", "looks for noise that steep slopes hid at the start")
)
