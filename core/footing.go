package core

import (
	"math"
	"slices"
)

// An averaging has no line search. These checks keep it off walls, penalties and plateaus.

// An averaging sends the descent back to the start at most maxReturns times.
const maxReturns = 2

// towers reports whether a batch lies in a penalty.
func (a *averaging) towers(batch *gradient) bool {
	return slices.Min(batch.values)-meanOf(a.last.values) > a.penaltyHeight(batch.x)
}

// penaltyHeight is the rise from the last batch to x that no slope or noise explains.
func (a *averaging) penaltyHeight(x []float64) float64 {
	values, slope := momentsOf(a.last.values), a.bends.noiseOver(minus(x, a.last.x))
	return penaltyRise * (slope + math.Sqrt(values.variance()) + math.Abs(values.mean-a.startMean) + a.resolution())
}

// cautious reports whether some point has failed or towered.
func (a *averaging) cautious() bool {
	return a.wary() || a.bends.bumped || a.setbacks > 0 || a.audit.shrink > 0
}

// admits reports whether the simulator works at x, on one seed.
func (a *averaging) admits(x []float64) bool {
	seeds := a.last.seeds[:1]
	b := bumpAt(x, seeds, a.last.values[:1], a.tryOn(seeds[0], at(x)), a.penaltyHeight(x))
	if b != nil && !a.meet(b) {
		a.setbacks++
	}
	return b == nil
}

// compareWithStart spares the closing duel with the start, if the first few seeds already show a clear gain.
func (a *averaging) compareWithStart(batch *gradient) {
	n := min(len(batch.seeds), fewestJudges-len(a.gains), a.left()/2)
	if !a.rival.isStart || n <= 0 {
		return
	}
	a.gains = append(a.gains, minus(a.valuesAtStart(batch.seeds[:n]), batch.values[:n])...)
	if len(a.gains) >= agreeingSeeds && a.beats(make([]float64, len(a.gains)), a.gains, proofConfidence) {
		a.trustProgress()
	}
}

func (a *averaging) valuesAtStart(seeds []int64) []float64 {
	return a.evaluate(&a.state.Calls.Steps, at(a.walls.inside), seeds)
}

// strayed reports whether the search has come far from the start to where the mean is
// flat, or where a rare seed costs vastly more than it does at the start.
func (a *averaging) strayed(batch *gradient) bool {
	if a.returns == maxReturns || a.continues() || maxAbs(minus(a.x, a.walls.inside)) < firstRadius {
		return false
	}
	usual := max(math.Abs(a.startMean), 1)
	if n := len(batch.seeds); meanOf(batch.values)-a.startMean > penaltyRise*usual && a.doubts < fewestJudges && a.left() > 2*n {
		a.doubts++
		return meanOf(batch.values) > towering*max(maxAbs(a.valuesAtStart(batch.seeds)), usual)
	}
	return a.onPlateau()
}

// onPlateau reports whether the mean shows neither slope nor curvature here.
func (a *averaging) onPlateau() bool {
	const probedEnough, faintCurvature = 12, 0.02
	if a.bends.probed < probedEnough {
		return false
	}
	for j, b := range a.bends.along {
		sloped := math.Abs(a.trail.centre.slope[j]) > sureSlope*b.spread()/math.Sqrt(a.trail.centre.seeds)
		if sloped || !(math.Abs(b.turn)*b.width < faintCurvature*b.spread()*b.length) {
			return false
		}
	}
	return true
}

// keepToProven takes the iterate back from a far point that proves worse than the last
// one proved. Noisy steps can carry it onto a plateau, from which no slope leads back.
func (a *averaging) keepToProven() {
	confidence := 0.8
	if a.trail.centre.seeds > 2*fewestJudges {
		confidence = proofConfidence // The slopes that led here know more than the judges.
	}
	if a.fromProven(a.x) < farMove || a.left() < 8*fewestJudges {
		return
	}
	if a.provesBetter(a.proven, a.x, confidence) {
		a.x = a.proven
	}
	a.proven = a.x
}
