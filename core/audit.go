package core

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Audits may take auditShare of the calls made so far, and auditAdvance calls more.
	auditShare   = 0.04
	auditAdvance = 24.0
	// auditWidth is the half-length of an audited segment in each coordinate, in units of its size.
	auditWidth = 0.2
	// rippleVariance is the ratio of variances at which wide differences beat tiny ones on smooth paths.
	rippleVariance = 10.0
	// rippleEvidence is the number of segments that must show it.
	rippleEvidence = 2
)

// An audit looks for jumps in sample paths. Tiny differences miss them, so their
// mean is not the slope of the mean.
type audit struct {
	// searches counts the flaws followed up, and cliffs those that were a jump of all seeds at one place.
	searches, cliffs int
	// Of the segments, most seeds leapt on the bumpy ones.
	segments, bumpy int
	// The evidence of ripples: the segments that seemed rippled, and the leaps on them that set a seed apart.
	rippled, ownLeaps int
	// shrink narrows the segments once some have reached into a failing region.
	shrink float64
}

func (d *descent) mayAudit() bool {
	calls := d.state.Calls
	advance := min(auditAdvance, auditShare*float64(d.settings.Budget))
	return float64(calls.Diagnosis) < advance+auditShare*float64(calls.Total()) && d.left() > 4*maxHalvings
}

// auditAround reports whether paths are rough on a random segment through the current point, trying n new seeds.
func (d *descent) auditAround(n int) bool {
	direction := d.randomOffset()
	s := d.newSegment(d.confine(d.x, -1, direction), d.confine(d.x, 1, direction))
	var paths []path
	seeds, height := d.draw(n), math.Inf(1)
	ends := d.sight(s, seeds, 0, 1)
	for k, p := range ends[0] {
		if q := ends[1][k]; finite(flaw(p, q)) {
			paths, height = append(paths, path{seeds[k : k+1], p, q}), min(height, max(p.value, q.value))
		}
	}
	if len(paths) == 0 || height-d.startMean > towering*d.relief() {
		d.audit.shrink = 3*d.audit.shrink + 2
		return false
	}
	return d.ripples(s, paths) || d.left() > 4*maxHalvings && d.bisect(s, d.suspect(s, paths))
}

// ripples reports whether the paths, though smooth, wiggle so that their slopes vary far more than their rises.
func (d *descent) ripples(s segment, paths []path) bool {
	var rises, tangents, flaws moments
	leaps, ownLeaps := 0, 0
	for _, path := range paths {
		rises.add(path.q.value - path.p.value)
		tangents.add((path.p.slope + path.q.slope) / 2)
		flaws.add(flaw(path.p, path.q))
		if leap(path.p, path.q) > d.tolerance(s, path.p, 1) {
			leaps++
		}
		if leap(path.p.minus(paths[0].p), path.q.minus(paths[0].q)) > 2*d.tolerance(s, path.p, 1) {
			ownLeaps++
		}
	}
	a := &d.audit
	if a.segments++; 2*leaps > len(paths) {
		a.bumpy++
	}
	// Flaws that all seeds share belong to the mean.
	if tangents.squares > rippleVariance*rises.squares && rippleVariance*flaws.variance() > square(flaws.mean) {
		a.rippled, a.ownLeaps = a.rippled+1, a.ownLeaps+ownLeaps
	}
	return a.rippled >= rippleEvidence && a.ownLeaps > 1 && a.seemsRippled()
}

func (a *audit) seemsRippled() bool { return 3*a.rippled > a.segments }

// suspect is the path that leaps farthest, or failing that has the most unusual
// flaw. If the usual flaw would hide a jump, the usual path is taken from it.
func (d *descent) suspect(s segment, paths []path) path {
	slices.SortFunc(paths, func(a, b path) int { return cmp.Compare(flaw(a.p, a.q), flaw(b.p, b.q)) })
	usual := paths[len(paths)/2]
	oddness := func(a path) float64 { return math.Abs(flaw(a.p, a.q) - flaw(usual.p, usual.q)) }
	worst := slices.MaxFunc(paths, func(a, b path) int {
		return cmp.Compare(10*leap(a.p, a.q)+oddness(a), 10*leap(b.p, b.q)+oddness(b))
	})
	if odd := oddness(worst); odd > 2*d.tolerance(s, worst.p, 1) && odd < math.Abs(flaw(usual.p, usual.q)) {
		return path{[]int64{worst.seeds[0], usual.seeds[0]}, worst.p.minus(usual.p), worst.q.minus(usual.q)}
	}
	return worst
}

// auditStep reports whether one seed's path jumps between two points.
func (d *descent) auditStep(from, to []float64, seed int64) bool {
	s, seeds := d.newSegment(from, to), []int64{seed}
	ends := d.sight(s, seeds, 0, 1)
	return d.bisect(s, path{seeds, ends[0][0], ends[1][0]})
}

// relief is the size of the changes in value that the search has met.
func (d *descent) relief() float64 {
	here := momentsOf(d.here.values)
	return math.Abs(d.startMean-here.mean) + math.Sqrt(here.variance()) + math.Abs(here.mean)
}

// auditSeeds is the size of the audit that goes with the gradients of so many seeds.
func (d *descent) auditSeeds(gradients int) int {
	return min(max(int(auditShare*float64(gradients*(len(d.x)+1))/4), 2), maxWorking, d.left()/8)
}

// randomOffset moves every variable by about auditWidth of its size.
func (d *descent) randomOffset() []float64 {
	offset := make([]float64, len(d.x))
	for j := range offset {
		offset[j] = auditWidth / (1 + d.audit.shrink) * d.size(j) * math.Copysign(0.5+d.random.Float64(), d.random.Float64()-0.5)
	}
	return offset
}
