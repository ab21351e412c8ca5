package poll

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

func (c *check) scales() []float64 {
	threshold, scales := c.threshold(), make([]float64, len(c.x))
	for j, l := range c.ladders[:len(c.x)] {
		scales[j] = c.scaleOf(l, threshold) * c.run.Region.Frame.Scale(j)
	}
	return scales
}

func (c *check) scaleOf(l *ladder, threshold float64) float64 {
	return l.scale(threshold, max(c.gainScale/float64(len(c.x)), threshold))
}

// quiet lists the coordinates along which no probe changed a value by this share of the gain so far.
func (c *check) quiet(share float64) (coordinates []int) {
	matters := func(p *probe) bool {
		return p != nil && !(vec.Finite(p.rises) && vec.MaxAbs(p.rises) < share*c.gainScale)
	}
	for j, l := range c.ladders[:len(c.x)] {
		if !slices.ContainsFunc(l.rungs, func(r rung) bool { return matters(r.sides[0]) || matters(r.sides[1]) }) {
			coordinates = append(coordinates, j)
		}
	}
	return coordinates
}

// blind reports whether noise hides even large gains or all of an input's effect, or a gain may lie where no probe goes.
func (c *check) blind(scales []float64) bool {
	quiet := c.quiet(2 * blindShare)
	for j, scale := range scales {
		if scale == 0 && !slices.Contains(quiet, j) {
			return true
		}
	}
	return max(c.noise, c.grain()) > loudShare*c.gainScale || c.discord() > discordShare*c.gainScale || c.mayLieOnRidge()
}

// discord is the noise that only a real move shows, as where it can tip an episode into failure. Along the median input,
// it is the most that seeds differ at a near probe where not all of them rise.
func (c *check) discord() float64 {
	threshold, gaps := c.threshold(), make([]float64, len(c.x))
	for j, l := range c.ladders[:len(c.x)] {
		for _, r := range l.rungs[:l.firstNotable(threshold)+1] {
			for _, p := range r.sides {
				if p != nil && vec.Finite(p.rises) && slices.Min(p.rises) < threshold {
					gaps[j] = max(gaps[j], slices.Max(p.rises)-slices.Min(p.rises))
				}
			}
		}
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

// grain is the least change that any probe has shown, if others have shown none at all. It is the step of an output that counts.
func (c *check) grain() float64 {
	least, anyUnchanged := math.Inf(1), false
	for _, l := range c.ladders {
		for _, r := range l.rungs {
			for _, rise := range r.rises() {
				if anyUnchanged = anyUnchanged || rise == 0; math.Abs(rise) > c.resolution() {
					least = min(least, math.Abs(rise))
				}
			}
		}
	}
	if !anyUnchanged || math.IsInf(least, 1) {
		return 0
	}
	return least
}

// mayLieOnRidge reports whether one input has a kink here, and another moves in steps. The way along
// such a ridge takes both at once, and is too narrow for probes in random directions to find.
func (c *check) mayLieOnRidge() bool {
	along, threshold := c.ladders[:len(c.x)], c.threshold()
	return slices.ContainsFunc(along, func(l *ladder) bool { return l.kinked(threshold) && !l.stepped(threshold) }) &&
		slices.ContainsFunc(along, func(l *ladder) bool { return l.stepped(threshold) })
}

// rounds reports whether a tiny move changes nothing, in an input along which a larger one gains.
func (c *check) rounds(scales []float64) bool {
	var probes []*probe
	for j, l := range c.ladders[:len(c.x)] {
		if best, _ := l.descend(0); best != nil && scales[j] > 0 && best.rise() < -negligible*c.gainScale {
			tiny := math.Copysign(roundingHair*scales[j]/c.run.Region.Frame.Scale(j), best.distance)
			probes = append(probes, &probe{point: driver.Probe(c.x, j, c.run.Region.Clip(j, c.x[j]+tiny))})
		}
	}
	c.extend(probes, 1)
	return slices.ContainsFunc(probes, func(p *probe) bool { return p.rises[0] == 0 })
}

// endless is the direction of a ladder whose way downhill has led to the winner, without end and without a bound.
func (c *check) endless(winner *probe) []float64 {
	within := c.run.Region
	for _, l := range c.ladders {
		best, falling := l.descend(0)
		if !falling || best.level < l.top[sideOf(best.distance)] ||
			best.rise() > min(winner.rise()/float64(2*len(c.x)), -endlessGain*c.threshold()) {
			continue
		}
		direction := make([]float64, len(c.x))
		if direction[l.axis] = best.distance; l.direction != nil {
			direction = vec.Scaled(best.distance, l.direction)
		}
		for j, v := range direction {
			if v < 0 && num.Finite(within.Lower[j]) || v > 0 && num.Finite(within.Upper[j]) {
				direction[j] = 0
			}
		}
		if vec.MaxAbs(direction) > 0 && len(within.Constraints) == 0 {
			return direction
		}
	}
	return nil
}
