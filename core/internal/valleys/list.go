package valleys

import (
	"cmp"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

const (
	// The optima's means are taken on listSeeds, or on as many as fill a round.
	listSeeds = 8
	// callsPerEntry are kept back for each: its mean, and the hill between it and the result.
	callsPerEntry = 36
)

// An Optimum is a local one, with its mean on seeds that all in its list share. Its units are the user's.
type Optimum struct {
	X    []float64
	Mean float64
}

// A List collects the local optima that a run has left behind. A nil one takes none.
type List struct {
	points   [][]float64
	reserved int
	// alone is set if other valleys have been looked for in vain.
	alone bool
}

// Take adds the other optima that an exploration has found.
func (l *List) Take(run *driver.Run, f Finding) {
	l.alone = f.Alone && l.reserve(run, 0)
	for _, x := range f.Others {
		l.Add(run, x)
	}
	if f.Others != nil {
		l.Add(run, f.Best) // The run may yet leave it for one that is as good.
	}
}

// Add takes a point in the problem's coordinates, if the run can keep back the calls to judge it at the end.
func (l *List) Add(run *driver.Run, x []float64) {
	if l != nil && l.reserve(run, callsPerEntry) {
		l.points = append(l.points, x)
	}
}

func (l *List) reserve(run *driver.Run, calls int) bool {
	if l.reserved == 0 {
		calls += max(listSeeds, run.Width())
	}
	if 2*calls > run.Left() {
		return false
	}
	run.Reserve(calls)
	l.reserved += calls
	return true
}

// Close returns the run's point, and then the points that a hill is proved to part from it, the best first. One that proves
// better than the run's takes its place. If the run has neither looked for others nor found any, it returns nil.
func (l *List) Close(run *driver.Run, terms Terms) (optima []Optimum) {
	run.Release(l.reserved)
	if l.reserved = 0; l.points == nil && !l.alone {
		return nil
	}
	run.Excursion(run.State().X, run.Left(), func(lent *driver.Run) reason.Reason {
		j, xs := judge{lent, terms}, [][]float64{lent.X()}
		for _, x := range l.points {
			xs = append(xs, lent.Region.Frame.Inner(x))
		}
		n := max(min(lent.Width(), lent.Left()-callsPerEntry*len(l.points))/len(xs), listSeeds)
		values := j.values(lent.Draw(n), xs...)
		row := func(i int) []float64 { return values[i*n:][:n] }
		mean := func(i int) float64 { return stats.Mean(row(i)) * run.Unit() }
		if !num.Finite(mean(0)) {
			return reason.None
		}
		optima = []Optimum{{run.State().X, mean(0)}}
		first, mayMove := 0, len(terms.Question.Limits()) == 0 // A brief search keeps too little margin to limits.
		for i, x := range l.points {
			same := func(o Optimum) bool { return run.Distance(o.X, x) < sameEnd*run.Distance(run.State().X, x) }
			if num.Finite(mean(i+1)) && !slices.ContainsFunc(optima, same) && j.hillBetween(xs[i+1], xs[0]) > 0 {
				optima = append(optima, Optimum{x, mean(i + 1)})
				gain := stats.Of(vec.Minus(row(first), row(i+1)))
				if last := len(optima) - 1; mayMove && j.proves(gain, stats.Mean(row(first))) {
					first, optima[0], optima[last] = i+1, optima[last], optima[0]
				}
			}
		}
		return reason.None
	})
	if len(optima) == 0 || len(optima) == 1 && !l.alone {
		return nil
	}
	slices.SortStableFunc(optima[1:], func(a, b Optimum) int { return cmp.Compare(a.Mean/run.Unit(), b.Mean/run.Unit()) })
	return optima
}
