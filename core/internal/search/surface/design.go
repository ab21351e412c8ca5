package surface

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/driver"
	"asqn/core/internal/linalg"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/vec"
)

// chooseDesign decides between pairs and a simplex for the next stencil. A simplex gives a slope in about half the
// calls, but its differences hold the even part of the noise too, so it pays where common seeds cancel that part.
func (s *surface) chooseDesign(underWay bool) {
	sampler, d := s.sampler, s.Run.Dim()
	sampler.Simplex = d > 1 && sampler.OddShare() > simplexShare && sampler.Rounds%pairedEvery != 0 && !s.Run.Cautious() &&
		!underWay && s.Run.Uses(mechanism.Simplices)
	if sampler.Size = 2*d + 1; sampler.Simplex {
		sampler.Size = d + 2
	}
}

// choosePilot makes every other stencil a wide one on few seeds, once the search has arrived. Cubic terms
// are too faint on the ellipsoid to be seen before they mislead, and there they are eight times as plain.
func (s *surface) choosePilot(underWay bool) {
	s.pilot = !s.pilot && !underWay && s.model.calls > pilotEffort*float64(s.Run.Dim()+1) && s.Run.Uses(mechanism.PilotStencils)
	if s.pilot {
		s.sampler.Seeds = max(2, int(pilotShare*float64(s.sampler.Seeds)))
	}
}

// directions gives a unit vector for each point of the next stencil but its centre.
func (s *surface) directions() (units [][]float64) {
	count := s.sampler.FillRounds() - 1
	for len(units) < count {
		axes := linalg.RandomAxes(s.Run.Dim(), s.Run.Random)
		if s.sampler.Simplex {
			units = append(units, regularSimplex(axes)...)
			continue
		}
		for _, axis := range axes {
			units = append(units, axis, vec.Scaled(-1, axis))
		}
	}
	return units[:count]
}

// regularSimplex turns d orthonormal axes into d+1 unit vectors that sum to zero.
func regularSimplex(axes [][]float64) (vertices [][]float64) {
	d, sum := float64(len(axes)), make([]float64, len(axes))
	for _, axis := range axes {
		floats.Add(sum, axis)
	}
	for _, axis := range axes {
		vertex := vec.Scaled(math.Sqrt(1+1/d), axis)
		floats.AddScaled(vertex, (1/math.Sqrt(d)-math.Sqrt(1+1/d))/d, sum)
		vertices = append(vertices, vertex)
	}
	return append(vertices, vec.Scaled(-1/math.Sqrt(d), sum))
}

// layOut gives the current point, and one on the ellipsoid in each direction.
func (s *surface) layOut(units [][]float64, radius float64) []driver.Point {
	points, chart := driver.At(s.Run.X()), s.chart()
	for _, unit := range units {
		x := s.Region.Project(s.Run.X(), 1, chart.offset(vec.Scaled(radius, unit)))
		for j, v := range x {
			x[j] = s.sampler.ShortOfBounds(j, v)
		}
		points = append(points, driver.Point{Base: x})
	}
	return points
}
