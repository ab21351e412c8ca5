package surface

// Stencils and steps.
const (
	// The first radius is the first width times d to the dimPower. At 0.5 each variable
	// would move by a whole width, which leaves too much to the higher terms.
	dimPower = 0.1
	// A pilot has pilotRadius and pilotShare of the seeds. The first waits for pilotEffort calls a variable nearby.
	pilotRadius, pilotShare, pilotEffort = 2.0, 0.2, 50.0
	// stepReach is the longest step before a line search, in radii.
	stepReach = 3.0
	// A curvature is taken for at least leastCurvature of its standard error. Less lengthens steps in valleys, and stray ones.
	leastCurvature = 0.6
	// Simplices replace pairs where simplexShare of the noise is odd. Every pairedEvery-th stencil measures that share again.
	simplexShare, pairedEvery = 0.8, 5
	// A step that fails is tried once more at shortStep of its length. One that keeps
	// heldGain of its promise is doubled, up to longestStep times its length.
	shortStep, heldGain, longestStep = 0.4, 0.6, 100
)

// The trust region: wider differences have less noise and more bias.
const (
	// The radius changes by a factor from narrow to widen in each iteration, unless a step calls for more.
	narrow, widen = 0.7, 1.25
	// The fitted cubic terms' mean square should be skewTarget times the variance of the slope.
	// That is little, as the fit shrinks all that it cannot see plainly.
	skewTarget = 0.02
	// Lest it shrink them away, priorSkew of the quadratic term per unit of radius is added.
	priorSkew = 0.007
	// maxRise is the ratio of curvature to noise beyond which a wider stencil risks more than it gains.
	// On smooth paths, which may hide kinks, it is loudRise.
	maxRise, loudRise = 30.0, 0.5
	// The former falls to 1 as the odd share of the noise goes from levelShare to slopeShare.
	levelShare, slopeShare = 0.55, 0.85
	// Noise whose variance grows fourfold when the radius doubles makes width
	// worthless. maxNoiseGrowth stops short of that.
	maxNoiseGrowth = 3.0
	// Until a curvature shows, the limit is flatNoiseGrowth. On a bare slope the search would otherwise narrow to a standstill.
	flatNoiseGrowth = 5.0
	// stepToWidth is the radius to take after a confirmed step, over that step's length.
	stepToWidth = 0.8
	// shapeRate is the power of its curvature by which an axis shrinks, by at most maxStretch; 0.5 would equalise them at once.
	shapeRate, maxStretch = 0.2, 1.5
)

// The chart: its bend takes out the skew that variables share, and so allows a wider stencil.
const (
	// Each iteration goes bendRate of the way to the fitted bend, which is at most mostBend.
	bendRate, mostBend = 0.6, 1.2
	// A floor lies floorMargin of the ellipsoid's extent lower, so that a variable can reach it and leave it.
	floorMargin = 0.2
)

// The model: more terms and stencils fit better, and take longer to fit.
const (
	// maxFullCubic is the most variables for which all cubic terms are fitted, and maxCrossed the same for products of two.
	maxFullCubic, maxCrossed = 4, 16
	// The prior guesses of a coefficient's size, relative to the rises in the last stencil.
	slopeGuess, curvatureGuess, cubicGuess, leanGuess = 10.0, 0.5, 0.4, 0.8
	// leastMisfit, relative to those rises too, makes remote values count for little even where the polynomial seems exact.
	leastMisfit = 0.03
	// misfitPower is how the misfit's variance grows with distance.
	misfitPower = 6.0
	// forgetAt is the distance, in radii, beyond which a stencil is forgotten.
	forgetAt = 10.0
	// The model keeps about keptPoints, in fewestKept to mostKept stencils.
	keptPoints, fewestKept, mostKept = 600, 16, 30
	// Stencils share their measurements of noise if they are alike, within alikeRadius in log radius.
	alikeRadius = 0.35
)
