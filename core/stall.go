package core

import (
	"math"
	"slices"
)

const (
	// agreeingSeeds must all point to the same minimum before the sample is held to be large enough.
	agreeingSeeds = 4
	// closingAudits segments, of closingSeeds seeds each, must be smooth before a minimum is claimed.
	closingAudits = 4
	closingSeeds  = 24
	// manyMinima are more than restarts can sort out.
	manyMinima = 5
	// settledSteps is the sampling error, in difference steps, below which more seeds cannot help.
	settledSteps = 10.0
	// So must the seeds' slopes differ by less than settledSlope of the values'
	// range, since at a kink the curvature means nothing.
	settledSlope = 1e-4
	// vanishedSlope is the share of the rise to a wide probe that a minimum's slope may explain.
	vanishedSlope = 1e-3
)

// stall tries the next remedy after a line search has failed.
func (d *descent) stall(g []float64) outcome {
	alone := len(d.here.seeds) == 1
	if !alone && d.recheckCuts() {
		return goOn
	}
	d.stalls++
	open := alone || d.unsettled(g)
	if !alone && !d.refined && (!open || d.curvesAlike()) {
		d.refine()
		return goOn
	}
	if !open {
		return d.conclude(g)
	}
	if d.stalls > 2 {
		d.curvature, d.stalls = newCurvature(len(d.x), d.settings.Memory), 0
	}
	return d.grow(!alone)
}

// unsettled reports whether other seeds might put the minimum somewhere else.
func (d *descent) unsettled(g []float64) bool {
	if !d.here.pressesOnBounds(d.box) {
		return true
	}
	if d.pool.spread == 0 {
		return false
	}
	q := d.curvature.propose(d.x, g, d.box, d.limits(d.x), d.radius)
	notable := settledSlope * d.relief()
	for _, deviation := range d.here.deviations(d.box) {
		if d.inSteps(q.response(deviation)) > settledSteps*math.Sqrt(d.pool.size) || maxAbs(deviation) > notable {
			return true
		}
	}
	return false
}

// conclude looks for the evidence that the current point is a minimum.
func (d *descent) conclude(g []float64) outcome {
	if missing := agreeingSeeds - len(d.here.seeds); missing > 0 {
		d.addFresh(d.here, missing)
		d.pool.reset(d.here)
		return goOn
	}
	if d.mayAgreeByChance(g) && !d.othersAgree() {
		return d.grow(true)
	}
	for range closingAudits {
		if d.auditAround(max(1, min(closingSeeds, d.left()/(16*closingAudits)))) {
			return foundJumps
		}
	}
	if d.lookElsewhere(sameMinimum) {
		return goOn
	}
	if q := d.curvature.propose(d.x, g, d.box, d.limits(d.x), d.radius); slices.ContainsFunc(d.limits(d.x), q.holds) {
		return foundEdge
	}
	if d.leaveSaddle() {
		return goOn
	}
	if d.grain == 0 && (2*d.audit.bumpy > d.audit.segments || d.minima >= manyMinima) {
		return foundBumps
	}
	return d.probeAround(g)
}

// mayAgreeByChance reports whether the seeds may all lie on one straight
// piece of kinked paths. Against a bound or a wall no step would have shown it.
func (d *descent) mayAgreeByChance(g []float64) bool {
	held := len(d.walls.cuts) > 0 || !slices.Equal(d.box.unblocked(g, d.x, g), g)
	return d.kinked() || d.pool.spread == 0 && held
}

// othersAgree reports whether many more seeds have the same slopes here.
func (d *descent) othersAgree() bool {
	others := d.newGradient(d.x, d.step)
	d.addFresh(others, min(closingSeeds, d.left()/(4*(len(d.x)+1))))
	notable := settledSlope * d.relief()
	for j, slope := range others.slopes {
		if d.box.blocks(j, d.x[j], d.here.slopes[j].mean) {
			if slope.n > 0 && !d.box.blocks(j, d.x[j], slope.mean-math.Copysign(3*slope.stdError(), d.here.slopes[j].mean)) {
				return false
			}
		} else if math.Sqrt(slope.variance()) > notable {
			return false
		}
	}
	return true
}

// probeAround moves each variable both ways on one seed. At a minimum no probe is
// lower, and the slope is as nothing beside their rises, which is not so at a kink.
func (d *descent) probeAround(g []float64) outcome {
	var probes []Point
	for j, v := range d.x {
		for _, side := range [2]float64{-1, 1} {
			probes = append(probes, Point{Base: d.x, Moved: true, Index: j, Value: d.box.clip(j, v+side*auditWidth*d.size(j))})
		}
	}
	values := d.evaluate(&d.state.Calls.Diagnosis, probes, d.here.seeds[:1])
	pull, verdict := d.box.unblocked(g, d.x, g), foundMinimum
	for i, probe := range probes {
		rise, length := values[i]-d.here.values[0], math.Abs(probe.Value-d.x[probe.Index])
		sloped := math.Abs(pull[probe.Index])*length > vanishedSlope*math.Abs(rise)+4*d.resolution()
		switch {
		case sloped || d.grain > 0:
			verdict = foundNoWay
		case rise < -4*d.resolution():
			return foundBumps
		}
	}
	return verdict
}

// leaveSaddle tries a few diagonal directions, along which a point may fall that no
// one variable improves. It reports whether it moved.
func (d *descent) leaveSaddle() bool {
	const directions = 10
	if len(d.x) == 1 || d.leftSaddle || d.left() < 2*directions+len(d.here.seeds)*(len(d.x)+1) {
		return false
	}
	points := make([]Point, directions)
	for i := range points {
		points[i].Base = d.confine(d.x, 1, d.randomOffset())
	}
	for i, v := range d.evaluate(&d.state.Calls.Diagnosis, points, d.here.seeds[:1]) {
		if v < d.here.values[0]-4*d.resolution() {
			d.leftSaddle = true
			d.relocate(points[i].Base, nil)
			return true
		}
	}
	return false
}

// drownsInGrain reports whether errors in the values, more than the seeds, make the slopes
// differ. Wide differences then do better than more seeds.
func (d *descent) drownsInGrain() bool {
	const margin = 3 // The grain is only roughly known.
	return d.grain > 0 && len(d.here.seeds) >= agreeingSeeds &&
		(d.here.agrees(margin*d.resolution()) || d.pool.drift > d.pool.spread/2 && !d.kinks.unlike && !d.kinks.own)
}
