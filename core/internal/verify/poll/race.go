package poll

import (
	"cmp"
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/reason"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
	"asqn/core/internal/verify"
)

// race takes each ladder's lowest probe through two heats, and tests the winner on new seeds. Each heat judges
// by its own seeds alone, since a probe was chosen for its luck on the others. The gain is that of the test.
func (c *check) race(thorough bool) (winner *probe, gain float64, proved bool) {
	var field []*probe
	threshold, least := c.threshold(), negligible*c.gainScale+c.resolution()
	for _, l := range c.ladders {
		if first := l.firstNotable(threshold); first >= 0 {
			if best, _ := l.descend(first); best != nil && best.rise() < -least/float64(len(c.x)) {
				field, best.surprise = append(field, best), l.surprise(best)
				// Two seeds that differ much may have led past the optimum of the mean.
				if short := l.below(best); short.notable(threshold) < 0 && best.surprise > -best.rise()/2 {
					field, short.surprise = append(field, short), l.surprise(short)
				}
			}
		}
	}
	if (thorough || slices.ContainsFunc(c.ladders, func(l *ladder) bool { return l.kinked(threshold) })) && !c.run.Cautious() {
		field = append(field, c.scatter()...)
	}
	field = append(field, c.riders[max(len(c.riders)-finalists, 0):]...)
	field = c.heat(field, ladderSeeds, heatSeeds)
	field = c.heat(append(c.combined(field), field[:min(len(field), finalists)]...), heatSeeds, Seeds)
	if len(field) == 0 {
		return nil, 0, false
	}
	winner = field[0]
	c.jump = max(c.jump, winner.surprise)
	gains := stats.Of(vec.Scaled(-1, winner.rises[heatSeeds:]))
	if !(gains.Mean > least) {
		return nil, 0, false
	}
	// Unless the heat was decisive, the seeds that chose the winner may not speak for it.
	if gains.Mean < decisive*gains.StdError() || !slices.Equal(c.x, c.reference) {
		gains = stats.Moments{}
	}
	if gains, proved = c.challenge(winner.point, gains, Seeds); !proved || gains.Mean <= least {
		return nil, max(gains.Mean, 0), false
	}
	return winner, gains.Mean, true
}

// challenge adds batches of new seeds to a point's gains over the reference until they prove it better, or no longer
// promise to. A few seeds that all miss a rare event agree, and are all wrong, so it takes about as many as the search has.
func (c *check) challenge(p driver.Point, gains stats.Moments, batch int) (_ stats.Moments, proved bool) {
	enough := min(c.run.State().Samples, mostSeeds)
	for gains.N < enough || !c.proves(gains) {
		errors := stats.StudentQuantile(sure, max(gains.N-1, 1))
		if gains.Mean > verify.MuchShare*c.gainScale { // A large gain is worth the seeds that it may take.
			errors *= math.Sqrt(float64(gains.N) / mostSeeds)
		}
		promising := gains.Mean > errors*gains.StdError() && gains.Mean > unseenJumps*c.jump/mostSeeds
		n := min(max(gains.N/2, batch, c.run.Parallel()/2), c.run.Left()/2)
		if gains.N > 0 && !promising || gains.N >= mostSeeds || n < 2 {
			return gains, false
		}
		values, before := c.run.Evaluate(driver.Steps, append(driver.At(c.reference), p), c.run.Draw(n)), gains.N
		for k := range n {
			gains.Add(values[k] - values[n+k])
		}
		if gains.N-before < n-c.run.Failures.Tolerated(2*n) {
			return gains, false
		}
	}
	return gains, true
}

// scatter returns the lowest of some probes in random directions. At a saddle, or
// on the floor of a slanted valley with sharp sides, no one input can gain alone.
func (c *check) scatter() []*probe {
	if len(c.x) == 1 || c.gainScale == 0 || !c.run.Uses(mechanism.Scatter) {
		return nil
	}
	probes := make([]*probe, min(scatterCalls*len(c.x), mostScattered, c.run.Left()/4))
	for i := range probes {
		probes[i] = c.randomProbe(i)
	}
	return c.lowest(probes)
}

// randomProbe moves about three inputs, as many would hide one's gain. Its number picks one of four lengths.
func (c *check) randomProbe(number int) *probe {
	move, threshold := make([]float64, len(c.x)), c.threshold()
	for j, l := range c.ladders[:len(c.x)] {
		if c.run.Random.IntN(len(move)) < 3 {
			move[j] = c.run.Random.NormFloat64() * cmp.Or(c.scaleOf(l, threshold), l.unit)
		}
	}
	return c.probeOf(c.run.Region.Along(c.x, math.Pow(2, -float64(number%4)), move))
}

func (c *check) probeOf(x []float64) *probe {
	return &probe{point: driver.Point{Base: c.run.Region.Restore(c.x, x, nil)}}
}

// lowest tries probes on one seed, and returns the few that gain most.
func (c *check) lowest(probes []*probe) []*probe {
	c.extend(probes, 1)
	probes = slices.DeleteFunc(probes, func(p *probe) bool {
		return !(p.rise() < -max(negligible*c.gainScale/float64(len(c.x)), c.noise, c.resolution()))
	})
	slices.SortStableFunc(probes, func(p, q *probe) int { return cmp.Compare(p.rise(), q.rise()) })
	return probes[:min(len(probes), finalists)]
}

// heat runs the field on the seeds from one index to another, and returns those that gained there, the best first.
func (c *check) heat(field []*probe, from, to int) []*probe {
	if len(field)*(Seeds-from) <= c.run.Parallel() {
		c.extend(field, Seeds)
	}
	c.extend(field, to)
	field = slices.DeleteFunc(field, func(p *probe) bool { return !(meanRise(p.rises[from:to]) < 0) })
	// Far out on a plateau a probe's mean is large by its noise alone, and would crowd out a sure gain.
	cautious := func(p *probe) float64 {
		rises := stats.Of(p.rises[from:to])
		return rises.Mean + rises.StdError()
	}
	slices.SortStableFunc(field, func(p, q *probe) int { return cmp.Compare(cautious(p), cautious(q)) })
	return field
}

// combined makes all the field's moves along single inputs at once, whole and by half, for a gain that is spread over many.
func (c *check) combined(field []*probe) (entrants []*probe) {
	move, moves, surprise := make([]float64, len(c.x)), 0, 0.0
	for _, l := range c.ladders[:len(c.x)] {
		for _, r := range l.rungs {
			for _, p := range r.sides {
				if slices.Contains(field, p) {
					move[l.axis], moves, surprise = p.distance, moves+1, max(surprise, p.surprise)
				}
			}
		}
	}
	for _, share := range [2]float64{1, 0.5} {
		if x := c.run.Region.Along(c.x, share, move); moves > 1 {
			p := c.probeOf(x)
			p.rises, p.surprise = vec.Filled(heatSeeds, math.NaN()), surprise
			entrants = append(entrants, p)
		}
	}
	return entrants
}

// Advance is how much the run's point gains on the brief's incumbent, on new seeds, in the oracle's units, and whether
// that gain is proved. If the incumbent proves better, on about as many seeds as the search has, the run goes back there.
func Advance(run *driver.Run, brief Brief) (gain float64, proved bool) {
	n, unit := min(run.Fill(Seeds, 2), run.Left()/2), math.Abs(run.Unit())
	values := run.Evaluate(driver.Steps, driver.At(run.X(), run.Region.Frame.Inner(brief.Incumbent)), run.Draw(n))
	c, loss := check{run: run, values: values, jump: brief.Jump / unit}, stats.Of(vec.Minus(values[:n], values[n:]))
	if c.proves(loss) && run.State().Samples <= 2*n || c.strayedIntoNoise(values[:n], values[n:], brief.IncumbentGain/unit) {
		run.ReturnTo(brief.Incumbent, stats.Mean(values[n:]))
		return 0, false
	}
	return -loss.Mean * unit, c.proves(stats.Of(vec.Minus(values[n:], values[:n])))
}

// Confirms reports whether a check, with the calls that are left, finds no better point than the run's.
func Confirms(run *driver.Run) bool {
	var f Finding
	driver.UntilStopped(func() reason.Reason {
		f = Check(run, Brief{Allowance: run.Left()})
		return reason.None
	})
	return f.Complete && f.Better == nil && f.Setback == 0
}
