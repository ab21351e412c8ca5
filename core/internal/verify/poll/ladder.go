package poll

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

// A probe is a point on a ladder, with its rises over the checked point on the check's first seeds.
type probe struct {
	point driver.Point
	// distance is negative on the lower side.
	distance float64
	level    int
	rises    []float64
	// surprise is the most that the seeds have differed on the way to it, which may be a rare jump.
	surprise float64
	// faint is set if noise alone may explain their size, so that only their mean counts.
	faint bool
}

// rise is the mean on the seeds that worked, or +Inf if none did.
func (p *probe) rise() float64 { return meanRise(p.rises) }

func meanRise(rises []float64) float64 {
	sum, n := 0.0, 0.0
	for _, rise := range rises {
		if num.Finite(rise) {
			sum, n = sum+rise, n+1
		}
	}
	if n == 0 {
		return math.Inf(1)
	}
	return sum / n
}

// notable is the sign of the mean change if each of the ladder's
// seeds shows a change, beyond the threshold on average, or else 0.
func (p *probe) notable(threshold float64) int {
	if p == nil || len(p.rises) < ladderSeeds {
		return 0
	}
	switch {
	case min(math.Abs(p.rises[0]), math.Abs(p.rises[1])) <= threshold/4 || !(p.size() > threshold):
		return 0
	case meanRise(p.rises[:ladderSeeds]) < 0:
		return -1
	}
	return 1
}

// size is that of the changes on the first seeds.
func (p *probe) size() float64 {
	sizes := slices.Clone(p.rises[:min(len(p.rises), heatSeeds)])
	if p.faint {
		return math.Abs(meanRise(sizes))
	}
	for k, rise := range sizes {
		sizes[k] = math.Abs(rise)
	}
	return meanRise(sizes)
}

// A rung holds the probes at one distance. One is nil where a bound or an earlier rung has spared it.
type rung struct {
	level int
	sides [2]*probe
}

func (r rung) rises() (rises []float64) {
	for _, p := range r.sides {
		if p != nil {
			rises = append(rises, p.rises...)
		}
	}
	return rises
}

// A ladder is a line through the checked point, with rungs at distances that grow geometrically.
type ladder struct {
	// axis is the input that the line runs along, unless it has a direction.
	axis      int
	direction []float64
	// unit is the distance of rung 0, and top the highest rung that each side has room for.
	unit float64
	top  [2]int
	// rungs are in order of level.
	rungs []rung
}

func (l *ladder) add(r rung) {
	at, _ := slices.BinarySearchFunc(l.rungs, r.level, func(r rung, level int) int { return r.level - level })
	l.rungs = slices.Insert(l.rungs, at, r)
}

// closed reports whether a side has nothing to show at this level: it is out of room, or has risen below it.
func (l *ladder) closed(side, level int, threshold float64) bool {
	return slices.ContainsFunc(l.rungs, func(r rung) bool {
		return r.level < level && (r.level >= l.top[side] || r.sides[side].notable(threshold) > 0)
	}) || l.top[side] < bottomRung
}

// firstNotable is the index of the lowest rung that falls on a side, or rises on all that it may, or −1. A wall
// or a steep rise on one side alone says nothing of the other, where the search has room to go.
func (l *ladder) firstNotable(threshold float64) int {
	risen, ended, sloped := [2]bool{}, [2]bool{l.top[0] < bottomRung, l.top[1] < bottomRung}, false
	for i, r := range l.rungs {
		for side, p := range r.sides {
			change := p.notable(threshold)
			if change < 0 {
				return i
			}
			risen[side], ended[side] = risen[side] || change > 0, ended[side] || r.level >= l.top[side]
			sloped = sloped || change > 0 && num.Finite(p.rise())
		}
		if risen[0] && risen[1] || sloped && (risen[0] || ended[0]) && (risen[1] || ended[1]) {
			return i
		}
	}
	return -1
}

// risesBothWays reports whether the checked point lies in a dip along the ladder.
func (l *ladder) risesBothWays(threshold float64) bool {
	rises := func(side int) bool {
		return slices.ContainsFunc(l.rungs, func(r rung) bool { return r.sides[side].notable(threshold) > 0 })
	}
	return rises(0) && rises(1)
}

// next is the level to probe next. It gallops to the first notable rung, bisects, and then follows a way downhill.
func (l *ladder) next(threshold float64) (level int, sides [2]bool) {
	open := func(level int) (int, [2]bool) {
		return level, [2]bool{!l.closed(0, level, threshold), !l.closed(1, level, threshold)}
	}
	if len(l.rungs) == 0 {
		return open(min(0, max(l.top[0], l.top[1])))
	}
	first := l.firstNotable(threshold)
	switch {
	case first < 0:
		highest := l.rungs[len(l.rungs)-1].level
		if l.direction != nil && highest >= topRung/2 {
			return 0, sides // So short a move has no direction to speak of.
		}
		if highest >= shortStrides && !(vec.MaxAbs(l.rungs[len(l.rungs)-1].rises()) > threshold/2) {
			highest++
		}
		return open(highest + 1)
	case first == 0 && l.rungs[0].level > bottomRung:
		lowest := l.rungs[0].level
		return open(max(lowest-max(-lowest, 1), bottomRung))
	case first > 0 && l.rungs[first].level-l.rungs[first-1].level > 1:
		return open((l.rungs[first].level + l.rungs[first-1].level) / 2)
	}
	if best, falling := l.descend(first); falling {
		side := sideOf(best.distance)
		sides[side] = best.level < l.top[side]
		return best.level + 1, sides
	}
	return 0, sides
}

// descend returns the lowest probe from just below the first notable rung on, or nil if none
// is below the checked point, and reports whether the way falls on beyond the probes made.
func (l *ladder) descend(first int) (best *probe, falling bool) {
	lowest, last := 0.0, 0.0
	for i := max(first-1, 0); i < len(l.rungs); i++ {
		for _, p := range l.rungs[i].sides {
			if p != nil && p.rise() < lowest*(1+worthwhileRung) {
				best, lowest, last = p, p.rise(), lowest
				falling = i >= first && !(slices.Max(p.rises) >= 0) && (i+1 == len(l.rungs) || l.rungs[i+1].level > p.level+1)
			}
		}
	}
	return best, falling && lowest < last
}

// below is the probe one rung short of p, on its side, or nil.
func (l *ladder) below(p *probe) *probe {
	if i := slices.IndexFunc(l.rungs, func(r rung) bool { return r.level == p.level-1 }); i >= 0 {
		return l.rungs[i].sides[sideOf(p.distance)]
	}
	return nil
}

// kinked reports whether the output rises to both sides in proportion to the distance, rather than to its square.
func (l *ladder) kinked(threshold float64) bool {
	first := l.firstNotable(threshold)
	if first < 1 {
		return false
	}
	for side, p := range l.rungs[first].sides {
		if q := l.rungs[first-1].sides[side]; p == nil || q == nil || !(p.rise() > 0 && q.rises[0] > p.rise()/(2*rungRatio)) {
			return false
		}
	}
	return true
}

// stepped reports whether the input has an effect, but none at all on a rung below that.
func (l *ladder) stepped(threshold float64) bool {
	return slices.ContainsFunc(l.rungs[:l.firstNotable(threshold)+1], func(r rung) bool {
		return slices.ContainsFunc(r.sides[:], func(p *probe) bool { return p != nil && p.rises[0] == 0 })
	})
}

// surprise is the most that the two seeds differ on the way to a probe and one rung beyond it.
func (l *ladder) surprise(p *probe) (most float64) {
	for _, r := range l.rungs {
		if q := r.sides[sideOf(p.distance)]; q != nil && r.level <= p.level+1 && len(q.rises) > 1 && num.Finite(q.rises[0]-q.rises[1]) {
			most = max(most, math.Abs(q.rises[0]-q.rises[1]))
		}
	}
	return most
}

// scale is the distance over which the output changes by about so much, or 0 if it never changes notably.
func (l *ladder) scale(threshold, change float64) float64 {
	first := l.firstNotable(threshold)
	if first < 0 {
		return 0
	}
	// A side that has risen further down is the steeper one, and has no say.
	scale := 0.0
	for i := first; i >= 0 && scale == 0; i-- {
		for _, p := range l.rungs[i].sides {
			if p.notable(threshold) != 0 {
				scale = max(scale, l.onset(i, p)*min(max(math.Sqrt(change/p.size()), 1/rungRatio), rungRatio))
			}
		}
	}
	return scale
}

// onset is the distance at which the change of a probe on rung i sets in. Where
// that has levelled off near the noise, the rung that seems notable may be any.
func (l *ladder) onset(i int, p *probe) float64 {
	distance := math.Abs(p.distance)
	for ; p.faint && i > 0; i-- {
		below := l.rungs[i-1]
		if !(meanRise(below.rises())/p.rise() > levelledShare) {
			break
		}
		distance = l.unit * math.Pow(rungRatio, float64(below.level))
	}
	return distance
}

func sideOf(distance float64) int {
	if distance < 0 {
		return 0
	}
	return 1
}
