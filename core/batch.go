package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// poolGrowth is the factor by which a batch enlarges the pool, and leastBatch its least size.
	poolGrowth = 2.0
	leastBatch = 2
	// A batch takes all the room that is left if that is under lastBatch times its size.
	lastBatch = 2
	// closingGradients is the work on the working sample that the last batch leaves room for.
	closingGradients = 1.5
	// The working sample grows to at least minWorking seeds, to measure variances on, and at most maxWorking.
	minWorking, maxWorking = 4, maxSamples / 4
)

// batchSize is the number of seeds to add next, leaving enough of the budget to act on them.
func (d *descent) batchSize() int {
	p, width := &d.pool, float64(len(d.x)+1)
	worth, share := p.worth(), p.workingShare()
	closing := closingGradients + 2/width // In gradients per working seed.
	left := float64(d.left()) / width * (1 - auditShare)
	room := min(left-closing*p.working, max((left-closing*share*worth)/(1+closing*share), (left-closing*p.working)/(1+closing)))
	size := max(math.Ceil((poolGrowth-1)*worth), leastBatch)
	if room < lastBatch*size {
		size = room
	}
	return int(min(size, maxSamples))
}

// grow adds a batch of seeds, unless a review of the search finds something better to do.
// All of them join the working sample if whole is set.
func (d *descent) grow(whole bool) outcome {
	p, size := &d.pool, d.batchSize()
	if size < 1 {
		stop(endBudget)
	}
	if d.drownsInGrain() {
		return foundNoWay
	}
	if d.firstSolve == 0 {
		d.firstSolve = d.spent()
	}
	if d.refinementPays(size) {
		d.refine()
		return goOn
	}
	averages := d.shouldAverage()
	due := averages || float64(d.state.Calls.Total()) > restartDelay*float64(d.settings.Budget)
	if p.spread > 0 && due && d.lookElsewhere(idleRestarts) {
		return goOn
	}
	if averages {
		return d.average()
	}
	if d.left() > 8*maxHalvings && d.auditAround(d.auditSeeds(size)) {
		return foundJumps
	}
	d.recheckCuts()
	d.addBatch(max(min(size, d.batchSize()), 1), whole)
	d.reconsider()
	return goOn
}

// addBatch differences new seeds at the current point, and averages them into the pool by their worth.
func (d *descent) addBatch(size int, whole bool) {
	p := &d.pool
	worth, share := p.worth(), p.workingShare()
	joining := int(math.Ceil(max(share*(worth+float64(size)), minWorking) - p.working))
	if whole {
		joining = size
	}
	joining = max(min(joining, size, maxWorking-len(d.here.seeds)), 0)

	sum := scaled(worth, p.tilt)
	floats.AddScaled(sum, worth-p.working, d.here.mean())
	d.addFresh(d.here, joining)
	batch := d.newGradient(d.x, d.step)
	d.addFresh(batch, size-joining)
	working := float64(len(d.here.seeds))
	floats.AddScaled(sum, working, d.here.mean())
	floats.AddScaled(sum, float64(len(batch.seeds)), batch.mean())

	p.size = worth + working - p.working + float64(len(batch.seeds))
	p.tilt = minus(scaled(1/p.size, sum), d.here.mean())
	p.anchor, p.working, p.driftShare, p.steps = d.here.rows, working, share/driftMargin, 0
	p.straight = false
	if p.size <= working {
		p.reset(d.here)
	}
}
