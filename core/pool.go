package core

import (
	"gonum.org/v1/gonum/floats"
)

const (
	// The working sample is at least minWorkingShare of the pool, and driftMargin times the
	// share that would make its drift as large as the pool's error.
	minWorkingShare = 0.05
	driftMargin     = 3.0
	// weighedRows is the most seeds on which variances are measured.
	weighedRows = 48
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

// weigh measures the variances at a new point. It reports whether the tilt had come
// to add more error than it removed, and was dropped.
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
