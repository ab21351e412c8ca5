// Package descent is auto's search on smooth sample paths: the quasi-Newton method of Bollapragada
// and Wild (2019) with tiny forward differences. It iterates on a small working sample of seeds, whose
// mean it corrects to agree with the gradients of all the seeds seen, each of which is paid for once.
//
// It imports search, bfgs and the packages below them, and no other search.
package descent

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/bfgs"
	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

// A Descent keeps its state between a handover and [Descent.Resume].
type Descent struct {
	search.Task
	// Smooth is part of Known. Its Sample is at the descent's own point, which is the run's except in a restart.
	*search.Smooth
	pool    pool
	hessian bfgs.Model
	// bias is the error of forward differences per unit of their step, once it has been measured.
	bias []float64
	// refined is set if the bias and the Hessian were measured since the last step worth the name.
	refined     bool
	refinements int
	// firstSolve is what the search had cost when the first seed had nothing more to tell.
	firstSolve int
	// minima counts the other local minima found.
	minima int
	kinks  kinkSigns
	// confirmed is the last point that proved better than its predecessor, and maxStep bounds the steps after one has led astray.
	confirmed []float64
	maxStep   float64
	// withdrawals counts the retreats from a hidden constraint.
	withdrawals int
	holdOut     holdOut
	ahead       lookahead
	// fullSteps counts the latest steps that were not cut. filled is set if the first sample was enlarged to fill a round.
	fullSteps int
	filled    bool
}

// New prepares a descent from the task's start.
func New(task search.Task) *Descent {
	d := &Descent{Task: task, hessian: bfgs.New(len(task.Start), task.Options.Memory), bias: make([]float64, len(task.Start))}
	d.Known.Smooth = search.Smooth{Radius: search.FirstStep}
	d.confirmed, d.maxStep = task.Start, math.Inf(1)
	d.Smooth = &d.Known.Smooth
	return d
}

// NewClose is New for a start that is known to lie within about radius of a minimum.
func NewClose(task search.Task, radius float64) *Descent {
	d := New(task)
	d.Radius = radius
	return d
}

// Search begins with seeds whose values at the start are known.
func (d *Descent) Search(seeds []int64, values []float64) search.Outcome {
	return d.Do(func() reason.Reason {
		affordable := 1 + d.Run.Left()/(search.FewestGradients*d.gradientCost())
		n := min(d.Run.Fill(max(d.Options.Samples, 1), d.gradientCost()), affordable)
		if d.Run.Width() > 1 && n > 1 && !d.Run.Cautious() {
			d.Sample, d.filled = d.NewGradient(d.Start), d.Options.Samples <= 1
			d.Sample.AddWith(slices.Concat(seeds, d.Run.Draw(n-1)), nil)
		} else {
			d.differenceAt(d.Start, seeds, values)
			d.Sample.AddFresh(min(d.Options.Samples-1, d.Run.Left()/(search.FewestGradients*d.gradientCost())))
		}
		d.pool.reset(d.Sample)
		if diagnose.HidesEffects(d.Run, d.Sample) {
			d.Known.Paths.Texture = diagnose.Flat
			return reason.RoughPaths
		}
		if d.jumpsAtStart() {
			return reason.Jumps
		}
		return d.loop()
	})
}

// Resume goes on from where another search has left off.
func (d *Descent) Resume(task search.Task) search.Outcome {
	d.Task, d.kinks = task, kinkSigns{}
	return d.Do(func() reason.Reason {
		d.relocate(task.Start)
		return d.loop()
	})
}

func (d *Descent) loop() reason.Reason {
	for {
		if why := d.iterate(); why != reason.None {
			return why
		}
	}
}

func (d *Descent) x() []float64 { return d.Sample.X }

// gradientCost is the calls that one seed's gradient takes.
func (d *Descent) gradientCost() int { return d.Run.Dim() + 1 }

// resolution is the least change in a value that means anything.
func (d *Descent) resolution() float64 { return d.Known.Paths.Resolution(d.Sample.Values) }

// inSteps measures a move in difference steps.
func (d *Descent) inSteps(s []float64) float64 {
	largest := 0.0
	for j, v := range s {
		largest = max(largest, math.Abs(v)/d.Known.Paths.Step(d.Run, d.x(), j))
	}
	return largest
}

// slope is the best estimate of the mean's gradient.
func (d *Descent) slope() []float64 {
	g := d.Sample.Mean()
	floats.Add(g, d.pool.correction)
	for j := range g {
		g[j] -= d.bias[j] * d.Sample.Step(j)
	}
	return g
}

// differenceAt moves the working sample to x, where its seeds have these values.
func (d *Descent) differenceAt(x []float64, seeds []int64, values []float64) {
	if d.Sample = d.ahead.gradient; d.Sample == nil || !slices.Equal(d.Sample.X, x) || !slices.Equal(d.Sample.Seeds, seeds) {
		d.Sample = d.NewGradient(x)
		d.Sample.AddKnown(seeds, values)
	}
	d.ahead = lookahead{}
}

func (d *Descent) iterate() reason.Reason {
	g := d.slope()
	if !num.Finite(vec.Dot(g, g)) {
		return reason.NoProgress
	}
	q := d.hessian.Step(d.x(), g, d.Region, min(d.Radius, d.maxStep))
	if d.pool.measure(d.Sample, q.ReducedInverse, d.resolution()) {
		return reason.None
	}
	gain := -vec.Dot(g, q.Step)
	if d.shedSpareSeeds(gain) {
		return reason.None
	}
	if d.failsNormTest(gain) && d.pool.stepped && d.batchSize() > 0 {
		return d.grow(false)
	}
	d.pool.stepped = true
	d.Known.Progress.Loss = d.pool.errorVariance() / 2
	d.Known.Progress.Settled = len(d.Sample.Seeds) > 1 && gain < search.SignalRatio*d.pool.errorVariance()+d.resolution()
	if d.polishesAtEdge(gain) {
		return d.grow(true)
	}
	found := d.lineSearch(g, q.Step)
	if newCut := d.NoteViolation(found.violation); found.x == nil && found.violation != nil && len(d.Region.Cuts) > 0 {
		return d.stopAtEdge(newCut)
	}
	d.Audit.Suspected = d.Audit.Suspected || found.suspect != nil
	if found.violation == nil && found.suspect != nil && d.jumpsBetween(d.x(), found.suspect, found.seed) {
		return reason.Jumps
	}
	if d.atOwnKink(found) && d.Run.Uses(mechanism.OwnKinks) {
		d.kinks.own = true
		return d.grow(true)
	}
	if found.x == nil {
		return d.stall(g)
	}
	if objected := len(d.Sample.Seeds) == 1 && d.batchSize() > 0 && d.Run.Uses(mechanism.HoldOutSeed) &&
		d.holdOutObjects(found); objected || !d.confirmFarMove(found) {
		return d.grow(true)
	}
	d.Run.Advance(found.x, stats.Mean(found.values), int(d.pool.size))
	d.move(found)
	return reason.None
}

// failsNormTest is the paper's test in the metric of the inverse Hessian, where
// it asks whether the gain in sight is still worth more than the sampling error.
func (d *Descent) failsNormTest(gain float64) bool {
	usual := theta
	if d.filled {
		usual = filledTheta
	}
	return gain*num.Square(cmp.Or(d.Options.Theta, usual)) < d.pool.errorVariance()
}

// move differences at the point found, and learns from the step.
func (d *Descent) move(found trial) {
	slope := d.slope()
	from, s, g := d.Sample, vec.Minus(found.x, d.x()), d.Region.Unblocked(slope, d.x(), slope)
	if found.full {
		d.Radius, d.fullSteps = max(d.Radius, radiusGrowth*vec.Norm(s)), d.fullSteps+1
	} else {
		d.Radius, d.fullSteps = max(d.Radius/4, radiusAfterCut*vec.Norm(s)), 0
	}
	d.differenceAt(found.x, from.Seeds, found.values)
	if len(d.Sample.Seeds) != len(from.Seeds) {
		d.pool.reset(d.Sample)
		return
	}
	d.refined = d.refined && d.inSteps(s) <= progressSteps
	d.kinks.add(from, d.Sample, s, 2*d.resolution()*(1+d.inSteps(s)*math.Sqrt(float64(len(s)))))
	const minCosine = 1e-8
	y, fall := vec.Minus(d.Sample.Mean(), from.Mean()), -vec.Dot(g, s)
	if math.Abs(vec.Dot(s, y)) < straightPath*fall && d.Run.Uses(mechanism.PretendedBend) {
		// No curvature shows between kinks. Pretend to a little, since the model may have learnt far too much at one.
		y, d.pool.straight = vec.Scaled(-pretendedBend, g), true
	}
	// A change in slope that computational noise could explain says nothing of curvature.
	noise := 2 * d.Known.Paths.Noise * d.inSteps(s) * math.Sqrt(float64(len(s))/float64(len(from.Seeds)))
	if vec.Dot(s, y) > minCosine*vec.Norm(s)*vec.Norm(y)+noise && num.Finite(vec.Dot(y, y)) {
		d.hessian.Update(s, y)
	}
}

// relocate starts afresh at x, or where it is if the working seeds fail there.
func (d *Descent) relocate(x []float64) {
	seeds := d.Sample.Seeds
	values := d.Run.Try(driver.Steps, driver.At(x), seeds)
	if !num.Finite(d.Run.Rise(d.Sample.Values, values)) {
		x, values = d.x(), d.Sample.Values
	}
	d.Run.Advance(x, stats.Mean(values), len(values))
	d.confirmed, d.Radius, d.hessian = x, search.FirstStep, bfgs.New(len(x), d.Options.Memory)
	if d.differenceAt(x, seeds, values); len(d.Sample.Seeds) == 0 {
		driver.Stop(reason.SeedsFail)
	}
	d.pool.reset(d.Sample)
	clear(d.bias)
	d.refined = false
}

func (d *Descent) jumpsBetween(from, to []float64, seed int64) bool {
	auditor := d.Auditor(d.x())
	return auditor.Affordable() && auditor.JumpsBetween(from, to, seed)
}
