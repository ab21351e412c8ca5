package core

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An ellipsoid maps the unit ball of its own coordinates z to offsets Az.
type ellipsoid struct {
	matrix, inverse *mat.Dense
	// extent is the half-width along each variable.
	extent []float64
	// logRadius is the mean logarithm of the semi-axes.
	logRadius float64
}

// newEllipsoid has the given extents, and the correlations of the given shape AAᵀ.
// Of all such A it takes the one that keeps z closest to the variables' own axes,
// along which simulators are often simpler.
func newEllipsoid(extent []float64, shape *mat.SymDense) ellipsoid {
	const thinnest = 1e-12
	d := len(extent)
	s := spectrumOf(correlations(shape))
	e := ellipsoid{matrix: &mat.Dense{}, inverse: &mat.Dense{}, extent: extent}
	for i, value := range s.values {
		s.values[i] = math.Sqrt(max(value, thinnest))
		e.logRadius += math.Log(s.values[i]*extent[i]) / float64(d)
	}
	e.matrix.Apply(func(i, _ int, v float64) float64 { return extent[i] * v }, s.matrix())
	e.inverse.Apply(func(_, j int, v float64) float64 { return v / extent[j] }, s.mapped(func(v float64) float64 { return 1 / v }))
	return e
}

func uprightEllipsoid(extent []float64) ellipsoid {
	identity := mat.NewSymDense(len(extent), nil)
	for j := range extent {
		identity.SetSym(j, j, 1)
	}
	return newEllipsoid(extent, identity)
}

// stretched applies a stretch, given in z, then a factor, and keeps each extent within its limit.
func (e ellipsoid) stretched(stretch *mat.SymDense, factor float64, limit func(j int) float64) ellipsoid {
	a := e.matrix
	if stretch != nil {
		a = &mat.Dense{}
		a.Mul(e.matrix, stretch)
	}
	var shape mat.SymDense
	shape.SymOuterK(1, a)
	extent := make([]float64, len(e.extent))
	for j := range extent {
		extent[j] = min(factor*math.Sqrt(shape.At(j, j)), limit(j))
	}
	return newEllipsoid(extent, &shape)
}

// randomAxes returns d orthonormal directions, uniform over all rotations.
func randomAxes(d int, random *rand.Rand) [][]float64 {
	axes := make([][]float64, d)
	for i := range axes {
		v := make([]float64, d)
		for j := range v {
			v[j] = random.NormFloat64()
		}
		for _, earlier := range axes[:i] {
			floats.AddScaled(v, -dot(v, earlier), earlier)
		}
		axes[i] = scaled(1/norm(v), v)
	}
	return axes
}
