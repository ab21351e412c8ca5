package diagnose

import (
	"math"

	"asqn/core/internal/driver"
)

const (
	// A section moves each variable by sectionLength of its size.
	sectionLength = 0.5
	// Two seeds agree if their parabolas differ in shape by an angle under agreeingAngle.
	agreeingAngle = 0.03
	// A path is a parabola if its slope and curvature over closeShare of the section predict its bend within parabolaMiss.
	closeShare, parabolaMiss = 1e-3, 0.75
)

// A Section is the paths of new seeds along one long move from the run's point, in a random direction.
type Section struct {
	run   *driver.Run
	move  []float64
	seeds []int64
	// rises are from end to end, and bends the second derivatives, with the move as the unit.
	middles, rises, bends []float64
	noise                 float64
}

// Section takes three calls on each of so many seeds.
func (p *Paths) Section(run *driver.Run, seeds int) *Section {
	s, x := &Section{run: run, move: make([]float64, run.Dim()), noise: p.Noise}, run.X()
	for j, v := range x {
		s.move[j] = run.Region.Inward(j, v, math.Copysign(sectionLength*run.Size(j), run.Random.Float64()-0.5)) - v
	}
	s.seeds = run.Draw(seeds)
	v := run.Evaluate(driver.Diagnosis, driver.At(x, s.at(0.5), s.at(1)), s.seeds)
	for k := range seeds {
		first, middle, last := v[k], v[seeds+k], v[2*seeds+k]
		s.middles = append(s.middles, middle)
		s.rises, s.bends = append(s.rises, last-first), append(s.bends, 4*(last-2*middle+first))
	}
	return s
}

func (s *Section) at(share float64) []float64 { return s.run.Region.Project(s.run.X(), share, s.move) }

// Straight reports whether some seed shows no bend.
func (s *Section) Straight() bool {
	for k, bend := range s.bends {
		if math.Abs(bend) <= 1e-9*math.Abs(s.rises[k])+8*s.noise {
			return true
		}
	}
	return false
}

// SeedsAgree compares the first two. Only the angle counts, since noise in proportion to the output leaves
// each seed's minimum where it is.
func (s *Section) SeedsAgree() bool {
	along, across := s.rises[0]*s.rises[1]+s.bends[0]*s.bends[1], s.rises[0]*s.bends[1]-s.rises[1]*s.bends[0]
	return !(math.Atan2(math.Abs(across), along) > agreeingAngle)
}

// Parabolic reports whether the first seed's path is close to the parabola that touches it in the middle. One that bends
// by kinks, jumps or hills is not. That takes two more calls.
func (s *Section) Parabolic() bool {
	if s.Straight() {
		return false
	}
	v := s.run.Evaluate(driver.Diagnosis, driver.At(s.at(0.5-closeShare), s.at(0.5+closeShare)), s.seeds[:1])
	rise, bend := (v[1]-v[0])/(2*closeShare), (v[0]-2*s.middles[0]+v[1])/(closeShare*closeShare)
	return max(math.Abs(bend-s.bends[0]), 2*math.Abs(rise-s.rises[0])) < parabolaMiss*math.Abs(s.bends[0])
}
