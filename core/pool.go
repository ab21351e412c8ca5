package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// poolGrowth is the factor by which a batch of new seeds enlarges the pool.
	poolGrowth = 2.0
	// The working sample is at least minWorkingShare of the pool, and driftMargin times the share that would make its drift as large as the pool's error.
	minWorkingShare = 0.05
	driftMargin     = 3.0
	// closingGradients is the work on the working sample that the last batch leaves room for.
	closingGradients = 1.5
	// weighedRows is the most seeds on which variances are measured.
	weighedRows = 48
	maxWorking  = maxSamples / 4
)

// A pool is what all the seeds seen say about the gradient. Each batch of them is
// differenced at one point only. The working sample's change in gradient carries
// that knowledge to later points, as in SARAH (Nguyen et al., 2017).
type pool struct {
	// tilt is the pool's gradient less the working sample's.
	tilt []float64
	// size is the number of fresh seeds that would have been as accurate at the anchor.
	size float64
	// anchor holds the working seeds' own gradients at the point where the last batch came in.
	anchor  [][]float64
	working float64
	// spread is the variance of one seed's gradient, and drift that of its change since
	// the anchor, both in the metric of the inverse Hessian.
	spread, drift float64
	// driftShare remembers drift/spread over the last batches.
	driftShare float64
	// straight is set if a step since the last batch met no curvature, which is a sign of kinks elsewhere.
	straight bool
	// steps counts those tried since the last batch.
	steps int
}

// reset forgets all seeds but the working sample.
func (p *pool) reset(here *gradient) {
	p.tilt, p.size = make([]float64, len(here.x)), float64(len(here.seeds))
	p.anchor, p.working = here.rows, p.size
}

// keep carries the pool over to a working sample that has lost some of its seeds.
func (p *pool) keep(seeds []int64, here *gradient) {
	var anchor [][]float64
	lost, next := make([]float64, len(p.tilt)), 0
	for k, row := range p.anchor {
		if next < len(here.seeds) && seeds[k] == here.seeds[next] {
			anchor, next = append(anchor, row), next+1
		} else {
			floats.Add(lost, row)
		}
	}
	if len(p.anchor) < len(seeds) || !allFinite(lost) || next < 2 {
		p.reset(here)
		return
	}
	for j := range p.tilt {
		var kept moments
		for _, row := range anchor {
			kept.add(row[j])
		}
		p.tilt[j] += (lost[j] - float64(len(seeds)-next)*kept.mean) / float64(len(seeds))
	}
	p.anchor, p.working = anchor, float64(next)
}

// weigh measures the variances at a new point. It reports whether the tilt had come to add more error than it removed, and was dropped.
func (p *pool) weigh(here *gradient, metric operator, resolution float64) bool {
	rows := here.rows[:min(len(here.rows), weighedRows)]
	p.spread = scatter(rows, metric)
	if here.agrees(resolution) {
		p.spread = 0
	}
	changes := make([][]float64, min(len(rows), len(p.anchor)))
	for k := range changes {
		changes[k] = minus(rows[k], p.anchor[k])
	}
	p.drift = min(scatter(changes, metric), 2*p.spread)
	if p.size > p.working && p.drift > p.spread {
		p.reset(here)
		p.driftShare = 1
		return true
	}
	return false
}

// scatter is the variance of vectors in a metric. A failed entry counts as the mean.
func scatter(rows [][]float64, metric operator) float64 {
	if len(rows) < 2 {
		return 0
	}
	columns := make([]moments, len(rows[0]))
	for _, row := range rows {
		for j, v := range row {
			columns[j].add(v)
		}
	}
	sum, deviation := 0.0, make([]float64, len(columns))
	for _, row := range rows {
		for j, v := range row {
			if deviation[j] = v - columns[j].mean; !finite(v) {
				deviation[j] = 0
			}
		}
		sum += dot(deviation, metric(deviation))
	}
	return max(sum, 0) / float64(len(rows)-1)
}

// agrees reports whether all seeds have the same gradient, but for errors in the values.
func (g *gradient) agrees(resolution float64) bool {
	for j, probe := range g.probes {
		if g.slopes[j].variance()*square(probe.Value-g.x[j]) > square(4*resolution) {
			return false
		}
	}
	return true
}

// doubt is the variance of the pool's gradient: twice the loss to expect at the minimum of the tilted mean.
func (p *pool) doubt() float64 { return p.spread/p.size + p.drift*(1/p.working-1/p.size) }

// worth is the number of fresh seeds that would be as accurate as the pool is at the current point.
func (p *pool) worth() float64 {
	if p.spread == 0 {
		return p.size
	}
	return p.spread / p.doubt()
}

// workingShare is the share of the pool that the working sample should be.
func (p *pool) workingShare() float64 {
	if p.straight {
		return 1
	}
	share := p.driftShare / 2
	if p.spread > 0 {
		share = max(share, p.drift/p.spread)
	}
	return min(max(driftMargin*share, minWorkingShare), 1)
}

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

const lastBatch = 2.0
const leastBatch = 2.0

// grow differences a batch of new seeds at the current point. All of them join the working sample if whole is set.
func (d *descent) grow(whole bool) outcome {
	p, size := &d.pool, d.batchSize()
	if size < 1 {
		stop(endBudget)
	}
	if d.drownsInGrain() {
		return foundNoWay
	}
	if d.firstSolve == 0 {
		d.firstSolve = d.state.Calls.Total() - d.callsThen
	}
	if p.spread > 0 && d.lookElsewhere() {
		return goOn
	}
	if d.shouldAverage() {
		return d.average()
	}
	if d.left() > 8*maxHalvings && d.auditAround(d.auditSeeds(size)) {
		return foundJumps
	}
	d.recheckCuts()
	size = max(min(size, d.batchSize()), 1)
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
	d.reconsider()
	return goOn
}

const minWorking = 4.0
