package core

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

const (
	// hessianStep is about ∛epsilon, which balances the errors of one-sided second differences.
	hessianStep = 0x1p-16
	// A descent measures at most maxHessians, each for at most hessianShare of the calls that are left.
	maxHessians  = 4
	hessianShare = 0.25
	// One seed's curvature stands for all while the pool's drift is under alikeDrift of its spread.
	alikeDrift = 0.1
)

// refine measures what BFGS on forward differences gets wrong where the curvature is very uneven.
func (d *descent) refine() {
	d.refined = true
	d.refinements++
	d.measureBias()
	d.measureHessian()
}

func (d *descent) curvesAlike() bool { return d.pool.drift < alikeDrift*d.pool.spread }

// refinementPays reports whether a first one costs less than a batch of so many seeds, whose precision it may decide.
func (d *descent) refinementPays(batch int) bool {
	return d.refinements == 0 && d.curvesAlike() && batch > len(d.x)/2+agreeingSeeds
}

// measureBias differences backwards too. The gap between the two slopes gives the curvature, and so the error of either.
func (d *descent) measureBias() {
	n := min(len(d.here.rows), agreeingSeeds)
	back := d.newGradient(d.x, func(j int) float64 { return d.x[j] - d.here.probes[j].Value })
	d.addKnown(back, d.here.seeds[:n], d.here.values[:n])
	for j, probe := range back.probes {
		var gap moments
		for k, row := range back.rows {
			gap.add((d.here.rows[k][j] - row[j]) / (d.here.probes[j].Value - probe.Value))
		}
		d.bias[j] = gap.mean
	}
}

// measureHessian replaces BFGS's matrix by second differences on one seed, if that is affordable.
// BFGS presumes the curvature of its first steps in all the directions that it has not
// tried. After a stiff penalty that is so much that steps along the penalty's edge gain nothing.
func (d *descent) measureHessian() {
	dense, ok := d.curvature.(*denseBFGS)
	n := len(d.x)
	if !ok || n == 1 || d.grain > 0 || len(d.walls.cuts) > 0 || d.refinements > maxHessians ||
		float64(n*(n+3)/2) > hessianShare*float64(d.left()) {
		return
	}
	h, single := make([]float64, n), make([]Point, n)
	for j, v := range d.x {
		h[j] = (d.box.inward(j, v, 2*hessianStep*max(math.Abs(v), d.size(j)/4)) - v) / 2
		single[j] = Point{d.x, true, j, v + h[j]}
	}
	points := single
	for i, first := range single {
		base := first.Append(nil)
		for j := range i + 1 {
			points = append(points, Point{base, true, j, d.box.clip(j, base[j]+h[j])})
		}
	}
	values := d.evaluate(&d.state.Calls.Differences, points, d.here.seeds[:1])
	hessian, next := mat.NewSymDense(n, nil), n
	for i := range n {
		for j := range i + 1 {
			hessian.SetSym(i, j, (values[next]-values[i]-values[j]+d.here.values[0])/(h[i]*h[j]))
			next++
		}
	}
	s, rounding := spectrumOf(hessian), 2*d.resolution()/square(maxAbs(h))
	if !allFinite(hessian.RawSymmetric().Data) || !(maxAbs(s.values) > 4*float64(n)*rounding) {
		return // A straight path has nothing to teach.
	}
	dense.hessian = s.mapped(func(v float64) float64 { return max(math.Abs(v), rounding) })
	d.radius = max(d.radius, auditWidth)
}
