package poll

import "asqn/core/internal/verify"

// The ladder. Longer strides take fewer calls, and may step over a narrow well.
const (
	// Each rung is rungRatio times as far as the last, and rung 0 lies at firstRung of the input's size.
	rungRatio, firstRung = 4.0, 0.25
	// The rungs run from bottomRung, near the limit of rounding, to topRung times the input's size or 1.
	bottomRung, topRung = -19, 15
	// Above shortStrides the ladder climbs two rungs at a time, until a change begins to show.
	shortStrides = 4
	// A change is notable if it exceeds notableShare of an input's share of the gain so
	// far, and notableNoise times the noise that common seeds leave in a difference.
	notableShare, notableNoise = 1.0 / 16, 1.7
	// The seeds share little if their variance is under sharedSpread times what that noise explains.
	sharedSpread = 10
	// A change under clearNoise times that noise must show on more seeds.
	clearNoise = 4
	// A change has levelled off if the rung below shows levelledShare of it.
	levelledShare = 0.4
	// A second seed is spent on a probe whose first shows secondLook of a notable change.
	secondLook = 0.6
	// A way downhill is followed while each rung adds worthwhileRung to its gain.
	worthwhileRung = 0.05
	// Noise over blindShare of the gain so far may hide all that an input has to give, and over loudShare what is left in all.
	blindShare, loudShare = 0.03, 0.08
	// So may a discord between single seeds of discordShare.
	discordShare = 0.35
	// What is left to gain is taken for at most valueRange times the size of the values.
	valueRange = 30
	// A simulator that shows no change over roundingHair of an input's scale rounds it.
	roundingHair = 1e-6
)

// The race. More seeds see smaller gains, and leave fewer calls to the search.
const (
	// Seeds is the size of the sample at the checked point, and of a paired test.
	Seeds = 8
	// The ladder uses ladderSeeds of them, the first heat heatSeeds, and the finalists the rest.
	ladderSeeds, heatSeeds, finalists = 2, 4, 3
	// A gain is proved with the confidence sure, or at once by decisive standard errors.
	sure, decisive = 0.98, 12
	// Up to unseenJumps may lie hidden in a sample, so a test may grow to mostSeeds.
	unseenJumps, mostSeeds = 2, 64
	// A thorough check makes scatterCalls for each input in random directions, and mostScattered in all.
	scatterCalls, mostScattered = 12, 100
	// A point has strayed into noise if its spread is wildNoise times an earlier one's spread and gain.
	// The start has no gain, and counts as worth startWorth times its spread.
	wildNoise, startWorth = 3, 100
	// A way downhill is endless if it leads to endlessGain times the gain so far, and goes on.
	endlessGain = 10
	// A gain under negligible of that so far is not worth a test.
	negligible = verify.LittleShare / 3
)

// CallsFor is about the most that a check takes in d inputs, unless it finds something wrong.
func CallsFor(d int) int { return 6*Seeds + 12*d }
