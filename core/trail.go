package core

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// maxVisits is the number of visits that a trail keeps apart; older ones merge.
	maxVisits = 32
	// recentVisits say where the search now is.
	recentVisits = 6
)

// A visit is the mean gradient and value of so many seeds at a point.
type visit struct {
	x, slope     []float64
	value, seeds float64
}

func newVisit(d int) visit { return visit{x: make([]float64, d), slope: make([]float64, d)} }

// absorb averages another visit in, as if it had so many seeds.
func (v *visit) absorb(other visit, seeds float64) {
	v.seeds += seeds
	v.value += seeds / v.seeds * (other.value - v.value)
	floats.AddScaled(v.x, seeds/v.seeds, minus(other.x, v.x))
	floats.AddScaled(v.slope, seeds/v.seeds, minus(other.slope, v.slope))
}

// A trail is the batches of an averaging.
type trail struct {
	visits []visit
	// centre is their average. Remote ones count for little, since the mean's gradient is linear only nearby.
	centre visit
	// seeds is their total.
	seeds float64
}

// add keeps v, and may change its vectors later.
func (t *trail) add(v visit, b *bends) {
	t.seeds += v.seeds
	if t.visits = append(t.visits, v); len(t.visits) > maxVisits {
		t.visits[1].absorb(t.visits[0], t.visits[0].seeds)
		t.visits = t.visits[1:]
	}
	recent := newVisit(len(v.x))
	for _, old := range t.visits[max(len(t.visits)-recentVisits, 0):] {
		recent.absorb(old, old.seeds)
	}
	t.centre = newVisit(len(v.x))
	for _, old := range t.visits {
		remoteness := square(b.inProbes(minus(old.x, recent.x))) / float64(len(v.x))
		t.centre.absorb(old, old.seeds*max(1/square(1+remoteness), epsilon))
	}
}

// nearShare is the share of the seeds that count.
func (t *trail) nearShare() float64 { return t.centre.seeds / t.seeds }

// surrounds reports whether each variable has been visited on both sides of x.
func (t *trail) surrounds(x []float64) bool {
	for j, v := range x {
		below := slices.ContainsFunc(t.visits, func(old visit) bool { return old.x[j] <= v })
		if !below || !slices.ContainsFunc(t.visits, func(old visit) bool { return old.x[j] >= v }) {
			return false
		}
	}
	return true
}
