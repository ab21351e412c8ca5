package surface

import (
	"context"
	"math"
	"testing"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/search/searchtest"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

func TestSeesThroughRaggedNoise(t *testing.T) {
	task, _, _ := searchtest.Task(testsim.RaggedBowl, 3, 3000)
	testsim.WantNear(t, Search(task).X, vec.Filled(3, 1), 0.05)
}

func TestABendTakesOutTheSkewOfRatios(t *testing.T) {
	cost := func(x []float64) (sum float64) {
		for _, v := range x {
			sum += v + 1/max(v, 0.01) - 2
		}
		return sum
	}
	noisy := func(x []float64, seed int64) float64 { return cost(x) + 0.3*testsim.RandomAt(x, seed).NormFloat64() }
	totalError := func(ctx context.Context) (total float64) {
		for seed := range uint64(15) {
			task := searchtest.NewRig(ctx, noisy, vec.Filled(4, 3), driver.Config{Budget: 1500, Seed: seed}).Task
			task.Known.Widths, task.Known.Paths.Noise = vec.Filled(4, 1.5), 0
			total += cost(Search(task).X)
		}
		return total
	}
	if with, without := totalError(t.Context()), totalError(mechanism.Without(t.Context(), mechanism.Bend)); with > 0.6*without {
		t.Errorf("total errors of %.2g with a bend and %.2g without", with, without)
	}
}

func TestPilotsShowTheSkewOfALopsidedBowl(t *testing.T) {
	cost := func(x []float64) (sum float64) {
		for j, v := range x {
			u := (v + 1) * float64(2*(j%2)-1)
			sum += math.Expm1(u) - u
		}
		return sum
	}
	noisy := func(x []float64, seed int64) float64 { return cost(x) + 0.1*testsim.RandomAt(x, seed).NormFloat64() }
	totalError := func(ctx context.Context) (total float64) {
		for seed := range uint64(30) {
			task := searchtest.NewRig(ctx, noisy, vec.Filled(2, -2), driver.Config{Budget: 3000, Seed: seed}).Task
			task.Known.Widths, task.Known.Paths.Noise = vec.Filled(2, 0.5), 0
			total += cost(Search(task).X)
		}
		return total
	}
	with, without := totalError(t.Context()), totalError(mechanism.Without(t.Context(), mechanism.PilotStencils))
	if with > 0.9*without {
		t.Errorf("total errors of %.2g with pilots and %.2g without", with, without)
	}
}
