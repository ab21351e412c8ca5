package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// narrowest is the width, in the variables' sizes, at which wide differences have nothing left to show.
	narrowest = 1e-9
	// widest is the most that a variable is moved on average, in its size, while there is any signal.
	widest = 0.5
	// maxLicence is how much wider the search for a first signal may go.
	maxLicence = 1e6
	// A search that finds nothing but noise widens its limits after patientRounds.
	patientRounds = 15
	// One whose seeds make no difference ends after alikeRounds without progress.
	alikeRounds = 300
	// isolatedRetreat narrows a stencil whose points all lie on a plateau around the centre.
	isolatedRetreat = 0.4
	// boundApproach is the share of the way to a bound that a stencil may go. Many simulators blow up on their bounds.
	boundApproach = 0.8
	// travelRatio is how far the gain in sight must exceed what noise alone would show for the search to be under way.
	travelRatio = 3.0
	// seedsShare is the share of the calls spent nearby that each new stencil adds, once the search has arrived.
	seedsShare = 0.12
	// towering is the ratio to a stencil's typical rise from which a point is no part of the local picture.
	towering = 12.0
)

// wide holds what the two searches on rough paths share. Both take differences
// so wide that jumps and noise average into a slope, each time on new seeds.
type wide struct {
	*auto
	seeds, rounds int
	// licence multiplies the limits on the widths while the output seems flat.
	licence float64
	flats   int
	// typical is the size of the last stencils' rises.
	typical float64
	// previous is the last centre that proved usable, with its mean, and spread the variance of a value there.
	previous        []float64
	level           float64
	spread, spreadN float64
	// alike counts the stencils in a row, since the search arrived, on which seeds made no difference.
	alike int
	jumps jumpRate
	// lastMove is the last that seemed sure, in widths, under lastNoise. fewest is the seeds that such moves have proved to need.
	lastMove          []float64
	lastNoise, fewest float64
}

func newWide(a *auto) wide {
	w := wide{auto: a, seeds: max(2, a.settings.Samples), licence: 1, previous: a.x, level: math.Inf(1)}
	if a.findings.texture == jumpingPaths {
		w.jumps = jumpRate{square(a.jump / 2), jumpRarity * meanOf(a.widths)}
	}
	return w
}

// widthLimit is the most that variable j is moved on average.
func (w *wide) widthLimit(j int) float64 {
	return min(widest*w.licence*w.size(j), (w.box.upper[j]-w.box.lower[j])/2)
}

// leastWidth is the narrowest that the widths may be, in the variables' sizes, during a gradual search.
func (w *wide) leastWidth() float64 {
	const narrowing = 0.02
	if w.gradual == 0 {
		return 0
	}
	return firstWidth * math.Pow(narrowing, 1-float64(w.left())/float64(w.gradual))
}

// approach keeps coordinate j of a stencil's point short of the bounds, unless it is looking for any signal at all.
func (w *wide) approach(j int, v float64) float64 {
	if w.flats > 0 && w.flats%4 == 1 {
		return w.box.clip(j, v)
	}
	here := w.x[j]
	return min(max(v, here+boundApproach*(w.box.lower[j]-here)), here+boundApproach*(w.box.upper[j]-here))
}

// sample measures a stencil around the current point, which the points start with.
// If that proves unusable or far worse than the last, it goes back there and returns nil.
func (w *wide) sample(points []Point) *stencil {
	w.rounds++
	s := w.measure(points, max(1, min(w.seeds, w.left()/len(points), maxRequest/len(points))))
	if s == nil || w.relapsed(momentsOf(s.centre)) {
		if slices.Equal(w.x, w.previous) {
			stop(endSeedsFail)
		}
		w.moveTo(w.previous, w.level)
		return nil
	}
	centre := momentsOf(s.centre)
	w.previous, w.level = w.x, centre.mean
	w.spread, w.spreadN = 0.8*w.spread+centre.squares, 0.8*w.spreadN+float64(centre.n-1)
	if w.alike++; s.oddNoise+s.evenNoise > square(roundoff*s.typicalRise()) {
		w.alike = 0
	}
	if len(s.seeds) == 1 && w.alike <= 3 {
		w.alike--
	}
	if w.spreadN > 4 && w.startMean-centre.mean > 3*math.Sqrt(w.spread/w.spreadN) {
		w.trustProgress()
	}
	if !s.flat {
		w.flats, w.findings.flat = 0, false
		w.typical = max(s.typicalRise(), w.typical/2)
		s.dropAbove(towering * w.typical)
	}
	return s
}

// relapsed reports whether a new centre is worse than the last by more than any noise explains.
func (w *wide) relapsed(centre moments) bool {
	const sure = 30
	return !slices.Equal(w.x, w.previous) && w.spreadN > 2 && centre.mean-w.level > sure*(math.Sqrt(w.spread/w.spreadN)+w.typical) &&
		centre.mean-w.level > centre.stdError()*1.2
}

// scan takes note of a flat stencil, and returns the factor on the widths of the
// first of a run of them to try next. The live region may be far, or near and
// small, so it goes outwards and inwards by turns, with many points and few seeds.
func (w *wide) scan() float64 {
	const outwards, inwards, nearby, flatsPerSeed = 20, 5, 3, 100
	w.flats++
	w.seeds = 1 + w.flats/flatsPerSeed
	w.findings.settled, w.findings.loss, w.findings.flat = true, 0, w.typical == 0
	turn := float64(w.flats+1) / 2
	var doublings float64
	switch {
	case w.flats%2 == 0:
		doublings = -math.Mod(turn, inwards)
	case turn <= outwards:
		doublings = turn
	default:
		doublings = (nearby+1)*w.random.Float64() - 1
	}
	w.licence = max(math.Exp2(doublings), 1)
	return math.Exp2(doublings)
}

// report records whether a larger budget would pay. Nothing is in sight where no
// point of the stencil beat the centre on any seed.
func (w *wide) report(s *stencil, travelling bool, loss float64) {
	w.findings.settled, w.findings.loss = !travelling, loss
	if s.unbeaten && w.spread == 0 {
		w.findings.settled, w.findings.loss = true, 0
	}
}

// chooseSeeds sets the next sample size: small while the way is clear, then a fixed share of the calls spent nearby.
func (w *wide) chooseSeeds(travelling, obvious bool, calls float64) {
	const fewestStencils = 8
	size := 2*len(w.x) + 1
	if travelling {
		w.alike = min(w.alike, 4)
	}
	if w.alike > alikeRounds {
		stop(endExhausted)
	}
	if w.findings.blind && w.rounds > patientRounds {
		w.licence = min(1.3*w.licence, maxLicence)
	}
	switch {
	case w.alike > 2 && w.jumps.exposure == 0:
		w.seeds = 1 + w.rounds%8/7
	case !travelling:
		w.seeds = max(2, int(math.Ceil(seedsShare*calls/float64(size))))
	case obvious && w.rounds%4 != 0:
		w.seeds = max(1, w.seeds/2)
	default:
		w.seeds = max(2, w.seeds)
	}
	w.seeds = min(max(w.seeds, int(w.fewest)), max(2, w.settings.Budget/size/fewestStencils))
	if w.rounds%4 == 0 {
		w.recheckCuts()
	}
}

// track takes note of a move to x that seemed sure under this noise. If it turns back on the last, and
// one of the two saw next to no noise, the seeds were too few: most of them agree, and a rare one does not.
func (w *wide) track(x []float64, noise float64) {
	const turningBack, quiet, afterTurn, afterOnward = -0.5, 0.02, 2, 0.9
	hidden := min(noise, w.lastNoise) <= quiet*max(noise, w.lastNoise)
	move := floats.DivTo(make([]float64, len(x)), minus(x, w.x), w.widths)
	if norm(move) == 0 {
		return
	}
	if w.lastMove != nil && w.alike < 4 && hidden && dot(move, w.lastMove) < turningBack*norm(move)*norm(w.lastMove) {
		w.fewest = min(afterTurn*max(w.fewest, 1), maxSamples)
	} else {
		w.fewest *= afterOnward
	}
	w.lastMove, w.lastNoise = move, noise
}
