package diagnose

import (
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
)

// HidesEffects reports whether a variable without any slope on a seed still matters, as it does if the simulator rounds it.
func HidesEffects(run *driver.Run, g *gradient.Estimate) bool {
	var probes []driver.Point
	for j, slope := range g.Mean() {
		if slope == 0 {
			probes = append(probes, driver.Probe(g.X, j, run.Region.Inward(j, g.X[j], scaleProbe*run.Size(j))))
		}
	}
	if len(probes) == 0 || len(g.Seeds) == 0 || run.Left() < 4*len(probes) || !run.Uses(mechanism.HiddenEffects) {
		return false
	}
	return slices.ContainsFunc(run.Evaluate(driver.Diagnosis, probes, g.Seeds[:1]), func(v float64) bool {
		return math.Abs(v-g.Values[0]) > num.Roundoff*math.Abs(v)
	})
}
