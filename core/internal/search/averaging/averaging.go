// Package averaging is auto's search on kinked sample paths: stochastic approximation with averaged
// iterates (Polyak and Juditsky, 1992). Where seeds differ in curvature, a small sample cannot carry the
// others' gradients from point to point, and the secants of BFGS are erratic. This search takes damped
// Newton steps on new seeds, with a curvature measured over wide probes, and returns a Newton step from
// the average point with the average gradient, which is insensitive to errors in the curvature.
//
// It imports search and the packages below it, and no other search.
package averaging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/boundary"
	"asqn/core/internal/diagnose"
	"asqn/core/internal/gradient"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

type averaging struct {
	search.Task
	// x is the iterate. The run's point is the average.
	x       []float64
	history history
	hessian hessian
	// last is the last usable batch, and setbacks counts the points that were not usable.
	last     *gradient.Estimate
	setbacks int
	// step is the latest, and owed the number of seeds whose probes wait until they fill a round.
	step []float64
	owed int
}

// Search goes on from the gradient in the task's knowledge of smooth paths, or begins with a batch of its own.
func Search(task search.Task) search.Outcome {
	a := &averaging{Task: task, x: task.Start}
	return a.Do(a.loop)
}

func (a *averaging) loop() reason.Reason {
	smooth := &a.Known.Smooth
	if smooth.Sample == nil {
		first := a.NewGradient(a.x)
		if first.AddFresh(a.batchSize(len(a.x) + 1)); len(first.Seeds) == 0 {
			return reason.AveragingFailed
		}
		*smooth = search.Smooth{Sample: first, Slope: first.Mean(), EffectiveSeeds: float64(len(first.Seeds)), Radius: search.FirstStep}
	}
	a.last, a.hessian = smooth.Sample, newHessian(&a.Task, a.x)
	a.hessian.note(a.last)
	a.history.add(summary{slices.Clone(a.x), smooth.Slope, stats.Mean(a.last.Values), smooth.EffectiveSeeds}, &a.hessian)
	for round := 1; ; round++ {
		if auditor := a.Auditor(a.x); a.auditIsDue(round) && auditor.RoughNearby(auditor.SeedsFor(int(a.history.average.seeds/2))) {
			return reason.Jumps
		}
		batch := a.NewGradient(a.x)
		beside := a.fill(batch, round)
		if len(batch.Seeds) > 0 && !a.inPenalty(batch) {
			a.iterate(batch, beside)
		} else {
			a.x = a.last.X
			a.setbacks++
			a.usable(batch.X)
		}
		if a.setbacks > maxSetbacks {
			smooth.Abandoned++
			return reason.AveragingFailed
		}
	}
}

func (a *averaging) auditIsDue(round int) bool {
	log, suspicious := &a.Known.Smooth.Audit, a.hessian.concave
	a.hessian.concave = false
	auditor := a.Auditor(a.x)
	return suspicious && log.Segments < eagerAudits && a.Run.Left() > diagnose.AuditCalls ||
		round%auditEvery == 0 && auditor.Affordable()
}

// batchSize is the number of seeds in the next batch, if each takes so many calls.
func (a *averaging) batchSize(calls int) int {
	n := min(a.Run.Fill(max(int(math.Ceil(batchShare*a.history.average.seeds)), leastBatch), calls), mostBatch)
	return min(n, max((a.Run.Left()-2)/calls, 1)) // Two calls are for trying whether points are usable.
}

// iterate takes in one batch, and the test that went beside it if there is one.
func (a *averaging) iterate(batch *gradient.Estimate, beside *curvatureTest) {
	a.last = batch
	n, g := len(batch.Seeds), batch.Mean()
	a.hessian.note(batch)
	boundary.Recheck(a.Run)
	closing := a.Run.Left() < 3*n*(len(a.x)+1)
	if !closing {
		a.probe(batch)
	}
	if beside != nil {
		a.hessian.learn(batch, beside)
	}
	testsApart := !closing && len(a.x) > 1 && !a.testsBeside()
	if testsApart {
		a.hessian.run(batch, a.hessian.testOfValley(), len(batch.Rows)/2)
	}
	step := a.hessian.newton(a.x, g, batchGain)
	if a.step != nil && !a.cautious() {
		floats.AddScaled(step, momentum, a.step)
	}
	if before := a.hessian.damping; testsApart {
		a.hessian.run(batch, a.hessian.testOfStep(step), len(batch.Rows)*len(step)/16)
		step = vec.Scaled(min(1, before/a.hessian.damping), step)
	}
	a.step = step
	a.history.add(summary{slices.Clone(a.x), g, stats.Mean(batch.Values), float64(n)}, &a.hessian)
	average := a.history.average
	best := a.Region.Along(average.x, 1, a.hessian.newton(average.x, average.slope, 1))
	if !a.cautious() || a.usable(best) {
		a.Run.Advance(best, average.value, int(average.seeds))
	}
	a.Known.Progress.Loss, a.Known.Progress.Settled = a.loss(), a.history.nearShare() > settledShare
	if x := a.Region.Along(a.x, 1, step); !a.cautious() || a.usable(x) {
		a.x = x
	}
}

// probe goes to both sides at first, and then to random ones. Taking them by turns
// can fall into step with an iterate that swings across a kink.
func (a *averaging) probe(batch *gradient.Estimate) {
	if a.hessian.probed == 0 {
		a.hessian.probe(batch, len(batch.Seeds), vec.Filled(len(a.x), 1))
		a.hessian.probe(batch, len(batch.Seeds), vec.Filled(len(a.x), -1))
		return
	}
	share, sides := probedShare, make([]float64, len(a.x))
	if a.hessian.probed > probedSeeds {
		share = lateShare
	}
	for j := range sides {
		sides[j] = math.Copysign(1, a.Run.Random.Float64()-0.5)
	}
	a.owed += int(share*float64(len(batch.Seeds)) + a.Run.Random.Float64())
	if full := min(a.Run.Fill(1, len(a.x)), len(batch.Seeds)); a.owed >= full {
		a.hessian.probe(batch, a.owed/full*full, sides)
		a.owed %= full
	}
}

// loss is the expected distance in value from the minimum, taking the variables one by one.
func (a *averaging) loss() float64 {
	sum := 0.0
	for j := range a.hessian.axes {
		if c := &a.hessian.axes[j]; c.rmsSlope() > 0 && !a.Region.Blocks(j, a.Run.X()[j], a.history.average.slope[j]) {
			sum += num.Square(c.rmsSlope()) / c.curvature()
		}
	}
	return sum / max(a.history.average.seeds, 1) / 2
}
