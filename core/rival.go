package core

import (
	"math"
	"slices"
)

const (
	// The duel may take duelShare of the calls that are left, on at most duelSeeds seeds.
	duelShare = 0.03
	duelSeeds = 200
	// A search of under shortRun calls per variable knows little more than the duel,
	// which then needs less confidence to overrule it.
	shortRun           = 100
	shortRunConfidence = 0.7
)

// A rival is a good point that the search has left, and must not end worse than:
// the start, the result of an earlier run, or that of a descent that could not prove it a minimum.
type rival struct {
	x []float64
	// calls is what an earlier run spent on the point.
	calls   int
	seeds   int
	isStart bool
}

// share is the rival's weight in a blend with a search of so many calls. A search
// much the shorter of the two counts for less than its calls, many of which went on finding its way.
func (r rival) share(calls int) float64 {
	before, now := float64(r.calls), float64(max(calls, 1))
	return max(before/(before+now), before*before/(before*before+now*now))
}

// challenge makes x the rival in place of none or the start, and keeps back the calls for a duel with it.
func (a *auto) challenge(x []float64, calls int) {
	if a.rival.x == nil || a.rival.isStart {
		a.reserved -= 3 * a.rival.seeds
		a.rival = rival{x: x, calls: calls, seeds: min(max(int(duelShare*float64(a.left()))/3, fewestJudges), duelSeeds,
			max(a.left()/40, min(a.left()/8, 3)))}
		a.reserved += 3 * a.rival.seeds
	}
}

// doubtProgress makes the start the rival until the search has shown a clear gain over it.
func (a *auto) doubtProgress() {
	if a.rival.x == nil {
		a.challenge(a.x, 0)
		a.rival.isStart = true
	}
}

// trustProgress dismisses the start as a rival.
func (a *auto) trustProgress() {
	if a.rival.isStart {
		a.reserved -= 3 * a.rival.seeds
		a.rival = rival{}
	}
}

// settle chooses among the search's point, the rival and their blend, on new seeds.
// Where these show no difference the blend wins, since it averages two runs' errors.
func (a *auto) settle(end ending) ending {
	r := a.rival
	if r.x == nil || slices.Equal(r.x, a.x) || end.status == StatusFailed || r.isStart && end.status != StatusBudget {
		return end
	}
	share := r.share(a.spent())
	if end.status == StatusTime || end.status == StatusInterrupted || r.seeds < 2 {
		if share > 0.5 || r.calls == 0 && !r.isStart {
			a.moveTo(r.x, math.NaN())
		}
		return end
	}
	a.reserved = 0
	candidates, confidence := [][]float64{a.box.along(a.x, share, minus(r.x, a.x)), r.x}, proofConfidence
	if share > 0 {
		candidates = append(candidates, a.x)
	}
	if r.isStart && a.settings.Budget < shortRun*(len(a.x)+1) {
		candidates, confidence = append(candidates, a.box.along(a.x, 0.5, minus(r.x, a.x))), shortRunConfidence
	}
	values := a.evaluate(&a.state.Calls.Steps, at(candidates...), a.draw(r.seeds))
	row := func(i int) []float64 { return values[i*r.seeds : (i+1)*r.seeds] }
	best := 0
	for i := 1; i < len(candidates); i++ {
		doubtful := r.isStart && a.withinNoise(candidates[i], candidates[best], a.rise(row(i), row(best)), r.seeds, confidence)
		if a.beats(row(i), row(best), confidence) && !doubtful {
			best = i
		}
	}
	a.moveTo(candidates[best], meanOf(row(best)))
	return end
}

// withinNoise reports whether the noise that the search has met explains a gain between two points.
// A few seeds that miss a rare, costly event agree among themselves, and are all wrong.
func (a *auto) withinNoise(x, y []float64, gain float64, seeds int, confidence float64) bool {
	const wellKnown = 100 // Degrees of freedom.
	return a.noiseOver != nil && gain < studentQuantile(confidence, wellKnown)*a.noiseOver(minus(x, y))/math.Sqrt(float64(seeds))
}

// beats reports whether the challenger's values are clearly below the holder's on the same seeds.
func (a *auto) beats(challenger, holder []float64, confidence float64) bool {
	if !finite(a.rise(holder, challenger)) {
		return countFailed(holder) > countFailed(challenger)
	}
	gain := momentsOf(minus(holder, challenger))
	unseen := a.jump / float64(gain.n) // What a rare jump that none of these seeds met may be worth.
	return !finite(a.rise(challenger, holder)) || gain.n > 1 &&
		gain.mean > studentQuantile(confidence, gain.n-1)*gain.stdError()+unseen
}
