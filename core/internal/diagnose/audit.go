package diagnose

import (
	"cmp"
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
)

const (
	// AuditShare of the calls made so far may go to audits, and auditAdvance calls more.
	AuditShare   = 0.04
	auditAdvance = 24.0
	// AuditCalls is about the most that one audit costs.
	AuditCalls = 4 * bisectionCalls
	// segmentCalls gives one seed's value and slope at both ends of a segment.
	segmentCalls = 4
	// maxAuditSeeds bounds an audit's memory.
	maxAuditSeeds = driver.MaxSamples / 4
	// AuditWidth is the half-length of an audited segment in each coordinate, in units of its size.
	AuditWidth = 0.2
	// OutlierRatio is the multiple of the usual rise from which a point is no part of the local picture.
	OutlierRatio = 12.0
)

// An AuditLog is the evidence that audits have gathered.
type AuditLog struct {
	// Segments counts those audited.
	Segments int
	// Suspected is set once a line search has run into what may be a jump.
	Suspected bool
	// Most seeds leapt on the bumpy ones.
	bumpy int
	// bisections counts the residuals followed up, and cliffs those that were a jump of all seeds at one place.
	bisections, cliffs int
	// shrink narrows the segments once some have reached into a failing region.
	shrink float64
}

// Bumpy reports whether most segments were neither convex nor concave.
func (l *AuditLog) Bumpy() bool { return 2*l.bumpy > l.Segments }

// MayJump reports whether there has been any sign of a jump.
func (l *AuditLog) MayJump() bool { return l.cliffs > 0 || l.Suspected }

// MetObstacle reports whether a segment has ended in a failure or a penalty.
func (l *AuditLog) MetObstacle() bool { return l.shrink > 0 }

// An Auditor looks for jumps in sample paths near X, where some seeds have these Values.
// Tiny differences miss jumps, so their mean is not the slope of the mean.
type Auditor struct {
	Run       *driver.Run
	Paths     *Paths
	Log       *AuditLog
	X, Values []float64
}

// Affordable reports whether audits are within their share of the calls.
func (a Auditor) Affordable() bool {
	calls := a.Run.Calls()
	advance := min(auditAdvance, AuditShare*float64(a.Run.Budget()))
	return float64(calls[driver.Diagnosis]) < advance+AuditShare*float64(calls.Total()) && a.Run.Left() > bisectionCalls
}

// GoesWith reports whether an audit should go with the gradients of so many seeds. After the first, one that would
// leave most of a round idle waits for a larger batch.
func (a Auditor) GoesWith(gradients int) bool {
	return a.Run.Left() > AuditCalls && (a.Log.Segments == 0 || 2*segmentCalls*a.ownShare(gradients) >= a.Run.Width())
}

func (a Auditor) ownShare(gradients int) int {
	return max(int(AuditShare*float64(gradients*(len(a.X)+1))/segmentCalls), 2)
}

// SeedsFor is the size of the audit that goes with the gradients of so many seeds.
func (a Auditor) SeedsFor(gradients int) int {
	return min(a.Run.Fill(a.ownShare(gradients), segmentCalls), maxAuditSeeds, a.Run.Left()/(2*segmentCalls))
}

// RandomOffset moves every variable by about AuditWidth of its size.
func (a Auditor) RandomOffset() []float64 {
	offset, random := make([]float64, len(a.X)), a.Run.Random
	for j := range offset {
		offset[j] = AuditWidth / (1 + a.Log.shrink) * a.Run.Size(j) * math.Copysign(0.5+random.Float64(), random.Float64()-0.5)
	}
	return offset
}

func (a Auditor) randomSegment() segment {
	direction := a.RandomOffset()
	return a.newSegment(a.Run.Region.Project(a.X, -1, direction), a.Run.Region.Project(a.X, 1, direction))
}

// RoughNearby reports whether paths jump on a random segment through X, trying n new seeds.
func (a Auditor) RoughNearby(n int) bool {
	s := a.randomSegment()
	var paths []path
	seeds, height := a.Run.Draw(n), math.Inf(1)
	ends := a.tangents(s, seeds, 0, 1)
	for k, p := range ends[0] {
		if q := ends[1][k]; num.Finite(residual(p, q)) {
			paths, height = append(paths, path{seeds[k], p, q}), min(height, max(p.value, q.value))
		}
	}
	if len(paths) == 0 || height-a.Paths.FirstValue > OutlierRatio*a.Paths.Range(a.Values) {
		a.Log.shrink = 3*a.Log.shrink + 2
		return false
	}
	a.note(s, paths)
	return a.Run.Left() > bisectionCalls && a.bisect(s, suspect(paths))
}

// JumpsBetween reports whether one seed's path jumps between two points.
func (a Auditor) JumpsBetween(from, to []float64, seed int64) bool {
	s := a.newSegment(from, to)
	ends := a.tangents(s, []int64{seed}, 0, 1)
	return a.bisect(s, path{seed, ends[0][0], ends[1][0]})
}

// note counts a segment, and whether most of its paths leap.
func (a Auditor) note(s segment, paths []path) {
	leaps := 0
	for _, path := range paths {
		if leap(path.p, path.q) > a.tolerance(s, path.p, 1) {
			leaps++
		}
	}
	if a.Log.Segments++; 2*leaps > len(paths) {
		a.Log.bumpy++
	}
}

// suspect is the path that leaps farthest, or failing that has the most unusual residual.
func suspect(paths []path) path {
	slices.SortFunc(paths, func(u, v path) int { return cmp.Compare(residual(u.p, u.q), residual(v.p, v.q)) })
	usual := paths[len(paths)/2]
	oddness := func(u path) float64 {
		return 10*leap(u.p, u.q) + math.Abs(residual(u.p, u.q)-residual(usual.p, usual.q))
	}
	return slices.MaxFunc(paths, func(u, v path) int { return cmp.Compare(oddness(u), oddness(v)) })
}
