package discrete

import (
	"slices"

	"asqn/core/internal/gauge"
	"asqn/core/internal/lattice"
	"asqn/core/internal/neighbourhood"
	"asqn/core/internal/quantity"
	"asqn/core/internal/race"
	"asqn/core/internal/rounded"
)

// A local search moves some axes of a point by stencils and by races.
type local struct {
	*solver
	// u is its point, which began at origin. trail holds the last few that races have left.
	u, origin []float64
	trail     [][]float64
	axes      []int
	// descent moves those of the axes that are not switches, and is nil if all are. radii are those that it began with.
	descent *rounded.Descent
	radii   []float64
	// ahead is the descent's own point while that has yet to be shown to meet the limits, and else nil.
	ahead []float64
	// prices are those of the limits that its continuous axes hold, or nil.
	prices []float64
	// levels is the latest forecast of the limits at u, or nil.
	levels []race.Level
	// doubted has those of the points that led and seemed unsafe, since the descent last worked.
	doubted map[string][]race.Level

	// around is the point's neighbourhood, if that has been listed. kept are further challengers.
	around *neighbourhood.Neighbourhood
	kept   []race.Entrant
	// lastRaced led the last heat, which had these challengers and standings. decided is set if that left nothing to try here.
	lastRaced   []float64
	challengers []race.Entrant
	standings   race.Standings
	decided     bool
	// misfits has each guide's ratio of an interaction's variance to an effect's.
	misfits []float64
	// left gives the calls that the run had made when a race last left each point.
	left map[string]int
	// random is set if it began at a random point. The model of the moves would only lead it back to the main one.
	random bool
	// spent counts its calls.
	spent int
}

func (s *solver) newLocal(u []float64, axes []int, radii []float64, seeds int) *local {
	l := &local{solver: s, u: u, origin: u, axes: axes, radii: radii, left: map[string]int{}}
	l.misfits = neighbourhood.FirstMisfits(len(s.archive.Guides))
	l.restart(seeds)
	return l
}

// restart begins a new descent, since the old one's stencils say nothing of the point.
func (l *local) restart(seeds int) {
	amounts := l.amounts(l.axes)
	if l.prices, l.ahead = nil, nil; len(amounts) > 0 {
		l.descent = rounded.New(l.archive, l.u, amounts, l.radii, max(seeds, 2))
	}
}

// radiiAtLeast are the current ones, or a share of the first ones if that is more.
func (l *local) radiiAtLeast(share float64) []float64 {
	radii := slices.Clone(l.radii)
	if l.descent != nil {
		copy(radii, l.descent.Radii)
	}
	for _, j := range l.solver.axes {
		radii[j] = max(radii[j], share*gauge.FirstRadius(&l.lattice.Axes[j], l.u[j]))
	}
	return radii
}

func (l *local) model() *rounded.Model {
	if l.descent == nil || l.descent.Model == nil || !l.descent.Model.Covers(l.u) {
		return nil
	}
	return l.descent.Model
}

func (l *local) isMixed() bool {
	return slices.ContainsFunc(l.axes, func(j int) bool { return !l.lattice.Axes[j].Discrete() })
}

func (l *local) isTravelling() bool { return l.descent != nil && l.descent.Travelling }

// wantsRound reports whether another stencil could show anything.
func (l *local) wantsRound() bool {
	if l.descent == nil {
		return false
	}
	if l.descent.Narrowed() {
		// The products of its axes may still show a valley, which no neighbour lies in.
		return l.archive.Noisy && !l.decided && l.descent.SeesValleys() && l == l.main
	}
	return l.isMixed() || !l.decided || l.isTravelling()
}

// isWide reports whether stencils are a better use of calls than races are.
func (l *local) isWide() bool {
	return l.wantsRound() &&
		(l.isMixed() || l.descent.Fine() || l.descent.HasRandomLimit() || l.standings.Contenders > l.descent.Size())
}

func (l *local) isSolved() bool { return l.decided && !l.wantsRound() }

func (l *local) entrant() race.Entrant {
	return race.Entrant{U: l.u, Prices: l.prices, Levels: l.levels}
}

// round takes a step of the descent within so many calls, and reports whether it could.
func (l *local) round(calls int) (done bool) {
	l.descend(func() { done = l.descent.Round(calls) })
	return done
}

// descend lets the descent work, and follows it. A point that is known to meet the limits
// stays while the descent is near, and gives way only to one that the race finds safe too.
func (l *local) descend(work func()) {
	before := l.Run.Spent()
	if l.descent.U = l.u; l.ahead != nil {
		l.descent.U = l.ahead
	}
	work()
	l.spent, l.ahead, l.doubted = l.spent+l.Run.Spent()-before, nil, nil
	switch u := l.descent.U; {
	case slices.Equal(u, l.u):
	case len(l.archive.Goals) > 1 && !l.isMixed() && l.isSafe(l.entrant()) && l.model() != nil && !l.isTravelling():
		l.ahead, l.decided = u, false
	default:
		// The model has judged them, unless it comes down to single steps or to the limits' levels.
		if len(l.archive.Goals) > 1 && l.isSafe(l.entrant()) || l.descent.Narrowed() {
			l.keep(l.entrant())
		} else if len(l.archive.Goals) == 1 {
			l.kept = slices.DeleteFunc(l.kept, func(e race.Entrant) bool { return !l.switches(e.U, u) })
		}
		l.u, l.levels, l.decided = u, nil, false
	}
	if l.around, l.prices = nil, nil; l.model() != nil {
		_, l.prices = l.model().Adjust(l.u)
	}
}

func (l *local) neighbourhood() *neighbourhood.Neighbourhood {
	if l.around == nil {
		l.around = neighbourhood.New(l.archive, l.entrant(), l.axes, l.widths(), l.model())
	}
	return l.around
}

// isSafe reports whether an entrant meets the limits that have no price, with the user's confidence.
func (s *solver) isSafe(e race.Entrant) bool {
	for i := 1; i < len(s.archive.Goals); i++ {
		if _, verdict := s.race.Level(e, i); verdict != quantity.Met && !e.Priced(i) {
			return false
		}
	}
	return true
}

// differs reports whether two points differ in a discrete axis.
func (s *solver) differs(u, v []float64) bool {
	return slices.ContainsFunc(s.axes, func(j int) bool { return u[j] != v[j] && s.lattice.Axes[j].Discrete() })
}

// discreteKey is equal for points that differ only in continuous axes.
func (s *solver) discreteKey(u []float64) string {
	u = slices.Clone(u)
	for j := range u {
		if !s.lattice.Axes[j].Discrete() {
			u[j] = 0
		}
	}
	return lattice.Key(u)
}

// switches reports whether two points differ in a switch.
func (s *solver) switches(u, v []float64) bool {
	return slices.ContainsFunc(s.axes, func(j int) bool { return u[j] != v[j] && s.lattice.Axes[j].Switch() })
}

func (l *local) keep(e race.Entrant) {
	l.kept = append([]race.Entrant{e}, l.kept[:min(len(l.kept), keptChallengers)]...)
}

// heat races the point against its neighbours and some others. If one should lead now, it returns that.
func (l *local) heat(others []race.Entrant, terms race.Terms) (next race.Entrant, moved bool) {
	before := l.Run.Spent()
	if l.race.Seeds(l.u) == 0 && terms.Most > 2 {
		l.race.Enter(l.u, min(2, terms.Most/len(l.axes)+1))
	}
	n := l.neighbourhood()
	terms.Calls, terms.Most = max(terms.Calls, len(n.Moves)+4, l.Run.Parallel()), terms.Most-(l.Run.Spent()-before)
	fitted := n.Fit(l.race, l.misfits)
	challengers := l.entrants(fitted, others, terms.Thorough)
	l.levels = fitted.Closely(l.entrant()).Levels
	// The standings refer to the challengers, so a race that is cut short must change neither.
	l.standings, l.challengers = l.race.Run(l.entrant(), challengers, terms), challengers
	l.spent, l.lastRaced = l.spent+l.Run.Spent()-before, l.u
	// New seeds may lead the model to new proposals, so the last heat is one that needs none.
	l.decided, l.kept = l.standings.Decided && l.Run.Spent() == before, nil
	for _, i := range l.standings.Open[:min(len(l.standings.Open), keptChallengers)] {
		l.kept = append(l.kept, l.challengers[i])
	}
	if l.standings.Next < 0 {
		return next, false
	}
	next = l.challengers[l.standings.Next]
	if at, found := l.left[lattice.Key(l.u)]; found && at == l.Run.Spent() {
		// The lead has gone round in a circle, which only more seeds can break.
		l.race.Enter(l.u, min(2*l.race.Seeds(l.u), l.race.Seeds(l.u)+terms.Most))
		return next, false
	}
	if l.left[lattice.Key(l.u)] = l.Run.Spent(); !l.standings.Safe && l.model() != nil {
		if l.doubted == nil {
			l.doubted = map[string][]race.Level{}
		}
		l.doubted[l.discreteKey(l.u)] = l.levels
	}
	return next, true
}

// moveTo makes a race's winner the point.
func (l *local) moveTo(next race.Entrant) {
	const trailLength = 3
	from := l.u
	l.keep(l.entrant())
	l.trail = append([][]float64{from}, l.trail[:min(len(l.trail), trailLength-1)]...)
	l.u, l.prices, l.levels, l.around = next.U, next.Prices, next.Levels, nil
	l.decided, l.standings = false, race.Standings{Contenders: l.standings.Contenders}
	if m := l.model(); m == nil || l.ahead != nil && m.Rises(l.u)[0] <= m.Rises(l.ahead)[0] {
		l.ahead = nil
	}
	if l.descent == nil {
		return
	}
	unseen := slices.ContainsFunc(l.solver.axes, func(j int) bool { return from[j] != l.u[j] && !l.descent.Moves(j) })
	switch {
	case l.switches(from, l.u):
		l.radii = l.radiiAtLeast(switchRadius)
	case unseen || l.model() == nil || l.isMixed() && l.descent.Narrowed():
		l.radii = l.radiiAtLeast(stepRadius)
	default:
		return
	}
	l.restart(2)
}

// entrants lists the challengers, each once, with what the model of the moves expects of them.
func (l *local) entrants(fitted *neighbourhood.Effects, others []race.Entrant, thorough bool) []race.Entrant {
	n, seen := l.neighbourhood(), map[string]bool{l.discreteKey(l.u): true}
	// A point that may break a limit gives way to any that does not.
	nearOnly := n.Model != nil && !l.decided && !l.isSafe(fitted.Closely(l.entrant()))
	var challengers []race.Entrant
	add := func(e race.Entrant, guess func(race.Entrant) race.Entrant) {
		if key := l.discreteKey(e.U); e.U != nil && !seen[key] && l.reaches(e.U, thorough) && (!nearOnly || n.IsRetreat(e.U)) {
			if e = guess(e); l.doubted[key] != nil {
				e.Levels = l.doubted[key]
			}
			seen[key], challengers = true, append(challengers, e)
		}
	}
	addPoints := func(guess func(race.Entrant) race.Entrant, points ...[]float64) {
		for _, u := range points {
			add(race.Entrant{U: u, Prices: n.PricesAt(u)}, guess)
		}
	}
	// These have had their other axes adjusted, so they stand for their switches before the neighbours do.
	for _, e := range slices.Concat(others, l.kept) {
		if l.isMixed() && l.switches(e.U, l.u) {
			add(e, fitted.Guess)
		}
	}
	for _, e := range others {
		add(e, fitted.Guess)
	}
	if n.Model != nil && len(l.archive.Goals) > 1 {
		addPoints(fitted.Closely, l.ahead, n.Model.Centre(), n.Cautious, n.Retreat)
	}
	addPoints(fitted.Guess, n.Points...)
	for _, e := range l.kept {
		if e.Prices != nil && !l.switches(e.U, l.u) {
			e.Prices = n.PricesAt(e.U)
		}
		add(e, fitted.Guess)
	}
	if thorough {
		addPoints(fitted.Guess, l.all...)
		addPoints(fitted.Guess, l.start)
	}
	addPoints(fitted.Guess, l.patternMove())
	if !l.random || thorough {
		addPoints(fitted.Guess, fitted.Propose(func(u []float64) bool { return seen[l.discreteKey(u)] })...)
	}
	return challengers
}

// reaches reports whether the search may go to a point. The main one may go anywhere.
func (l *local) reaches(u []float64, anywhere bool) bool {
	return anywhere || !slices.ContainsFunc(l.solver.axes, func(j int) bool { return u[j] != l.u[j] && !slices.Contains(l.axes, j) })
}

// patternMove repeats the last few moves (Hooke and Jeeves, 1961), or is nil.
func (l *local) patternMove() []float64 {
	if len(l.trail) < 2 {
		return nil
	}
	u, widths := slices.Clone(l.u), l.widths()
	for _, j := range l.axes {
		if !l.lattice.Axes[j].Switch() {
			u[j] += u[j] - l.trail[len(l.trail)-1][j]
		}
	}
	return l.lattice.Round(u, widths)
}

// widths say how far each axis may go to make up for another's move.
func (l *local) widths() []float64 {
	widths, radii := make([]float64, len(l.u)), l.radiiAtLeast(stepRadius)
	for _, j := range l.axes {
		widths[j] = radii[j]
	}
	return widths
}
