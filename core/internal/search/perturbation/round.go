package perturbation

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

const (
	// A round takes a sweepParts-th of a sweep's directions, from fewestDirections to mostDirections.
	// Fewer move the iterate sooner, and waste more calls on their centre.
	sweepParts, fewestDirections, mostDirections = 8, 8, 32
	// Directions are taken to one side only while the variance of the pairs' rises is under oneSided of the
	// differences' mean square (Plackett and Burman, 1946). Every pairedEvery-th round checks that.
	oneSided, pairedEvery = 0.25, 8
	// Near a bound a variable is perturbed less, down to leastShare of the width. Then the centre moves inwards.
	leastShare = 0.2
	// boundApproach is the share of the way to a bound that a point may go.
	boundApproach = 0.7
	// A value that is penaltyRatio times farther from the others than is usual is a penalty.
	penaltyRatio = 1000
)

// measure evaluates a round of directions. It sums their signs times their differences, and counts them.
func (s *perturbation) measure(scales []float64) (slope []float64, count float64) {
	paired := s.rounds < 2 || s.rounds%pairedEvery == 0 || s.scatter.mean() >= oneSided*s.odd.mean() ||
		s.Run.Left() < fewestDirections || !s.Run.Uses(mechanism.OneSided)
	s.rounds++
	directions, seeds := s.roundSize(paired)
	// One-sided rounds meet noise that lies in the slopes. On one seed a whole sweep keeps each variable's own to itself.
	if paired || len(s.directions.rows) == 0 || len(s.seeds) != seeds || !s.Run.Uses(mechanism.WholeSweeps) {
		s.seeds = s.Run.Draw(seeds)
	}
	centre, widths := s.neighbourhood(scales)
	signs := make([][]float64, directions)
	var points []driver.Point
	for i := range signs {
		signs[i] = s.directions.next()
		offset := vec.Times(widths, signs[i])
		points = append(points, driver.Point{Base: s.Region.Project(centre, 1, offset)})
		if paired {
			points = append(points, driver.Point{Base: s.Region.Project(centre, -1, offset)})
		}
	}
	if paired {
		points = append(points, driver.Point{Base: centre})
	}
	differences := s.differences(s.means(points), paired)

	slope, count = make([]float64, len(s.x)), float64(directions)
	var squares stats.Moments
	for i, difference := range differences {
		if num.Finite(difference) {
			squares.Add(difference * difference)
			floats.AddScaled(slope, difference, signs[i])
		}
	}
	const leastMemory = 24 // In directions.
	s.odd.add(squares.Mean, float64(squares.N), math.Exp(-count/max(float64(len(s.x))/2, leastMemory)))
	// Once the search is under way, a flat round only means that none of its seeds met a rare event.
	if s.flats++; squares.Mean > 0 || s.sweeps > flatRounds {
		s.flats = 0
	}
	return slope, count
}

// roundSize fills the calls that run in parallel with directions, and beyond one sweep with seeds.
func (s *perturbation) roundSize(paired bool) (directions, seeds int) {
	order, slots, sides := s.directions.order, s.Run.Width(), 1
	if paired {
		sides = 2
	}
	s.Run.Need(sides + 1)
	calls := sides*min(max(order/sweepParts, fewestDirections), mostDirections, order) + sides - 1
	calls = min(max(calls/slots, 1)*slots, s.Run.Left())
	calls = max(calls, sides+1)
	seeds = (calls + sides*order + sides - 2) / (sides*order + sides - 1)
	directions = (calls/seeds - (sides - 1)) / sides
	if rows := cmp.Or(len(s.directions.rows), order); slots == 1 && sides*rows < s.Run.Left() {
		directions = rows / max((rows+directions/2)/directions, 1) // So a round ends where the sweep does.
	}
	return directions, seeds
}

// neighbourhood is a box near the iterate that lies within the bounds.
func (s *perturbation) neighbourhood(scales []float64) (centre, widths []float64) {
	centre, widths = make([]float64, len(s.x)), vec.Scaled(s.width, scales)
	for j, v := range s.x {
		lower, upper := s.Region.Lower[j], s.Region.Upper[j]
		widths[j] = min(max(boundApproach*min(v-lower, upper-v), leastShare*widths[j]), widths[j])
		centre[j] = min(max(v, lower+widths[j]/boundApproach), upper-widths[j]/boundApproach)
	}
	return s.Region.Project(s.x, 1, vec.Minus(centre, s.x)), widths
}

// means gives each point's mean on the round's seeds, or NaN for a failure or a penalty.
func (s *perturbation) means(points []driver.Point) []float64 {
	seeds, means := len(s.seeds), make([]float64, 0, len(points))
	for row := range slices.Chunk(s.Run.Evaluate(driver.Differences, points, s.seeds), seeds) {
		means = append(means, vec.Dot(row, vec.Filled(seeds, 1/float64(seeds))))
	}
	if sorted := slices.DeleteFunc(slices.Sorted(slices.Values(means)), math.IsNaN); len(sorted) > 0 {
		usual := max(sorted[len(sorted)/3]-sorted[0], math.Sqrt(s.odd.mean()), s.curvature())
		for i, mean := range means {
			if usual > 0 && mean-sorted[0] > penaltyRatio*usual {
				means[i] = math.NaN()
			}
		}
	}
	s.points, s.unusable = s.points+len(means), s.unusable+vec.CountFailed(means)
	if s.strayed = 2*vec.CountFailed(means) > len(means); !s.strayed {
		s.usable = s.x
	}
	return means
}

// differences gives the part of each direction's value that tells of slope, and takes note of the rest.
func (s *perturbation) differences(values []float64, paired bool) []float64 {
	if !paired {
		floats.AddConst(-stats.Mean(values), values)
		return values
	}
	differences, centre := make([]float64, len(values)/2), values[len(values)-1]
	var rises stats.Moments
	for i := range differences {
		differences[i] = (values[2*i] - values[2*i+1]) / 2
		rises.Add((values[2*i]+values[2*i+1])/2 - centre)
	}
	s.rise.add(rises.Mean/num.Square(s.width), float64(rises.N), 0.85)
	s.scatter.add(rises.Variance(), float64(max(rises.N-1, 0)), 0.7)
	s.level.add(centre, 1, 0.8)
	return differences
}
