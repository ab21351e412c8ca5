package valleys

import (
	"cmp"
	"math"
	"slices"

	"asqn/core/internal/num"
	"asqn/core/internal/region"
	"asqn/core/internal/vec"
)

// rangesAround is the box that surveys cover: the bounds where they are near, and else the surroundings of x and the start.
// Unless signs may change, a variable that is positive at both stays so, since the simulator may talk nonsense below zero.
func rangesAround(within *region.Region, x []float64, sizes float64, keepSigns bool) region.Box {
	start, frame := within.Frame.Inner(within.Frame.Start()), within.Frame
	box := region.Box{Lower: slices.Clone(within.Lower), Upper: slices.Clone(within.Upper)}
	usualWay := vec.Norm(vec.Minus(x, start)) / math.Sqrt(float64(len(x)))
	for j, v := range x {
		reach := sizes * max(math.Abs(v-start[j]), usualWay, 1)
		if within.Width(j) <= farBounds*reach {
			continue
		}
		low, high := min(v, start[j]), max(v, start[j])
		box.Lower[j], box.Upper[j] = max(box.Lower[j], low-reach), min(box.Upper[j], high+reach)
		if zero := -frame.Origin(j) / frame.Scale(j); keepSigns && low > zero {
			box.Lower[j] = max(box.Lower[j], zero+(low-zero)/openRange)
		}
	}
	return box
}

// spread lays n points over a box, as a Latin hypercube.
func (e *explorer) spread(n int, box region.Box) [][]float64 {
	points := make([][]float64, n)
	for j := range box.Lower {
		for i, cell := range e.run.Random.Perm(n) {
			points[i] = append(points[i], box.Lower[j]+box.Width(j)*(float64(cell)+e.run.Random.Float64())/float64(n))
		}
	}
	return points
}

// hops are n points that differ from the best optimum in a few variables, by distances of all sizes (Tolson and
// Shoemaker, 2007). They find what a spread misses in many variables, and the next ripple down a trend.
func (e *explorer) hops(n int) [][]float64 {
	random, points := e.run.Random, make([][]float64, n)
	for i := range points {
		x := slices.Clone(e.best.x)
		moved, length := int(math.Pow(float64(len(x)+1), num.Square(random.Float64()))), math.Pow(shortestHop, random.Float64())
		for _, j := range random.Perm(len(x))[:moved] {
			low, high := max(x[j]-length*e.box.Width(j), e.box.Lower[j]), min(x[j]+length*e.box.Width(j), e.box.Upper[j])
			x[j] = e.run.Region.Clip(j, low+(high-low)*random.Float64())
		}
		points[i] = x
	}
	return points
}

// allowed moves a point into the region.
func (e *explorer) allowed(x []float64) []float64 {
	return e.run.Region.Project(e.best.x, 1, vec.Minus(x, e.best.x))
}

func (e *explorer) distance(a, b []float64) (sum float64) {
	for j := range a {
		sum += num.Square((a[j] - b[j]) / e.box.Width(j))
	}
	return math.Sqrt(sum)
}

// A sample is a surveyed point.
type sample struct {
	x []float64
	// rise is over the best optimum, on one seed.
	rise, promise float64
}

// obstructed reports whether to give up, since each failure may be a long time-out. Starts that were asked for are worth a few.
func (e *explorer) obstructed() bool {
	return e.run.State().Failures > failuresPerStart*e.brief.Starts+e.run.Failures.Tolerated(e.run.Spent())
}

// survey evaluates the points on one seed, and returns those that worked, the most promising start first. That is one with
// a low value and no better point near it.
func (e *explorer) survey(points [][]float64) (samples []sample) {
	seeds := e.run.Draw(1)
	for i, x := range points {
		points[i] = e.allowed(x)
	}
	var values []float64
	for part := range slices.Chunk(append([][]float64{e.best.x}, points...), e.run.Width()) {
		if !e.obstructed() {
			values = append(values, e.values(seeds, part...)...)
		}
	}
	for i := 1; i < len(values); i++ {
		if rise := values[i] - values[0]; num.Finite(rise) {
			samples = append(samples, sample{x: points[i-1], rise: rise})
		}
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.rise, b.rise) })
	better := slices.Clone(e.visited)
	for rank, s := range samples {
		nearest := math.Inf(1)
		for _, other := range better {
			nearest = min(nearest, e.distance(s.x, other))
		}
		samples[rank].promise, better = nearest/float64(rank+1), append(better, s.x)
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(b.promise, a.promise) })
	return samples
}
