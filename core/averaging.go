package core

import (
	"math"
	"slices"
)

const (
	// Each batch adds batchShare to the seeds that count, and moves the iterate batchGain of the way
	// to its own minimum. One variable has no coupling to make up for, and gets by with loneGain.
	batchShare = 0.14
	batchGain  = 0.45
	loneGain   = 0.27
	// Curvature is probed on probedShare of the seeds until there are probedSeeds of them, then on lateShare.
	probedShare = 0.3
	probedSeeds = 40
	lateShare   = 0.05
	// auditEvery is the number of batches between audits. The first eagerAudits do not wait if there is a reason for them.
	auditEvery, eagerAudits = 6, 7
	// An averaging gives up if, after crawlingRounds, under settledShare of its seeds lie
	// near the result, or if it meets more than maxSetbacks walls that it cannot chart.
	crawlingRounds = 30
	settledShare   = 0.15
	maxSetbacks    = 8
)

// An averaging finishes a descent whose seeds differ in curvature, as they do at
// kinks. A small sample then cannot carry the others' gradients from point to
// point, and the secants of BFGS are erratic. It takes damped Newton steps on new
// seeds, with a curvature measured over wide probes, and returns a Newton step
// from the average point with the average gradient. Averaging makes that
// insensitive to errors in the curvature (Polyak and Juditsky, 1992).
type averaging struct {
	*descent
	trail trail
	bends bends
	// gains are those over the start, on the seeds that were tried there too.
	gains []float64
	// doubts counts the towering batches that were tried at the start.
	doubts int
	// last is the last usable batch, and setbacks counts the points that were not usable.
	last     *gradient
	setbacks int
}

// average hands back to the descent if it cannot get on, or is the wrong tool.
func (d *descent) average() outcome {
	a := &averaging{descent: d, bends: newBends(d), last: d.here}
	a.trail.add(visit{slices.Clone(d.x), d.slope(), meanOf(d.here.values), d.pool.worth()}, &a.bends)
	a.bends.note(d.here)
	a.noiseOver = a.bends.noiseOver
	for round := 1; ; round++ {
		if a.auditIsDue(round) && d.auditAround(d.auditSeeds(int(a.trail.centre.seeds/2))) {
			return foundJumps
		}
		batch := a.newGradient(a.x, a.step)
		a.addFresh(batch, a.batchSize())
		switch {
		case len(batch.seeds) == 0 || a.towers(batch):
			a.x = a.last.x
			a.setbacks++
			a.admits(batch.x)
		case round%(2*auditEvery) == 1 && a.turnedRagged(batch):
			return foundNoWay
		case a.strayed(batch):
			a.returns++
			d.shortenLeash(d.walls.inside, d.x)
			return a.handBack(d.walls.inside)
		default:
			a.iterate(batch)
		}
		if a.setbacks > maxSetbacks || round > crawlingRounds && a.trail.nearShare() < settledShare {
			a.averagings++
			return a.handBack(a.auto.x)
		}
	}
}

func (a *averaging) handBack(x []float64) outcome {
	a.kinks, a.noiseOver = kinkSigns{}, nil
	a.relocate(x, nil)
	return goOn
}

func (a *averaging) auditIsDue(round int) bool {
	reason := a.bends.concave || a.audit.seemsRippled()
	a.bends.concave = false
	return reason && a.audit.segments < eagerAudits && a.left() > 8*maxHalvings || round%auditEvery == 0 && a.mayAudit()
}

func (a *averaging) batchSize() int {
	n := min(max(int(math.Ceil(batchShare*a.trail.centre.seeds)), leastBatch), maxWorking)
	return min(n, max((a.left()-2)/(len(a.x)+1), 1)) // Two calls are for admits.
}

// iterate takes in one batch.
func (a *averaging) iterate(batch *gradient) {
	a.last = batch
	n, g := len(batch.seeds), batch.mean()
	a.bends.note(batch)
	a.compareWithStart(batch)
	a.recheckCuts()
	closing := a.left() < 3*n*(len(a.x)+1)
	if !closing {
		a.probe(batch)
		a.bends.checkCoupling(batch)
	}
	gain := batchGain
	if len(a.x) == 1 {
		gain = loneGain
	}
	step := a.bends.newton(a.x, g, gain)
	if len(a.x) > 1 && !closing {
		step = scaled(a.bends.checkStiffness(batch, step), step)
	}
	a.trail.add(visit{slices.Clone(a.x), g, meanOf(batch.values), float64(n)}, &a.bends)
	centre := a.trail.centre
	best := a.box.along(centre.x, 1, a.bends.newton(centre.x, centre.slope, 1))
	if !a.cautious() && a.trail.surrounds(best) || a.admits(best) {
		a.advance(best, centre.value, int(centre.seeds))
	}
	a.findings.loss, a.findings.settled = a.loss(), a.trail.nearShare() > 2*settledShare
	if x := a.box.along(a.x, 1, step); !a.cautious() || a.admits(x) {
		a.x = x
		a.keepToProven()
	}
}

// probe goes to both sides at first, and then to random ones. Taking them by turns
// can fall into step with an iterate that swings across a kink.
func (a *averaging) probe(batch *gradient) {
	if a.bends.probed == 0 {
		a.bends.probe(batch, len(batch.seeds), filled(len(a.x), 1))
		a.bends.probe(batch, len(batch.seeds), filled(len(a.x), -1))
		return
	}
	share, sides := probedShare, make([]float64, len(a.x))
	if a.bends.probed > probedSeeds {
		share = lateShare
	}
	for j := range sides {
		sides[j] = math.Copysign(1, a.random.Float64()-0.5)
	}
	a.bends.probe(batch, int(share*float64(len(batch.seeds))+a.random.Float64()), sides)
}

// loss is the expected distance in value from the minimum, taking the variables one by one.
func (a *averaging) loss() float64 {
	sum := 0.0
	for j := range a.bends.along {
		if b := &a.bends.along[j]; b.spread() > 0 && !a.box.blocks(j, a.auto.x[j], a.trail.centre.slope[j]) {
			sum += square(b.spread()) / b.curvature()
		}
	}
	return sum / max(a.trail.centre.seeds, 1) / 2
}
