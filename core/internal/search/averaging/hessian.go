package averaging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"asqn/core/internal/boundary"
	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/linalg"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/region"
	"asqn/core/internal/search"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

// A hessian is the model of the mean's curvature: a diagonal, a coupling and a damping.
type hessian struct {
	task *search.Task
	// x is the point of the last batch.
	x    []float64
	axes []axis
	// probed counts the seeds that have been probed.
	probed int
	// concave is set when a probe curves down, and obstructed once one has failed or given a penalty.
	concave, obstructed bool
	// coupling is nil if there are too many variables, or only one.
	coupling *coupling
	// damping is the true curvature along the steps over the model's, if that is more.
	damping float64
}

func newHessian(task *search.Task, x []float64) hessian {
	h := hessian{task: task, x: x, axes: make([]axis, len(x)), damping: 1}
	if len(x) > 1 && len(x) <= maxCoupled && task.Run.Uses(mechanism.Coupling) {
		h.coupling = &coupling{scatter: mat.NewSymDense(len(x), nil)}
	}
	for j := range h.axes {
		h.axes[j].width = max(min(diagnose.AuditWidth*task.Run.Size(j), task.Known.Smooth.Radius), leastProbe*h.differenceStep(j))
	}
	return h
}

func (h *hessian) differenceStep(j int) float64 { return h.task.Known.Paths.Step(h.task.Run, h.x, j) }

func (h *hessian) valueRange() float64 {
	return h.task.Known.Paths.Range(h.task.Known.Smooth.Sample.Values)
}

// note takes in a batch's slopes.
func (h *hessian) note(batch *gradient.Estimate) {
	h.x = batch.X
	for j := range h.axes {
		h.axes[j].noteSlopes(batch.Slopes[j], batch.X[j], h.differenceStep(j))
	}
	if h.coupling != nil {
		h.coupling.note(batch)
	}
}

// noiseOver is the typical size of a seed's rise over a move.
func (h *hessian) noiseOver(move []float64) float64 {
	sum := 0.0
	for j, v := range move {
		sum += num.Square(v * h.axes[j].rmsSlope())
	}
	return math.Sqrt(sum)
}

// inProbes gives a move in each variable's probe length.
func (h *hessian) inProbes(s []float64) []float64 {
	z := make([]float64, len(s))
	for j, v := range s {
		z[j] = v / h.axes[j].width
	}
	return z
}

// probe measures the curvature along each variable, to the side given, on the first n seeds of a batch.
func (h *hessian) probe(batch *gradient.Estimate, n int, sides []float64) {
	run, x := h.task.Run, h.x
	if n = min(n, len(batch.Rows), driver.MaxRequest/len(x)); n == 0 {
		return
	}
	probes, limits, valueRange := make([]driver.Point, len(x)), run.Region.Limits(x), h.valueRange()
	for j, v := range x {
		// A probe goes the other way if a bound or a cut leaves it next to no room.
		move, back := h.probeMove(j, sides[j], limits), h.probeMove(j, -sides[j], limits)
		if math.Abs(move) < math.Abs(back)/8 {
			move = back
		}
		probes[j] = driver.Probe(x, j, run.Region.Clip(j, v+move))
	}
	values := run.Try(driver.Differences, probes, batch.Seeds[:n])
	h.probed += n
	for j, probe := range probes {
		along, move, row := &h.axes[j], probe.Value-x[j], values[j*n:(j+1)*n]
		height := boundary.PenaltyRise * (along.rmsSlope()*math.Abs(move) + valueRange)
		v := boundary.ViolationAt(nil, batch.Seeds[:n], batch.Values[:n], row, height)
		if v != nil && (num.Finite(v.Value) || run.Failures.Stray() == 0) {
			v.X, h.obstructed, along.width = probe.Vector(), true, max(along.width/2, h.differenceStep(j))
			h.task.NoteViolation(v)
			continue
		}
		var changes stats.Moments
		for k, value := range row {
			change := 2 * (value - batch.Values[k] - move*batch.Rows[k][j]) / math.Abs(move)
			changes.Add(change)
			h.concave = h.concave || change < -concaveChange*along.rmsSlope()
		}
		along.noteProbe(changes, math.Abs(move), leastProbe*h.differenceStep(j), search.FirstStep*run.Size(j))
	}
}

// probeMove is a probe's move of variable j, which goes at most halfway to a bound or a cut.
func (h *hessian) probeMove(j int, side float64, limits []region.Limit) float64 {
	room, v := min(2*h.axes[j].width, region.RoomAlong(limits, j, side)), h.x[j]
	return (h.task.Region.Clip(j, v+side*room) - v) / 2
}

// diagonal is the curvature to step by along each variable. Errors in its proportions would
// turn a valley aside, so the narrower that is, the more they follow the slopes' variances, up to a factor of 2.
func (h *hessian) diagonal() []float64 {
	diagonal := make([]float64, len(h.axes))
	for j := range diagonal {
		diagonal[j] = h.axes[j].firmCurvature()
	}
	if h.coupling == nil {
		return diagonal
	}
	logRatios := make([]float64, len(diagonal))
	for j, curvature := range diagonal {
		logRatios[j] = math.Log(curvature * h.axes[j].freedom / h.axes[j].noise)
	}
	usual, pull := stats.Mean(logRatios), 1-h.coupling.guess.Values[0]
	for j, logRatio := range logRatios {
		if num.Finite(logRatio) {
			diagonal[j] *= math.Exp(pull * min(max(usual-logRatio, -math.Ln2), math.Ln2))
		}
	}
	return diagonal
}

// newton is the step within the trust region that goes a share of the way to the model's minimum.
func (h *hessian) newton(x, g []float64, share float64) []float64 {
	root := make([]float64, len(x))
	for j, curvature := range h.diagonal() {
		if curvature > 0 {
			root[j] = math.Sqrt(share / (curvature * h.damping))
		}
	}
	trusted, limits, inverse := h.trustRegion(x), h.task.Region.Limits(x), linalg.Operator(slices.Clone[[]float64])
	if h.coupling != nil {
		limits, inverse = append(limits, trusted.BoundLimits(x)...), h.coupling.believed.ShiftedInverse(0)
	}
	q := region.Minimize(g, func(v []float64) []float64 { return vec.Times(root, inverse(vec.Times(root, v))) }, limits)
	return vec.Minus(trusted.Along(x, 1, q.Step), x)
}

// trustRegion is where a step from x may end. It is slow to near a bound, since many simulators blow up there.
func (h *hessian) trustRegion(x []float64) region.Box {
	trusted, bounds := region.Box{Lower: make([]float64, len(x)), Upper: make([]float64, len(x))}, h.task.Region.Box
	for j, v := range x {
		width := h.axes[j].width
		towards := func(bound float64) float64 {
			if math.Abs(bound-h.x[j]) > closeBound*width {
				return v + (bound-v)/2
			}
			return bound
		}
		longest := min(probeReach*width, longestMove*h.task.Run.Size(j))
		trusted.Lower[j], trusted.Upper[j] = max(v-longest, towards(bounds.Lower[j])), min(v+longest, towards(bounds.Upper[j]))
	}
	return trusted
}
