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
	probedSeeds = 60.0
	lateShare   = 0.05
	// auditEvery is the number of batches between audits. The first eagerAudits do not wait if there is a reason for them.
	auditEvery, eagerAudits = 6, 7
	// An averaging gives up if, after crawlingRounds, under settledShare of its seeds lie near the result.
	crawlingRounds = 30.0
	settledShare   = 0.15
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
}

// average hands back to the descent if it meets failures, or is the wrong tool.
func (d *descent) average() outcome {
	a := &averaging{descent: d, bends: newBends(d)}
	a.trail.add(visit{slices.Clone(d.x), d.slope(), d.pool.worth()}, &a.bends)
	a.bends.note(d.here)
	for round := 1; ; round++ {
		if a.auditIsDue(round) && d.auditAround(d.auditSeeds(int(a.trail.centre.seeds/2))) {
			return foundJumps
		}
		batch := a.newGradient(a.x, a.step)
		a.addFresh(batch, a.batchSize())
		switch {
		case a.wary():
			return a.handBack(a.auto.x)
		case a.strayed(batch):
			d.leash = max(norm(minus(d.x, d.walls.inside))/4, leastLeash)
			return a.handBack(d.walls.inside)
		case !a.iterate(batch) || float64(round) > crawlingRounds && a.trail.nearShare() < settledShare:
			return a.handBack(a.auto.x)
		}
	}
}

func (a *averaging) handBack(x []float64) outcome {
	a.kinks, a.slopeNoise = kinkSigns{}, nil
	a.averagings++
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
	return min(n, max(a.left()/(len(a.x)+1), 1))
}

// iterate takes in one batch, and reports whether the simulator worked on all its probes.
func (a *averaging) iterate(batch *gradient) bool {
	n, g := len(batch.seeds), batch.mean()
	a.bends.note(batch)
	closing := a.left() < 3*n*(len(a.x)+1)
	if !closing {
		a.probe(batch)
	}
	step := a.bends.newton(a.x, g, loneGain)
	if len(a.x) > 1 {
		if step = a.bends.newton(a.x, g, batchGain); !closing {
			step = scaled(a.bends.checkStiffness(batch, step), step)
		}
	}
	if a.wary() {
		return false
	}
	a.trail.add(visit{slices.Clone(a.x), g, float64(n)}, &a.bends)
	centre := a.trail.centre
	a.advance(a.box.along(centre.x, 1, a.bends.newton(centre.x, centre.slope, 1)), meanOf(batch.values), int(centre.seeds))
	a.slopeNoise = a.bends.spreads()
	a.findings.loss, a.findings.settled = a.loss(), a.trail.nearShare() > 2*settledShare
	a.x = a.box.along(a.x, 1, step)
	a.keepToProven()
	return true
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
	if float64(a.bends.probed) > probedSeeds {
		share = lateShare
	}
	for j := range sides {
		sides[j] = math.Copysign(1, a.random.Float64()-0.5)
	}
	a.bends.probe(batch, int(share*float64(len(batch.seeds))+a.random.Float64()), sides)
}

// strayed reports whether the start is far away and better. It tries the start on the first few
// seeds, which spares the closing duel if they show a clear gain, and on batches of towering values.
func (a *averaging) strayed(batch *gradient) bool {
	start, wanted := a.walls.inside, 0
	if a.rival.isStart {
		wanted = fewestJudges
	}
	if meanOf(batch.values)-a.startMean > towering*max(math.Abs(a.startMean), 1) && !a.continues() {
		wanted = 2 * mostJudges
	}
	n := min(len(batch.seeds), wanted-len(a.gains), a.left()/2)
	if n <= 0 {
		return false
	}
	a.gains = append(a.gains, minus(a.evaluate(&a.state.Calls.Steps, at(start), batch.seeds[:n]), batch.values[:n])...)
	if len(a.gains) < agreeingSeeds {
		return false
	}
	if a.beats(make([]float64, len(a.gains)), a.gains, proofConfidence) {
		a.trustProgress()
	}
	loss := -meanOf(a.gains)
	clearly := wanted > fewestJudges || !a.withinNoise(a.x, start, loss, len(a.gains))
	return loss > 0 && clearly && maxAbs(minus(a.x, start)) > firstRadius
}

// keepToProven takes the iterate back from a far point that proves worse than the last
// one proved. Noisy steps can carry it onto a plateau, from which no slope leads back.
func (a *averaging) keepToProven() {
	const confidence = 0.8
	if a.fromProven(a.x) < farMove || a.left() < 8*fewestJudges {
		return
	}
	values := a.scouted(&a.state.Calls.Steps, at(a.proven, a.x), a.draw(fewestJudges))
	if a.beats(values[:fewestJudges], values[fewestJudges:], confidence) {
		a.x = a.proven
	}
	a.proven = a.x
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
