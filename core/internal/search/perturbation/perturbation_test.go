package perturbation

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/reason"
	"asqn/core/internal/search/searchtest"
	"asqn/core/internal/testsim"
)

func TestGainsOnFewerCallsThanAGradientTakes(t *testing.T) {
	task, _, _ := searchtest.Task(testsim.RaggedBowl, 200, 150)
	if left := testsim.Bowl(Search(task).X) / testsim.Bowl(task.Start); left > 0.95 {
		t.Errorf("%.2f of the gap is left", left)
	}
}

func TestSeesThroughRaggedNoiseInManyVariables(t *testing.T) {
	task, _, _ := searchtest.Task(testsim.RaggedBowl, 60, 3000)
	if left := testsim.Bowl(Search(task).X) / testsim.Bowl(task.Start); left > 1e-3 {
		t.Errorf("%.2g of the gap is left", left)
	}
}

func TestGivesWayAtAFailingRegion(t *testing.T) {
	task, _, _ := searchtest.Task(func(x []float64, seed int64) float64 {
		if x[0] < 2.9 {
			return math.NaN()
		}
		return testsim.RaggedBowl(x, seed)
	}, 40, 2000)
	if outcome := Search(task); outcome.Reason != reason.Obstructed || outcome.X[0] < 2.9 {
		t.Errorf("%s at %v", outcome.Reason, outcome.X[0])
	}
}

func TestOneSweepSeparatesAllVariables(t *testing.T) {
	for _, d := range []int{1, 7, 8, 13} {
		h, sums := newDirections(d, rand.New(rand.NewPCG(1, uint64(d)))), make([]float64, d)
		for range h.order {
			signs := h.next()
			floats.AddScaled(sums, signs[0], signs)
		}
		want := make([]float64, d)
		want[0] = float64(h.order)
		testsim.WantNear(t, sums, want, 0)
	}
}

func TestRareEventsAreNoPlateau(t *testing.T) {
	task, _, _ := searchtest.Task(func(x []float64, seed int64) float64 {
		return math.Floor(testsim.Bowl(x)/20 + testsim.RandomFor(seed).Float64())
	}, 20, 10_000)
	if outcome := Search(task); outcome.Reason != reason.Budget || testsim.Bowl(outcome.X) > 0.01*testsim.Bowl(task.Start) {
		t.Errorf("%s at a height of %v", outcome.Reason, testsim.Bowl(outcome.X))
	}
}
