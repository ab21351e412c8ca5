package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A stencil is a centre and pairs of points on opposite sides of it, all evaluated
// on the same new seeds. Half the difference within a pair, its odd part, tells of
// slope; the pair's mean, its even part, tells of curvature.
type stencil struct {
	// points is the centre, then the two points of each pair.
	points []Point
	seeds  []int64
	// centre holds the centre's value on each seed.
	centre []float64
	// table holds, point by point, the rise over the centre on each seed.
	table []float64
	// rises holds each point's mean rise over the centre, NaN for an unusable point.
	rises []float64
	// pairs lists the first point of each pair whose two points are usable.
	pairs []int
	// dropped lists the unusable points.
	dropped []int
	// oddNoise and evenNoise are the variances of those parts on one seed, measured with so many degrees of freedom.
	oddNoise, evenNoise, freedom float64
	// flat is set if no point's value differs from the centre's on any seed.
	flat bool
	// unbeaten is set if none is below it, and isolated if all points but the centre have the same values.
	unbeaten, isolated bool
}

func (s *stencil) odd(i int) float64  { return (s.rises[i] - s.rises[i+1]) / 2 }
func (s *stencil) even(i int) float64 { return (s.rises[i] + s.rises[i+1]) / 2 }

// centreWeight is the centre's weight among the pairs' means, each of which averages two values.
const centreWeight = 0.5

// measure evaluates the points on n new seeds. It returns nil if the centre is unusable.
func (a *auto) measure(points []Point, n int) *stencil {
	account := &a.state.Calls.Differences
	a.need(n * len(points))
	s := &stencil{points: points, rises: make([]float64, len(points)), flat: true, unbeaten: true, isolated: len(points) > 3}
	var values []float64
	if a.wary() {
		s.seeds, s.centre = a.freshValues(account, points[0].Base, n)
		values = append(slices.Clone(s.centre), a.scouted(account, points[1:], s.seeds)...)
	} else {
		s.seeds = a.draw(n)
		values = a.evaluate(account, points, s.seeds)
		s.centre = slices.Clone(values[:n])
	}
	n = len(s.seeds)
	if countFailed(s.centre) == n {
		return nil
	}
	s.table = values
	for i := 1; i < len(points); i++ {
		if failed := countFailed(s.row(i)) - countFailed(s.centre); countFailed(s.row(i)) < n {
			a.failures.note(n, max(failed, 0))
		}
	}
	for i := 1; i < len(points); i++ {
		row := s.row(i)
		s.rises[i] = a.rise(s.centre, row)
		for k := range row {
			// A stray failure takes the value that the other seeds suggest.
			if row[k] -= s.centre[k]; !finite(row[k]) && finite(s.rises[i]) {
				row[k] = s.rises[i]
			}
			s.flat, s.unbeaten, s.isolated = s.flat && row[k] == 0, s.unbeaten && !(row[k] < 0), s.isolated && row[k] == s.row(1)[k]
		}
	}
	s.dropAbove(math.Inf(1))
	return s
}

func (s *stencil) row(i int) []float64 { return s.table[i*len(s.seeds) : (i+1)*len(s.seeds)] }

// typicalRise is the median over the points of their largest change on any seed.
func (s *stencil) typicalRise() float64 {
	var sizes []float64
	for i := 1; i < len(s.points); i++ {
		if size := maxAbs(s.row(i)); size > 0 && finite(s.rises[i]) {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		return 0
	}
	slices.Sort(sizes)
	return sizes[(len(sizes)-1)/2]
}

// dropAbove sets aside the points that failed, or rose by more than height on every seed.
func (s *stencil) dropAbove(height float64) {
	s.pairs, s.dropped = nil, nil
	for i := 1; i < len(s.points); i++ {
		if !finite(s.rises[i]) || slices.Min(s.row(i)) > height {
			s.rises[i], s.dropped = math.NaN(), append(s.dropped, i)
		}
		if i%2 == 0 && finite(s.odd(i-1)) {
			s.pairs = append(s.pairs, i-1)
		}
	}
	s.measureNoise()
}

// bump is the first point that was set aside, or nil.
func (s *stencil) bump() *bump {
	if len(s.dropped) == 0 {
		return nil
	}
	i := s.dropped[0]
	after := slices.Clone(s.row(i))
	floats.Add(after, s.centre)
	return bumpAt(s.points[i].Append(nil), s.seeds, s.centre, after, 0)
}

// measureNoise takes the variances over seeds.
func (s *stencil) measureNoise() {
	s.oddNoise, s.evenNoise = 0, 0
	s.freedom = float64(len(s.pairs) * (len(s.seeds) - 1))
	if s.freedom == 0 {
		return
	}
	for k := range s.seeds {
		var sum, squares float64
		for _, i := range s.pairs {
			ahead, behind := s.row(i)[k], s.row(i + 1)[k]
			s.oddNoise += square((ahead-behind)/2-s.odd(i)) / s.freedom
			even := (ahead+behind)/2 - s.even(i)
			sum, squares = sum+even, squares+even*even
		}
		s.evenNoise += (squares - sum*sum/(float64(len(s.pairs))+centreWeight)) / s.freedom
	}
}

// signal is the root mean square of the usable rises.
// Whole numbers can cancel exactly, so it is at least a part of their noise.
func (s *stencil) signal() float64 {
	var m moments
	for _, rise := range s.rises[1:] {
		m.add(rise * rise)
	}
	return math.Sqrt(max(m.mean, (s.oddNoise+s.evenNoise)/float64(4*len(s.seeds))))
}

// best is the point with the lowest rise.
func (s *stencil) best() int {
	best := 0
	for i, rise := range s.rises {
		if rise < s.rises[best] {
			best = i
		}
	}
	return best
}
