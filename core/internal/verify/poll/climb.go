package poll

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

// raiseLadders puts one along each input, and one along the search's last move, which a narrow valley needs.
func (c *check) raiseLadders() {
	within := c.run.Region
	for j := range c.x {
		c.ladders = append(c.ladders, c.ladderAlong(j))
	}
	if move := vec.Minus(c.x, within.Frame.Inner(c.run.Earlier())); len(c.x) > 1 && vec.MaxAbs(move) > 0 && vec.Finite(move) {
		c.ladders = append(c.ladders, &ladder{direction: move, unit: 1, top: [2]int{topRung, topRung}})
	}
}

func (c *check) ladderAlong(j int) *ladder {
	within, v := c.run.Region, c.x[j]
	size := min(max(math.Abs(v), 1), within.Width(j)/2)
	l, reach := &ladder{axis: j, unit: firstRung * size}, max(size, 1/within.Frame.Scale(j))*math.Pow(rungRatio, topRung)
	for side, room := range [2]float64{v - within.Lower[j], within.Upper[j] - v} {
		l.top[side] = int(max(math.Ceil(math.Log(min(room, reach)/l.unit)/math.Log(rungRatio)), bottomRung-1))
	}
	return l
}

// climb takes all the ladders a rung at a time, until each has found its first notable one and the end of its way downhill.
func (c *check) climb() {
	for threshold := c.threshold(); ; {
		var probes, doubtful []*probe
		var strides []stride
		for _, l := range c.ladders {
			if level, sides := l.next(threshold); sides[0] || sides[1] {
				strides = append(strides, stride{l, level, sides})
			}
		}
		for _, s := range c.widened(strides) {
			r := rung{level: s.level}
			for side, wanted := range s.sides {
				if wanted {
					r.sides[side] = c.probeAt(s.ladder, s.level, side)
					probes = append(probes, r.sides[side])
				}
			}
			s.add(r)
		}
		if probes == nil {
			return
		}
		// Idle workers make the second seed free.
		c.extend(probes, min(max(c.run.Parallel()/len(probes), 1), ladderSeeds))
		for _, p := range probes {
			if len(p.rises) == 1 && !num.Finite(p.rises[0]) && c.run.Failures.Stray() == 0 {
				p.rises = append(p.rises, math.NaN()) // Each failure may be a long time-out.
			} else if !(math.Abs(p.rises[0]) < secondLook*threshold) {
				doubtful = append(doubtful, p)
			}
		}
		c.extend(doubtful, ladderSeeds)
		// Among the many probes of a long ladder, noise would make one seem notable.
		for _, p := range doubtful {
			p.faint = p.notable(threshold) != 0 && p.size() < clearNoise*c.noise
		}
		c.extend(slices.DeleteFunc(doubtful, func(p *probe) bool { return !p.faint }), heatSeeds)
	}
}

func (c *check) probeAt(l *ladder, level, side int) *probe {
	within := c.run.Region
	p := &probe{level: level, distance: float64(2*side-1) * l.unit * math.Pow(rungRatio, float64(level))}
	if l.direction != nil {
		p.point.Base = within.Restore(c.x, within.Along(c.x, p.distance, l.direction), nil)
		return p
	}
	p.point = driver.Probe(c.x, l.axis, within.Clip(l.axis, c.x[l.axis]+p.distance))
	if p.distance = p.point.Value - c.x[l.axis]; len(within.Constraints) > 0 {
		p.point = driver.Point{Base: within.Restore(c.x, p.point.Vector(), nil)}
	}
	return p
}

// extend evaluates the probes until each has the rises of the first n seeds.
func (c *check) extend(probes []*probe, n int) {
	for have := range n {
		var points []driver.Point
		var short []*probe
		for _, p := range probes {
			if len(p.rises) == have {
				points, short = append(points, p.point), append(short, p)
			}
		}
		for i, v := range c.evaluateWithRiders(points, have, n) {
			p := short[i/(n-have)]
			p.rises = append(p.rises, v-c.values[len(p.rises)])
		}
	}
}
