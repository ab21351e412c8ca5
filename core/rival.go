package core

import (
	"math"
	"slices"
)

const (
	// The duel may take duelShare of the calls that are left, on at most duelSeeds seeds.
	duelShare = 0.03
	duelSeeds = 200
	// duelConfidence is that with which a point must prove better than the one preferred.
	duelConfidence = 0.9
)

// A rival is a good point that the search has left, and must not end worse than:
// the result of an earlier run, or of a descent that could not prove it a minimum.
type rival struct {
	x []float64
	// calls is what an earlier run spent on the point.
	calls int
	seeds int
}

// challenge makes x the rival, and keeps back the calls for a duel with it.
func (a *auto) challenge(x []float64, calls int) {
	if a.rival.x == nil {
		a.rival = rival{x, calls, min(max(int(duelShare*float64(a.left()))/3, 2), duelSeeds, a.left()/3)}
		a.reserved = 3 * a.rival.seeds
	}
}

// settle chooses among the search's point, the rival and their blend, on new seeds.
// Where these show no difference the blend wins, since it averages two runs' errors.
func (a *auto) settle(end ending) ending {
	r := a.rival
	if r.x == nil || slices.Equal(r.x, a.x) || end.status == StatusFailed {
		return end
	}
	share := float64(r.calls) / float64(r.calls+a.state.Calls.Total()-a.callsThen)
	if end.status == StatusTime || end.status == StatusInterrupted || r.seeds < 2 {
		if share > 0.5 || r.calls == 0 {
			a.moveTo(r.x, math.NaN())
		}
		return end
	}
	a.reserved = 0
	candidates := [][]float64{a.box.along(a.x, share, minus(r.x, a.x)), r.x}
	if share > 0 {
		candidates = append(candidates, a.x)
	}
	values := a.evaluate(&a.state.Calls.Steps, at(candidates...), a.draw(r.seeds))
	row := func(i int) []float64 { return values[i*r.seeds : (i+1)*r.seeds] }
	best := 0
	for i := 1; i < len(candidates); i++ {
		if a.beats(row(i), row(best)) {
			best = i
		}
	}
	a.moveTo(candidates[best], meanOf(row(best)))
	return end
}

// beats reports whether the challenger's values are clearly below the holder's on the same seeds.
func (a *auto) beats(challenger, holder []float64) bool {
	if !finite(a.rise(holder, challenger)) {
		return countFailed(holder) > countFailed(challenger)
	}
	gain := momentsOf(minus(holder, challenger))
	return !finite(a.rise(challenger, holder)) || gain.n > 1 && gain.mean > studentQuantile(duelConfidence, gain.n-1)*gain.stdError()
}
