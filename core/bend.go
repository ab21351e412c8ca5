package core

import "math"

const (
	// probeWidth is a probe's length over the distance between two seeds' own minima, roughly.
	probeWidth = 0.6
	// presumedSeeds is the weight of the curvature that a probe's width presumes.
	presumedSeeds = 1.5
	// Steps take the curvature for at least firmShare of the presumed one.
	firmShare = 0.5
	// spreadFade and turnFade are the weights that each batch leaves to the earlier ones.
	spreadFade = 0.9
	turnFade   = 0.97
	// A slope is sure if it is sureSlope standard errors from 0. Noise may be skewed, so at most sureSeeds count.
	sureSlope, sureSeeds = 3.0, 12
)

// A bend is what the seeds show of the mean's curvature along one variable. It is
// measured over probes long enough to cross kinks, between which a seed shows none.
type bend struct {
	// width is the next probe's length.
	width float64
	// turn/length is the curvature.
	turn, length float64
	// squares/seeds is the mean square of the slope, and noise/freedom its variance at one point.
	squares, seeds, noise, freedom float64
	// sure is the last slope that was sure, and sureAt where it was.
	sure, sureAt float64
}

// spread includes the mean slope, so that probes and steps are long while the minimum is far.
func (b *bend) spread() float64 { return math.Sqrt(b.squares / max(b.seeds, 1)) }

// curvature leans towards that which the probes' width presumes, and so is positive wherever there is a slope.
func (b *bend) curvature() float64 {
	return (max(b.turn, 0) + presumedSeeds*probeWidth*b.spread()) / (b.length + presumedSeeds*b.width)
}

// firmCurvature is the one to step by. Where probes find next to none, a kink may lie just beyond them.
func (b *bend) firmCurvature() float64 {
	return max(b.curvature(), firmShare*probeWidth*b.spread()/b.width)
}

// note takes in a batch's slopes at a position. Two sure ones that point at each
// other bracket the minimum, which finds a kink that all seeds share as fast as bisection.
func (b *bend) note(slope moments, at, leastWidth float64) {
	n := float64(slope.n)
	b.squares, b.seeds = spreadFade*b.squares+slope.squares+n*square(slope.mean), spreadFade*b.seeds+n
	b.noise, b.freedom = spreadFade*b.noise+slope.squares, spreadFade*b.freedom+max(n-1, 0)
	// The last factor allows for a roughly measured variance.
	if !(square(slope.mean)*min(n, sureSeeds) > square(sureSlope)*b.noise/b.freedom*(1+4/b.freedom)) {
		return
	}
	if moved := at - b.sureAt; slope.mean*b.sure < 0 && slope.mean*moved > 0 {
		b.turn, b.length = b.turn/2+n*math.Abs(slope.mean-b.sure), b.length/2+n*math.Abs(moved)
		b.width = max(min(b.width, math.Abs(moved)), leastWidth)
	}
	b.sure, b.sureAt = slope.mean, at
}

// learn takes in the seeds' changes in slope over a probe of this length, and sets the next width within limits.
func (b *bend) learn(turns moments, length, leastWidth, mostWidth float64) {
	n := float64(turns.n)
	b.turn, b.length = turnFade*b.turn+n*turns.mean, turnFade*b.length+n*length
	target := probeWidth * b.spread() / b.curvature()
	if !(target > 0) {
		return
	}
	width := min(max(target, b.width/2, leastWidth), 2*b.width, mostWidth)
	// Probes that were too long saw too little curvature.
	kept := min(width/b.width, 1)
	b.turn, b.length, b.width = kept*b.turn, kept*b.length, width
}
