package core

import (
	"math"
	"slices"
)

// maxKeptSlopes caps |Sᵛ|·d, the single-seed slopes kept for variances.
const maxKeptSlopes = 1 << 18

// A gradient is the forward-difference gradient at x on a sample S of seeds:
// equations (2) and (3) of the paper. The sample can grow.
type gradient struct {
	x []float64
	// probes[j] moves variable j.
	probes []Point
	// seeds all work at x, where they give values.
	seeds  []int64
	values []float64
	// slopes[j] is over the seeds on which variable j's probe worked.
	slopes []moments
	// rows holds the gradients of the first seeds, Sᵛ, with NaN where a probe failed.
	rows [][]float64
}

// newGradient prepares to difference variable j by step(j), or the other way at a bound.
func (r *run) newGradient(x []float64, step func(j int) float64) *gradient {
	g := &gradient{x: x, probes: make([]Point, len(x)), slopes: make([]moments, len(x))}
	for j := range x {
		g.probes[j] = Point{Base: x, Moved: true, Index: j, Value: r.box.inward(j, x[j], step(j))}
	}
	return g
}

// addFresh adds n new seeds, or fewer if most of them fail at x.
func (r *run) addFresh(g *gradient, n int) {
	width := len(g.probes) + 1
	if r.failures.anyValue {
		r.need(n * width)
	}
	for n > 0 {
		count := min(n, max(1, maxRequest/width))
		n -= count
		if r.wary() {
			seeds, values := r.freshValues(&r.state.Calls.Differences, g.x, count)
			r.addKnown(g, seeds, values)
			continue
		}
		seeds := r.draw(count)
		values := r.evaluate(&r.state.Calls.Differences, append([]Point{{Base: g.x}}, g.probes...), seeds)
		if failed := countFailed(values[:count]); failed < count {
			r.failures.dropped += failed
		}
		r.absorb(g, seeds, values[:count], values[count:])
	}
}

// addKnown adds seeds whose values at x are known.
func (r *run) addKnown(g *gradient, seeds []int64, values []float64) {
	seeds, values = working(seeds, values)
	r.need(len(seeds) * len(g.probes))
	size := max(1, maxRequest/len(g.probes))
	for from := 0; from < len(seeds); from += size {
		to := min(from+size, len(seeds))
		r.absorb(g, seeds[from:to], values[from:to], r.scouted(&r.state.Calls.Differences, g.probes, seeds[from:to]))
	}
}

// working leaves out the seeds whose values failed.
func working(seeds []int64, values []float64) ([]int64, []float64) {
	if allFinite(values) {
		return seeds, values
	}
	var keptSeeds []int64
	var keptValues []float64
	for k, v := range values {
		if finite(v) {
			keptSeeds, keptValues = append(keptSeeds, seeds[k]), append(keptValues, v)
		}
	}
	return keptSeeds, keptValues
}

// absorb takes in the values at x and at the probes.
func (r *run) absorb(g *gradient, seeds []int64, base, probed []float64) {
	n := len(seeds)
	rows := make([][]float64, n)
	for k, v := range base {
		if !finite(v) {
			continue
		}
		g.seeds, g.values = append(g.seeds, seeds[k]), append(g.values, v)
		if len(g.rows) < max(2, maxKeptSlopes/len(g.x)) {
			rows[k] = make([]float64, len(g.x))
			g.rows = append(g.rows, rows[k])
		}
	}
	usable := n - countFailed(base)
	for j := range g.probes {
		probe, values := &g.probes[j], probed[j*n:(j+1)*n]
		if usable > 0 && countFailed(values) == n {
			values = r.turnAround(probe, seeds, values)
		}
		before := g.slopes[j].n
		for k, v := range values {
			slope := forwardDifference(v, base[k], probe.Value-g.x[j])
			g.slopes[j].add(slope)
			if rows[k] != nil {
				rows[k][j] = slope
			}
		}
		if worked := g.slopes[j].n - before; worked > 0 {
			r.failures.note(usable, usable-worked)
		}
	}
}

// forwardDifference is equation (2), over the step that floating point really took.
func forwardDifference(probed, base, step float64) float64 {
	if step == 0 {
		return 0
	}
	return (probed - base) / step
}

// turnAround moves a probe that failed to the other side of its base, and returns its values there.
func (r *run) turnAround(probe *Point, seeds []int64, failed []float64) []float64 {
	here := probe.Base[probe.Index]
	other := r.box.clip(probe.Index, 2*here-probe.Value)
	if other == here {
		return failed
	}
	probe.Value = other
	return r.scouted(&r.state.Calls.Differences, []Point{*probe}, seeds)
}

// mean is equation (3). A variable whose probes all failed gets slope 0.
func (g *gradient) mean() []float64 {
	mean := make([]float64, len(g.slopes))
	for j := range mean {
		mean[j] = g.slopes[j].mean
	}
	return mean
}

// deviations returns gᵢ − g for each seed of Sᵛ, with 0 where a probe failed or a bound blocks the variable.
func (g *gradient) deviations(b box) [][]float64 {
	deviations := make([][]float64, len(g.rows))
	for k, row := range g.rows {
		deviations[k] = slices.Clone(row)
		for j, slope := range row {
			deviations[k][j] -= g.slopes[j].mean
			if !finite(slope) || b.blocks(j, g.x[j], g.slopes[j].mean) {
				deviations[k][j] = 0
			}
		}
	}
	return deviations
}

// pressesOnBounds reports whether every blocked variable's slope is beyond doubt.
func (g *gradient) pressesOnBounds(b box) bool {
	const confidence = 0.999
	if len(g.seeds) < 2 {
		return false
	}
	t := studentQuantile(confidence, len(g.seeds)-1)
	for j := range g.slopes {
		if slope := &g.slopes[j]; b.blocks(j, g.x[j], slope.mean) && math.Abs(slope.mean) <= t*slope.stdError() {
			return false
		}
	}
	return true
}
