package poll

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

// A Finding is what a check has seen. Points and scales are in the problem's coordinates, and values in the oracle's units.
type Finding struct {
	// X is the point that was checked: the run's, or an incumbent that was clearly better by Setback.
	X       []float64
	Setback float64
	// Gain is that of X over the start, and Left what the best point found nearby seems to add.
	Gain, Left float64
	// Unproved is what a point seems to add that has not proved better.
	Unproved float64
	// Resolution is the least change in value that means anything.
	Resolution float64
	// Better is that point, if a paired test has proved its gain.
	Better []float64
	// Jump is the size of one that Better spares some of the seeds, or 0.
	Jump float64
	// Scales holds for each coordinate the distance over which it matters as much as the others. It is 0 where it has no effect.
	Scales []float64
	// Noisy is set if common seeds leave so much noise that it may hide an input's whole effect.
	Noisy bool
	// Blind is set if the check could not have seen a gain that matters.
	Blind bool
	// Idle lists the coordinates along which no probe made a difference that matters.
	Idle []int
	// Rounded is set if the simulator ignores tiny changes in an input that has a gain to give.
	Rounded bool
	// Endless, if not nil, is a direction in which the mean falls as far as it was followed.
	Endless []float64
	// Complete is set unless the calls ran out or the point failed, which leaves the rest as far as it had come.
	Complete bool
}

// A check is the state of one.
type check struct {
	run *driver.Run
	// values are those of the seeds at x.
	x      []float64
	seeds  []int64
	values []float64
	// reference is the point that another must prove itself against.
	reference []float64
	// noise is that of a difference on one seed, and gainScale is the gain against which changes count.
	noise, gainScale float64
	jump             float64
	ladders          []*ladder
	sampled          []sampled
	// riders are the probes in idle slots that seemed to gain.
	riders []*probe
}

// A Brief is what a check is told. It hears nothing of the search's own scales or values.
type Brief struct {
	// Allowance is the most calls that it may make.
	Allowance int
	// Incumbent, if not nil, is a point that the run must not end worse than, beside the start.
	Incumbent []float64
	// IncumbentGain is its gain over the start, in the oracle's units.
	IncumbentGain float64
	// Jump is the size of the jumps that sample paths are known to make, in the oracle's units.
	Jump float64
	// Thorough asks for probes in random directions too, where calls are to spare.
	Thorough bool
}

// Check looks for a better point than the run's, on new seeds.
func Check(run *driver.Run, brief Brief) (f Finding) {
	frame, unit := run.Region.Frame, math.Abs(run.Unit())
	c := &check{run: run, x: run.X(), reference: run.X(), jump: brief.Jump / unit}
	f.X = run.State().X
	run.Aside(brief.Allowance, func() {
		var incumbent []float64
		if brief.Incumbent != nil && !slices.Equal(brief.Incumbent, frame.Start()) {
			incumbent = frame.Inner(brief.Incumbent)
		}
		if c.drawSeeds(frame.Inner(frame.Start()), incumbent, c.run.Region.Nudged(c.x, 1)); len(c.seeds) < Seeds {
			return
		}
		gain := c.compareWithEarlier(&f, frame.Start(), brief)
		f.Gain, f.Resolution = gain.Mean*unit, c.resolution()*unit
		c.setGainScale(gain)
		c.measureNoise()
		c.raiseLadders()
		if winner, left, jump := c.relief(); winner != nil {
			f.Better, f.Left, f.Jump, f.Complete = frame.Outer(winner.point.Vector()), left*unit, jump*unit, true
			return
		}
		c.climb()
		c.recallStrays(&f)
		winner, left, proved := c.race(brief.Thorough)
		if !proved {
			f.Unproved = left * unit
		} else {
			f.Left = left * unit
			f.Better = frame.Outer(winner.point.Vector())
			if left > endlessGain*c.gainScale {
				f.Endless = c.endless(winner)
			}
			c.gainScale += left
			c.climb()
		}
		if c.gainScale > 0 {
			f.Scales = c.scales()
			f.Noisy, f.Blind, f.Idle = c.noise > blindShare*c.gainScale, c.blind(f.Scales), c.quiet(negligible)
			f.Rounded = proved && c.rounds(f.Scales)
		}
		f.Complete = true
	})
	return f
}

// setGainScale takes the gain so far, or where none shows, what the noise may hide of one.
func (c *check) setGainScale(gain stats.Moments) {
	level := stats.Of(c.values)
	if c.gainScale = gain.Mean; gain.Mean <= 2*gain.StdError() {
		c.gainScale = max(2*gain.StdError(), level.StdDev()/Seeds)
	}
	c.gainScale = min(c.gainScale, valueRange*(math.Abs(level.Mean)+level.StdDev()))
}

func (c *check) resolution() float64 { return num.Roundoff * vec.MaxAbs(c.values) }

// threshold is the least notable change.
func (c *check) threshold() float64 {
	return max(notableShare*c.gainScale/float64(len(c.x)), notableNoise*c.noise, c.resolution())
}

// proves reports whether paired gains show one point to be the better.
// A rare jump that none of the seeds has met may outweigh them.
func (c *check) proves(gain stats.Moments) bool {
	return gain.N > 1 &&
		gain.Mean > stats.StudentQuantile(sure, gain.N-1)*gain.StdError()+unseenJumps*c.jump/float64(gain.N)+c.resolution()
}

// measureNoise sees whether a nudge changes the values. If so, the mean of both is the better base for a rise.
func (c *check) measureNoise() {
	nudged := c.run.Region.Nudged(c.x, 1)
	values := c.valuesAt(nudged, 0, ladderSeeds)
	if vec.Finite(values) && vec.MaxAbs(vec.Minus(values, c.values[:ladderSeeds])) <= c.threshold()/100 {
		return
	}
	values = append(values, c.valuesAt(nudged, ladderSeeds, Seeds)...)
	var squares stats.Moments
	c.values = slices.Clone(c.values)
	for k, v := range values {
		if num.Finite(v) {
			squares.Add(num.Square(v - c.values[k]))
			c.values[k] = (c.values[k] + v) / 2
		}
	}
	// Where seeds share little, their spread measures the same noise. Too low a figure would end ladders by chance.
	variance := squares.Mean
	if spread := 4 * stats.Of(c.values).Variance(); spread < sharedSpread*variance {
		variance = max(variance, (variance+spread)/2)
	}
	c.noise = math.Sqrt(variance)
	c.values = pooled(c.values, c.noise/2)
}

// pooled draws the seeds' values towards their mean, as far as noise of this size explains their spread (James and Stein, 1961).
func pooled(values []float64, noise float64) []float64 {
	level, drawn := stats.Of(values), slices.Clone(values)
	for k, v := range values {
		if level.Variance() > 0 {
			drawn[k] = v + (level.Mean-v)*min(noise*noise/level.Variance(), 1)
		}
	}
	return drawn
}
