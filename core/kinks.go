package core

import (
	"math"
	"slices"
)

const (
	// Averaging takes over from a pool of at least averagingPool seeds whose working share is at least averagingShare.
	averagingPool  = 16.0
	averagingShare = 0.25
	// Paths are kinked above a ratio of kinkedFlaw in their kinkSigns.
	kinkedFlaw = 0.05
	// A valley is narrow if the Hessian, scaled to a unit diagonal, has an eigenvalue under narrowValley.
	narrowValley = 0.1
)

// shouldAverage reports whether the seeds differ so much in curvature that an averaging will do better.
func (d *descent) shouldAverage() bool {
	p := &d.pool
	enough := min(averagingPool, max(float64(d.settings.Budget/(len(d.x)+1))/10, 2))
	return p.size >= enough && !d.inSmoothValley() && p.workingShare() >= averagingShare && !d.wary() &&
		float64(d.left()) > 2*p.size*float64(len(d.x)+1)
}

// inSmoothValley reports whether BFGS has learnt, on paths without kinks, a
// coupling of the variables too strong to do without.
func (d *descent) inSmoothValley() bool {
	dense, ok := d.curvature.(*denseBFGS)
	return ok && dense.hessian != nil && !d.pool.straight && d.kinks.flaw < kinkedFlaw*d.kinks.bend &&
		slices.Min(spectrumOf(correlations(dense.hessian)).values) < narrowValley
}

// kinkSigns compares, over the last few steps, what no parabola explains in
// the seeds' rises with their change in slope.
// The ratio is near 0 on smooth paths, and about a quarter where a step crosses one kink.
type kinkSigns struct{ flaw, bend float64 }

func (k *kinkSigns) add(from, to *gradient, s []float64) {
	var flaws, bends moments
	for i, row := range from.rows {
		first, last := dot(row, s), dot(to.rows[i], s)
		flaws.add(math.Abs(to.values[i] - from.values[i] - (first+last)/2))
		bends.add(math.Abs(last - first))
	}
	if bends.mean > 0 {
		k.flaw, k.bend = 0.7*k.flaw+flaws.mean/bends.mean, 0.7*k.bend+1
	}
}
