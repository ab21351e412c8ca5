package valleys

// Other starts take calls from the precision of this optimum, for the chance of a better one.
const (
	// They may take mostShare of the calls that are left, or mostAskedShare if the user has asked for them.
	mostShare, mostAskedShare = 0.55, 0.7
	// A local search has searchShare of that, within leastEffort to mostEffort calls a variable.
	searchShare, leastEffort, mostEffort = 0.09, 8, 100
	// Until a hill has shown, a survey has firstSurvey of a local search's calls, and then laterSurvey.
	firstSurvey, laterSurvey = 0.5, 0.7
	// The surveys end after fewMisses in a row that led to no new valley, or manyMisses once a second is known.
	fewMisses, manyMisses = 2, 5
	// Unless more are asked for, there are at most unaskedRounds of surveys, and unaskedOptima others are confirmed.
	unaskedRounds, unaskedOptima = 30, 2
	// A search that confirms an optimum begins confirmFrom of the way up its hill, and must end within confirmWithin of that way.
	confirmFrom, confirmWithin = 0.3, 0.22
	// Any other search confirms it by ending within sameEnd of its start's distance.
	sameEnd = 0.01
)

// Surveys.
const (
	// The testedPoints that are best and most remote from better ones are tested for a hill,
	// or as many as fill a round at lineCalls each.
	testedPoints, lineCalls = 3, 8
	// A hop goes from shortestHop of a variable's range to all of it.
	shortestHop = 0.05
	// Where bounds are far or missing, a variable ranges over openRange times its size, or its way from the start, to each side.
	// Starts that were asked for range over farRange too.
	openRange, farRange = 3.0, 9.0
	// Bounds are far if they are farBounds times as wide as that.
	farBounds = 50
	// So many evaluations may fail for each start that the user has asked for.
	failuresPerStart = 40
)

// Random points cost few calls where none beats the search's own.
const (
	// They are tried in fewestScattered to mostScattered variables.
	fewestScattered, mostScattered = 6, 100
	// The first race has testedShare of the calls in points: at least fewestTested, and at most mostTested a variable.
	testedShare, fewestTested, mostTested = 0.02, 16, 4
	// If one wins and no evolution is affordable, a second has drawnShare, and at most mostDrawn.
	drawnShare, mostDrawn = 0.15, 300
	// The winner has won up to a stage of lastSeeds, and the proof of the last one takes up to scatteredSeeds.
	lastSeeds, scatteredSeeds = 8, 128
)

// An evolution takes most of the calls, and finds what no local search does where valleys lie along a trend.
const (
	// It takes evolvedEffort calls for each entry of its d×d shape, within evolvedShare of those that are left.
	evolvedEffort, evolvedShare = 19.0, 0.7
	// Its spread, as a share of the ranges, is at first firstSpread and at most mostSpread. It ends at lastSpread.
	firstSpread, mostSpread, lastSpread = 0.18, 0.24, 0.05
	// A generation is broodFactor times the usual size, on broodSeeds.
	broodFactor, broodSeeds = 1.7, 2
)

// Paired tests.
const (
	// They take seeds in batches of batchSeeds, up to hillSeeds for a hill and raceSeeds for a race.
	batchSeeds, hillSeeds, raceSeeds = 4, 12, 32
	// sure is the confidence that proves a hill or a gain.
	sure = 0.98
)
