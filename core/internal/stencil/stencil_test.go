package stencil

import (
	"math"
	"testing"

	"asqn/core/internal/driver"
	"asqn/core/internal/search"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

func TestOddAndEvenPartsAreSlopeAndCurvature(t *testing.T) {
	run := testsim.NewRun(func(x []float64, seed int64) float64 {
		return testsim.ShiftedBowl(x, seed) + 0*math.Sqrt(x[1])
	}, []float64{3, 0}, driver.Config{Budget: 100})
	s := measure(run, driver.At(run.X(), []float64{3.5, 0}, []float64{2.5, 0}, []float64{3, 1}, []float64{3, -1}), 4, 0)
	testsim.WantNear(t, []float64{s.Odd(1), s.Even(1), s.OddNoise}, []float64{2, 0.25, 0}, 1e-12)
	if len(s.Pairs) != 1 || s.Violation().X[1] != -1 {
		t.Errorf("pairs %v, and the violation %v", s.Pairs, s.Violation())
	}
}

func TestParallelRoundsAreFilledWithAtLeastTwoSeeds(t *testing.T) {
	for d := 1; d <= 7; d++ {
		run := testsim.NewRun(testsim.RaggedBowl, vec.Filled(d, 3), driver.Config{Budget: 5000, Parallel: 32})
		s := NewSampler(&search.Task{Run: run, Region: run.Region, Start: run.X()})
		s.Seeds = 1
		if points := s.FillRounds(); points < 2*d+1 || points%2 == 0 || s.Seeds < 2 || points*s.Seeds < 30 || points*s.Seeds > 32 {
			t.Errorf("d = %d: %d points on %d seeds", d, points, s.Seeds)
		}
	}
}
