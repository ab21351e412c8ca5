package core

import (
	"math"
	"slices"
)

const (
	// leastProbe is the shortest probe, in difference steps.
	leastProbe = 30
	// A step moves no variable by more than probeReach probes, or longestMove of its size.
	probeReach  = 3.0
	longestMove = 0.33
	// It goes halfway to a bound, unless that is within closeBound probes.
	closeBound = 0.1
	// stiffShare is the share of the curvature along the steps that the model must match; damping covers the rest.
	stiffShare = 0.8
	// The stiffness moves stiffRate of the way to each measurement, taken as at most stiffest times as much.
	stiffRate, stiffest = 0.2, 4
	// A probe over which the slope falls by concaveTurn of its spread may have met a jump or a ripple.
	concaveTurn = 0.5
)

// bends are an averaging's model of the mean's curvature.
type bends struct {
	d     *descent
	along []bend
	// probed counts the seeds that have been probed.
	probed int
	// concave is set when a probe curves down, and bumped once one has failed or towered.
	concave, bumped bool
	// coupling is nil if there are too many variables, or only one.
	coupling *coupling
	// stiffness is the true curvature along the steps over the model's, if that is more.
	stiffness float64
}

func newBends(d *descent) bends {
	b := bends{d: d, along: make([]bend, len(d.x)), coupling: newCoupling(len(d.x)), stiffness: 1}
	for j := range b.along {
		b.along[j].width = max(min(auditWidth*d.size(j), d.radius), leastProbe*d.step(j))
	}
	return b
}

// note takes in a batch's slopes.
func (b *bends) note(batch *gradient) {
	for j := range b.along {
		b.along[j].note(batch.slopes[j], batch.x[j], b.d.step(j))
	}
	if b.coupling != nil {
		b.coupling.note(batch)
	}
}

// noiseOver is the typical size of a seed's rise over a move.
func (b *bends) noiseOver(move []float64) float64 {
	sum := 0.0
	for j, v := range move {
		sum += square(v * b.along[j].spread())
	}
	return math.Sqrt(sum)
}

// probe measures the curvature along each variable, to the side given, on the first n seeds of a batch.
func (b *bends) probe(batch *gradient, n int, sides []float64) {
	d := b.d
	if n = min(n, len(batch.rows), maxRequest/len(d.x)); n == 0 {
		return
	}
	probes, walls, relief := make([]Point, len(d.x)), d.limits(d.x), d.relief()
	for j, v := range d.x {
		// A probe goes the other way if a bound or a wall leaves it next to no room.
		h, back := b.probeMove(j, sides[j], walls), b.probeMove(j, -sides[j], walls)
		if math.Abs(h) < math.Abs(back)/8 {
			h = back
		}
		probes[j] = Point{d.x, true, j, d.box.clip(j, v+h)}
	}
	values := d.scouted(&d.state.Calls.Differences, probes, batch.seeds[:n])
	b.probed += n
	for j, probe := range probes {
		along, h, row := &b.along[j], probe.Value-d.x[j], values[j*n:(j+1)*n]
		bump := bumpAt(nil, batch.seeds[:n], batch.values[:n], row, penaltyRise*(along.spread()*math.Abs(h)+relief))
		if bump != nil && (finite(bump.value) || d.failures.stray == 0) {
			bump.x, b.bumped, along.width = probe.Append(nil), true, max(along.width/2, d.step(j))
			d.meet(bump)
			continue
		}
		var turns moments
		for k, v := range row {
			turn := 2 * (v - batch.values[k] - h*batch.rows[k][j]) / math.Abs(h)
			turns.add(turn)
			b.concave = b.concave || turn < -concaveTurn*along.spread()
		}
		along.learn(turns, math.Abs(h), leastProbe*d.step(j), firstWidth*d.size(j))
	}
}

// probeMove is a probe's move of variable j, which goes at most halfway to a bound or a wall.
func (b *bends) probeMove(j int, side float64, walls []limit) float64 {
	room, v := min(2*b.along[j].width, roomAlong(walls, j, side)), b.d.x[j]
	return (b.d.box.clip(j, v+side*room) - v) / 2
}

// inProbes measures a move in probe lengths.
func (b *bends) inProbes(s []float64) float64 {
	sum := 0.0
	for j, v := range s {
		sum += square(v / b.along[j].width)
	}
	return math.Sqrt(sum)
}

// diagonal is the curvature to step by along each variable. Errors in its proportions would
// turn a valley aside, so the narrower that is, the more they follow the slopes' variances, up to a factor of 2.
func (b *bends) diagonal() []float64 {
	diagonal := make([]float64, len(b.along))
	for j := range diagonal {
		diagonal[j] = b.along[j].firmCurvature()
	}
	if b.coupling == nil {
		return diagonal
	}
	logRatios := make([]float64, len(diagonal))
	for j, curvature := range diagonal {
		logRatios[j] = math.Log(curvature * b.along[j].freedom / b.along[j].noise)
	}
	usual, pull := meanOf(logRatios), 1-b.coupling.guess.values[0]
	for j, logRatio := range logRatios {
		if finite(logRatio) {
			diagonal[j] *= math.Exp(pull * min(max(usual-logRatio, -math.Ln2), math.Ln2))
		}
	}
	return diagonal
}

// newton is the step within reach that goes a share of the way to the model's minimum.
func (b *bends) newton(x, g []float64, share float64) []float64 {
	root := make([]float64, len(x))
	for j, curvature := range b.diagonal() {
		if curvature > 0 {
			root[j] = math.Sqrt(share / (curvature * b.stiffness))
		}
	}
	reach, limits, inverse := b.reach(x), b.d.limits(x), operator(slices.Clone[[]float64])
	if b.coupling != nil {
		limits, inverse = append(limits, reach.limitsAt(x)...), b.coupling.believed.shiftedInverse(0)
	}
	q := minimizeQuadratic(g, func(v []float64) []float64 { return times(root, inverse(times(root, v))) }, limits)
	return minus(reach.along(x, 1, q.step), x)
}

// reach is where a step from x may end. It is slow to near a bound, since many simulators blow up there.
func (b *bends) reach(x []float64) box {
	reach := box{make([]float64, len(x)), make([]float64, len(x))}
	for j, v := range x {
		width := b.along[j].width
		towards := func(bound float64) float64 {
			if math.Abs(bound-b.d.x[j]) > closeBound*width {
				return v + (bound-v)/2
			}
			return bound
		}
		longest := min(probeReach*width, longestMove*b.d.size(j))
		reach.lower[j], reach.upper[j] = max(v-longest, towards(b.d.box.lower[j])), min(v+longest, towards(b.d.box.upper[j]))
	}
	return reach
}

// checkStiffness measures the curvature along a step, where coupled variables can make it far
// more than their own curvatures suggest. It returns the factor by which to shorten the step.
func (b *bends) checkStiffness(batch *gradient, step []float64) float64 {
	s, curvature := b.measure(batch, scaled(max(1, 1/b.inProbes(step)), step), len(batch.rows)*len(step)/16)
	if s == nil {
		return 1
	}
	modelled, before := dot(s, s), b.stiffness
	if b.coupling != nil {
		modelled = dot(s, product(b.coupling.believed.matrix(), s))
	}
	if ratio := curvature / modelled; finite(ratio) {
		b.stiffness = max(1, before+stiffRate*(min(ratio*stiffShare, stiffest*before)-before))
	}
	return min(1, before/b.stiffness)
}

// checkCoupling measures the curvature where the coupling's guess differs most from none.
func (b *bends) checkCoupling(batch *gradient) {
	const lengthInProbes = 2
	valley := b.coupling.valley()
	if valley == nil {
		return
	}
	for j, curvature := range b.diagonal() {
		if valley[j] /= math.Sqrt(curvature); !finite(valley[j]) {
			valley[j] = 0
		}
	}
	length, n := math.Copysign(lengthInProbes, b.d.random.Float64()-0.5), max(len(batch.rows)/2, 2)
	if s, curvature := b.measure(batch, scaled(length/b.inProbes(valley), valley), n); s != nil {
		b.coupling.judge(s, curvature, min(n, weighedRows))
	}
}

// measure goes as much of a move as is within reach, on about n of a batch's seeds. It returns that
// part, in the units of the diagonal, and twice the rise over the tangents; or nil if there is no telling.
func (b *bends) measure(batch *gradient, move []float64, n int) (s []float64, curvature float64) {
	if !allFinite(move) {
		return nil, 0
	}
	d := b.d
	x := d.confine(d.x, 1, minus(b.reach(d.x).along(d.x, 1, move), d.x))
	s = minus(x, d.x)
	values := d.scouted(&d.state.Calls.Steps, at(x), batch.seeds[:min(max(n, 2), len(batch.rows), weighedRows)])
	excess := momentsOf(batch.excesses(tried{x, values}))
	if excess.n == 0 || excess.mean > penaltyRise*(d.relief()+b.noiseOver(s)) {
		b.bumped = true
		return nil, 0
	}
	for j, curvature := range b.diagonal() {
		s[j] *= math.Sqrt(curvature)
	}
	return s, 2 * excess.mean
}
