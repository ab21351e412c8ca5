package valleys

import (
	"cmp"
	"math"
	"slices"
)

// MostSurveyed is about the most points in a survey. Sorting them takes the square of that in distances.
const MostSurveyed = 400

// A Sample is a point with its rise over the best optimum, on one seed.
type Sample struct {
	X             []float64
	Rise, promise float64
}

// SortByPromise puts the best start for a search first. That is one with a low value, and far from any
// better sample and from the points that searches have visited: nearest-better clustering (Preuss, 2010).
// Its distance is divided by its rank to the power of greed.
func SortByPromise(samples []Sample, visited [][]float64, greed float64, distance func(a, b []float64) float64) {
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Rise, b.Rise) })
	better := slices.Clone(visited)
	for rank, s := range samples {
		nearest := math.Inf(1)
		for _, other := range better {
			nearest = min(nearest, distance(s.X, other))
		}
		samples[rank].promise, better = nearest/math.Pow(float64(rank+1), greed), append(better, s.X)
	}
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(b.promise, a.promise) })
}
