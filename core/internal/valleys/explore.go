package valleys

import (
	"cmp"
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/reason"
	"asqn/core/internal/region"
	"asqn/core/internal/vec"
)

// A Brief is what an exploration is told.
type Brief struct {
	// Starts is the number of other starts that the user has asked for.
	Starts int
	// Seeds is the least sample on which another optimum may prove better.
	Seeds int
	// LeastGain, in the oracle's units, is what a point in the same valley must win to take the place of the run's.
	LeastGain float64
	Terms
	// Search goes downhill from its run's point, for as long as that run's budget lasts.
	Search func(*driver.Run) reason.Reason
	// Improve is told at once of each point that proves the best so far, in the problem's coordinates.
	Improve func(x []float64)
}

// A Finding is what an exploration has found, in the problem's coordinates.
type Finding struct {
	// Best is the best optimum, and Others are the rest, the best first. Two searches have ended at each.
	Best   []float64
	Others [][]float64
	// Starts counts the other starts that were searched from, and Alone is set if all led to the one valley.
	Starts int
	Alone  bool
}

// A valley is the lowest point that is known in one.
type valley struct {
	x []float64
	// rise is its mean over that at the run's point.
	rise      float64
	confirmed bool
}

type explorer struct {
	judge
	brief   Brief
	box     region.Box
	valleys []*valley
	best    *valley
	// visited holds the starts and the ends of all searches.
	visited [][]float64
	// effort is the calls that one search may make.
	effort, starts int
}

// Effort is the number of calls for each of so many searches, if a run has so many left.
func Effort(left, d, starts int) int {
	effort := searchShare * mostShare * float64(left)
	if starts > 0 {
		// Each start takes a survey and a search, and its optimum a search to confirm it.
		effort = min(effort, mostAskedShare*float64(left)/(2.5*float64(starts)))
	}
	return min(max(int(effort), leastEffort*(d+1)), mostEffort*(d+1))
}

// Explore looks for other valleys than that of the run's point, with a share of the calls that are left.
func Explore(run *driver.Run, brief Brief) (f Finding) {
	share, frame := mostShare, run.Region.Frame
	if brief.Starts > 0 {
		share = mostAskedShare
	}
	home := run.X()
	e := &explorer{
		brief: brief, box: rangesAround(run.Region, home, openRange, brief.Starts == 0), best: &valley{x: home},
		visited: [][]float64{home}, effort: Effort(run.Left(), run.Dim(), brief.Starts),
	}
	e.valleys = []*valley{e.best}
	run.Excursion(run.State().X, int(share*float64(run.Left())), func(lent *driver.Run) reason.Reason {
		e.judge = judge{lent, brief.Terms}
		e.discover()
		e.confirm()
		return reason.None
	})
	f.Best, f.Starts, f.Alone = frame.Outer(e.best.x), e.starts, len(e.valleys) == 1
	for _, v := range e.ranked() {
		if v != e.best && v.confirmed && len(f.Others) < e.wanted() {
			f.Others = append(f.Others, frame.Outer(v.x))
		}
	}
	return f
}

func (e *explorer) ranked() []*valley {
	return slices.SortedStableFunc(slices.Values(e.valleys), func(a, b *valley) int { return cmp.Compare(a.rise, b.rise) })
}

// wanted is the number of other optima to confirm.
func (e *explorer) wanted() int { return max(unaskedOptima, e.brief.Starts) }

// discover surveys and searches by turns, while that leads to new valleys.
func (e *explorer) discover() {
	share, patience := firstSurvey, fewMisses
	for round, misses := 0, 0; ; round++ {
		owed, kept := e.starts < e.brief.Starts, min(len(e.valleys)-1, max(e.brief.Starts, 1))*(e.effort*2/3+callsPerEntry)
		if owed {
			kept = 0
		}
		rounds := math.Ceil(min(share*float64(e.effort), MostSurveyed) / float64(e.run.Width()))
		size := min(int(rounds)*e.run.Width()-1, e.run.Left()-kept-e.effort)
		if size < testedPoints || e.obstructed() || round > e.brief.Starts+unaskedRounds || !owed && misses >= patience {
			return
		}
		misses++
		start := e.pick(e.survey(e.layOut(round, size, owed)), owed)
		if start == nil {
			continue
		}
		if share = laterSurvey; e.searchFrom(start) {
			misses = 0
		}
		if len(e.valleys) > 1 {
			patience = manyMisses
		}
	}
}

// layOut gives the points of a survey. Every third hops. While a start is owed, every other one looks farther
// where there are no bounds.
func (e *explorer) layOut(round, n int, owed bool) [][]float64 {
	switch {
	case round%2 == 1 && owed:
		return rangesAround(e.run.Region, e.best.x, farRange, false).LatinHypercube(n, e.run.Random)
	case round%3 == 1 && e.run.Uses(mechanism.Hops):
		return e.hops(n)
	}
	return e.box.LatinHypercube(n, e.run.Random)
}

// pick returns a start that is better than the best optimum, or lies beyond a hill from the nearest. One that is owed need not.
func (e *explorer) pick(samples []Sample, owed bool) []float64 {
	var lines []*line
	for _, s := range samples[:min(len(samples), max(testedPoints, e.run.Width()/lineCalls))] {
		lines = append(lines, e.line(s.X, e.nearest(s.X).x, 0.2, 0.5))
	}
	e.measure(lines...)
	for i, l := range lines {
		if samples[i].Rise < 0 && l.heights[0] < l.heights[1] {
			if _, better := e.exceeds(e.best.x, l.points[:1], batchSeeds, hillSeeds); better {
				return samples[i].X
			}
		}
		if e.hill(l) > 0 {
			return samples[i].X
		}
	}
	if owed && len(samples) > 0 {
		return samples[0].X
	}
	return nil
}

func (e *explorer) nearest(x []float64) *valley {
	return slices.MinFunc(e.valleys, func(a, b *valley) int { return cmp.Compare(e.distance(a.x, x), e.distance(b.x, x)) })
}

func (e *explorer) descend(start []float64, effort int) []float64 {
	frame := e.run.Region.Frame
	x, _ := e.run.Excursion(frame.Outer(start), effort, e.brief.Search)
	return frame.Inner(x)
}

// searchFrom reports whether the search has led to a new valley, or to a better point.
func (e *explorer) searchFrom(start []float64) bool {
	e.starts++
	x, before := e.descend(start, e.effort), e.best.x
	e.visited = append(e.visited, start, x)
	v, near := &valley{x: x}, e.nearest(x)
	proved := e.race(v)
	lower, higher := ordered(v, near)
	apart := e.hillBetween(higher.x, lower.x) > 0
	if proved {
		e.promote(v, apart || near != e.best)
	}
	if apart {
		e.valleys = append(e.valleys, v)
		return true
	}
	v.confirmed = near.confirmed || e.distance(x, near.x) < sameEnd*e.distance(start, near.x)
	near.confirmed = v.confirmed
	e.merge(near, v)
	return !slices.Equal(before, e.best.x)
}

func ordered(a, b *valley) (lower, higher *valley) {
	if a.rise < b.rise {
		return a, b
	}
	return b, a
}

// race measures a point against the best, and reports whether it has proved better.
func (e *explorer) race(v *valley) bool {
	gain, proved := e.exceeds(e.best.x, [][]float64{v.x}, min(e.brief.Seeds, raceSeeds), raceSeeds)
	v.rise = e.best.rise - gain
	return proved
}

// promote makes a better point the best, unless it only lies a little further down the same valley.
func (e *explorer) promote(v *valley, apart bool) {
	if apart || (e.best.rise-v.rise)*math.Abs(e.run.Unit()) > e.brief.LeastGain {
		e.best = v
		e.brief.Improve(e.run.Region.Frame.Outer(v.x))
	}
}

// merge keeps the lower of two points in one valley. The best gives way only to a proof.
func (e *explorer) merge(known, v *valley) {
	if v == e.best {
		*known, e.best = *v, known
	} else if known != e.best && v.rise < known.rise {
		*known = *v
	}
}

// confirm searches again from the near side of each good valley's hill. In a valley of its own the
// search goes back. On the floor of one bent valley, which a straight line also leaves, it has no reason to.
func (e *explorer) confirm() {
	tried := map[*valley]bool{}
	for len(tried) < e.wanted() && e.run.Left() > e.effort/2 {
		ranked := e.ranked()
		i := slices.IndexFunc(ranked, func(v *valley) bool { return v != e.best && !v.confirmed && !tried[v] })
		if i < 0 {
			return
		}
		v, best := ranked[i], e.best
		tried[v] = true
		top := e.hillBetween(v.x, best.x)
		if top == 0 {
			continue
		}
		from := e.between(v.x, best.x, top*confirmFrom)
		again := &valley{x: e.descend(from, e.effort*2/3)}
		progress := e.progress(v.x, from, again.x)
		again.confirmed = -1 < progress && progress < confirmWithin
		v.confirmed = again.confirmed
		if e.race(again) {
			e.promote(again, again.confirmed)
		}
		if again.confirmed || again == e.best {
			e.merge(v, again)
		}
	}
}

// progress is how far x lies along the way from a to b, as a share of that way.
func (e *explorer) progress(a, b, x []float64) float64 {
	way := vec.Minus(b, a)
	return vec.Dot(vec.Minus(x, a), way) / vec.Dot(way, way)
}
