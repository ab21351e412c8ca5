package averaging

import "asqn/core/internal/driver"

// Batches and steps: large batches waste calls far from the minimum, and small ones let the iterate wander.
const (
	// Each batch adds batchShare to the seeds that count, from leastBatch to mostBatch of them.
	batchShare, leastBatch, mostBatch = 0.14, 2, driver.MaxSamples / 4
	// It moves the iterate batchGain of the way to its own minimum, and momentum times the last step, which adds up along a valley.
	batchGain, momentum = 0.38, 0.3
	// A step moves no variable by more than probeReach probes, or longestMove of its size.
	probeReach, longestMove = 3.0, 0.33
	// It goes halfway to a bound, unless that is within closeBound probes.
	closeBound = 0.1
	// The average keeps maxBatches apart, and older ones merge. The recentBatches say where the search now is.
	maxBatches, recentBatches = 32, 6
	// The search has settled once settledShare of its seeds lie near the result.
	settledShare = 0.3
)

// Curvature: each probe costs as much as a gradient, and errors in it matter little to the average.
const (
	// It is probed on probedShare of the seeds until there are probedSeeds of them, then on lateShare.
	probedShare, probedSeeds, lateShare = 0.25, 40, 0.05
	// probeWidth is a probe's length over the distance between two seeds' own minima, roughly.
	probeWidth = 0.7
	// leastProbe is the shortest probe, in difference steps.
	leastProbe = 30
	// presumedSeeds is the weight of the curvature that a probe's width presumes.
	presumedSeeds = 2.0
	// Steps take the curvature for at least firmShare of the presumed one.
	firmShare = 0.5
	// slopeFade and curvatureFade are the weights that each batch leaves to the earlier ones.
	slopeFade, curvatureFade = 0.9, 0.97
	// A slope is sure if it is sureSlope standard errors from 0. Noise may be skewed, so at most sureSeeds count.
	sureSlope, sureSeeds = 3.0, 12
	// dampedShare is the share of the curvature along the steps that the model must match; damping covers the rest.
	dampedShare = 0.8
	// The damping moves dampingRate of the way to each measurement, taken as at most dampingGrowth times as much.
	dampingRate, dampingGrowth = 0.2, 4
	// A probe over which the slope falls by concaveChange of its size may have met a jump or a ripple.
	concaveChange = 0.5
	// testRows is the most seeds on which the curvature along one direction is measured.
	testRows = 48
	// A test beside a batch takes all its seeds, so after testedRounds it goes with one batch in testEvery.
	testedRounds, testEvery = 12, 3
)

// The coupling between variables speeds a valley if it is right, and turns steps aside if it is wrong.
const (
	// maxCoupled is the most variables in which a coupling can be tested well enough.
	maxCoupled = 32
	// Correlations are halved with one gradient for each variable, and that doubt falls as the gradients to the scarcityPower.
	scarcityPower = 6.0
	// With that one gradient, chance gives the logarithms of their eigenvalues a variance of chanceSpread.
	chanceSpread = 1.5
	// evidenceFade is the weight that each test leaves to the earlier ones, and testWeight that of one seed's curvature.
	evidenceFade, testWeight = 0.95, 0.5
	// A coupling is tested while its least eigenvalue is under testedValley, on up to testedSeeds.
	testedValley, testedSeeds = 0.5, 80
)

// Giving up.
const (
	// auditEvery is the number of batches between audits. The first eagerAudits do not wait if there is a reason for them.
	auditEvery, eagerAudits = 6, 7
	// The search is abandoned if it meets more than maxSetbacks obstacles that yield no cut.
	maxSetbacks = 8
)
