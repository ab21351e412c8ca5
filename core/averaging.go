package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// Each batch adds batchShare to the seeds seen, and moves the iterate batchGain of the way to its own minimum.
	batchShare = 0.12
	batchGain  = 0.45
	// batchFade is the weight that each batch leaves to the earlier ones, which were farther from the minimum.
	batchFade = 0.98
	// Curvature is probed on probedShare of the seeds until there are probedSeeds of them, then on a fifth as many.
	probedShare = 0.3
	probedSeeds = 60.0
	// probeWidth is a probe's length over the distance between two seeds' own minima, roughly.
	probeWidth = 0.6
	// keptCoupling is the share of BFGS's correlations between variables that is believed.
	keptCoupling = 0.7
	// stiffShare is the share of the curvature along the steps that the model must match; damping covers the rest.
	stiffShare = 0.7
	// leastProbe is the shortest probe, in difference steps.
	leastProbe = 30
	// auditEvery is the number of batches between audits.
	auditEvery = 6
)

// An averaging finishes a descent whose seeds differ in curvature, as they do at
// kinks. A small sample then cannot carry the others' gradients from point to
// point, and the secants of BFGS are erratic. It takes damped Newton steps on new
// seeds, with a curvature measured over wide probes, and returns a Newton step
// from the average point with the average gradient. Averaging makes that
// insensitive to errors in the curvature (Polyak and Juditsky, 1992).
type averaging struct {
	*descent
	// The sums of the batches' points and gradients, and of their weights.
	points, slopes []float64
	weight         float64
	bends          []bend
	probed         int
	// coupling is the Hessian scaled to a unit diagonal, if there are few enough variables.
	coupling *spectrum
	// stiffness is the true curvature along the steps over the model's, if that is more.
	stiffness float64
}

// A bend is what the seeds show along one variable.
type bend struct {
	// width is the next probe's length; turn/length is the curvature.
	width, turn, length float64
	// squares/freedom is the variance of the slope.
	squares, freedom float64
}

func (b *bend) spread() float64 { return math.Sqrt(b.squares / max(b.freedom, 1)) }

// curvature leans towards that which the probes' width presumes, and so is positive where slopes vary.
func (b *bend) curvature() float64 {
	const presumedSeeds = 2
	return (max(b.turn, 0) + presumedSeeds*probeWidth*b.spread()) / (b.length + presumedSeeds*b.width)
}

func (d *descent) average() outcome {
	worth := d.pool.worth()
	a := &averaging{
		descent: d, points: scaled(worth, d.x), slopes: scaled(worth, d.slope()), weight: worth,
		bends: make([]bend, len(d.x)), coupling: couplingOf(d.curvature), stiffness: 1,
	}
	for j := range a.bends {
		a.bends[j].width = auditWidth * d.size(j)
	}
	a.learn(d.here, len(d.here.seeds)/2, 1)
	a.learn(d.here, len(d.here.seeds)/2, -1)
	for round := 1; ; round++ {
		if round%auditEvery == 0 && d.left() > 8*maxHalvings && d.auditAround(d.auditSeeds(int(a.weight/2))) {
			return foundJumps
		}
		if !a.iterate(round) {
			d.relocate(a.auto.x, nil)
			return goOn
		}
	}
}

// couplingOf is nil unless the model is a whole matrix.
func couplingOf(c curvature) *spectrum {
	dense, ok := c.(*denseBFGS)
	if !ok || dense.hessian == nil {
		return nil
	}
	s := spectrumOf(correlations(dense.hessian))
	for i, v := range s.values {
		s.values[i] = keptCoupling*max(v, 0) + 1 - keptCoupling
	}
	return &s
}

// iterate takes in one batch, and reports whether the simulator worked on all of it.
func (a *averaging) iterate(round int) bool {
	width := len(a.x) + 1
	n := min(int(math.Ceil(batchShare*a.weight)), maxWorking)
	if a.left() < 2*n*width {
		n = min(n, max(a.left()/width, 1))
	}
	batch := a.newGradient(a.x, a.step)
	a.addFresh(batch, n)
	if a.wary() {
		return false
	}
	g := batch.mean()
	floats.AddScaledTo(a.points, scaled(batchFade, a.points), float64(n), a.x)
	floats.AddScaledTo(a.slopes, scaled(batchFade, a.slopes), float64(n), g)
	a.weight = batchFade*a.weight + float64(n)
	share := probedShare
	if float64(a.probed) > probedSeeds {
		share /= 5
	}
	closing := float64(a.left()) < 3*float64(n*width)
	if closing {
		share = 0
	}
	a.learn(batch, int(share*float64(n)+a.random.Float64()), float64(1-2*(round%2)))
	step := a.newton(a.x, g, batchGain).step
	if !closing && len(a.x) > 1 {
		step = scaled(a.checkStiffness(batch, step), step)
	}
	if a.wary() {
		return false
	}
	centre := scaled(1/a.weight, a.points)
	final := a.newton(centre, scaled(1/a.weight, a.slopes), 1)
	a.advance(a.box.along(centre, 1, final.step), meanOf(batch.values), int(a.weight))
	a.findings.loss, a.findings.settled = a.loss(), true
	a.x = a.box.along(a.x, 1, step)
	return true
}

// learn measures the slopes' spread on a batch, and the curvature on its first n seeds with probes to one side.
func (a *averaging) learn(batch *gradient, n int, side float64) {
	n = min(n, len(batch.rows), maxRequest/len(a.x))
	probes := make([]Point, len(a.x))
	for j := range probes {
		b := &a.bends[j]
		b.squares, b.freedom = 0.9*b.squares+batch.slopes[j].squares, 0.9*b.freedom+float64(batch.slopes[j].n-1)
		// A probe stops well short of a bound, or goes the other way if that leaves it next to no room.
		reach := func(side float64) float64 { return (a.box.clip(j, a.x[j]+2*side*b.width) - a.x[j]) / 2 }
		h := reach(side)
		if math.Abs(h) < math.Abs(reach(-side))/8 {
			h = reach(-side)
		}
		probes[j] = Point{a.x, true, j, a.box.clip(j, a.x[j]+h)}
	}
	if n == 0 {
		return
	}
	values := a.scouted(&a.state.Calls.Differences, probes, batch.seeds[:n])
	a.probed += n
	for j, probe := range probes {
		b, h := &a.bends[j], probe.Value-a.x[j]
		b.turn, b.length = 0.95*b.turn, 0.95*b.length
		for k, v := range values[j*n : (j+1)*n] {
			if turn := 2 * (v - batch.values[k] - h*batch.rows[k][j]) / math.Abs(h); finite(turn) {
				b.turn, b.length = b.turn+turn, b.length+math.Abs(h)
			}
		}
		if target := probeWidth * b.spread() / b.curvature(); target > 0 {
			b.width = min(max(target, b.width/2, leastProbe*a.step(j)), 2*b.width, firstWidth*a.size(j))
		}
	}
}

// newton is the step that goes a share of the way to the model's minimum, no
// variable moving by more than a few probes.
func (a *averaging) newton(x, g []float64, share float64) *limitedStep {
	const reach = 3
	root := make([]float64, len(x))
	for j := range root {
		if curvature := max(a.bends[j].curvature()*a.stiffness/share, math.Abs(g[j])/(reach*a.bends[j].width)); curvature > 0 {
			root[j] = 1 / math.Sqrt(curvature)
		}
	}
	coupled, limits := operator(func(v []float64) []float64 { return v }), []limit(nil)
	if a.coupling != nil {
		coupled, limits = a.coupling.shiftedInverse(0), a.box.limitsAt(x)
	}
	return minimizeQuadratic(g, func(v []float64) []float64 { return times(root, coupled(times(root, v))) }, limits)
}

// checkStiffness measures the curvature along a step, where coupled variables can make
// it far more than their own curvatures suggest. It returns the factor by which to shorten the step.
func (a *averaging) checkStiffness(batch *gradient, step []float64) float64 {
	length := 0.0
	for j, v := range step {
		length += square(v / a.bends[j].width)
	}
	if length == 0 {
		return 1
	}
	n := min(len(batch.rows), weighedRows, max(2, len(batch.rows)*len(step)/16))
	s := minus(a.box.along(a.x, max(1, 1/math.Sqrt(length)), step), a.x)
	var excess moments
	for k, v := range a.scouted(&a.state.Calls.Steps, at(a.box.along(a.x, 1, s)), batch.seeds[:n]) {
		excess.add(v - batch.values[k] - dot(batch.rows[k], s))
	}
	for j := range s {
		s[j] *= math.Sqrt(a.bends[j].curvature())
	}
	modelled := dot(s, s)
	if a.coupling != nil {
		modelled = dot(s, product(a.coupling.matrix(), s))
	}
	before := a.stiffness
	if ratio := 2 * excess.mean / modelled; finite(ratio) {
		a.stiffness = max(1, 0.8*a.stiffness+0.2*ratio*stiffShare)
	}
	return min(1, before/a.stiffness)
}

// loss is the expected distance in value from the minimum, taking the variables one by one.
func (a *averaging) loss() float64 {
	sum := 0.0
	for j := range a.bends {
		if b := &a.bends[j]; b.spread() > 0 && !a.box.blocks(j, a.auto.x[j], a.slopes[j]) {
			sum += square(b.spread()) / b.curvature()
		}
	}
	return sum / a.weight / 2
}
