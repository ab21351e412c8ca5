package coordinate

import (
	"math"
	"slices"
	"testing"

	"asqn/core/internal/num"
	"asqn/core/internal/search/searchtest"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

func TestSeesThroughRaggedNoise(t *testing.T) {
	task, _, _ := searchtest.Task(testsim.RaggedBowl, 40, 20000)
	testsim.WantNear(t, Search(task).X, vec.Filled(40, 1), 0.1)
}

// scalesOf measures them on a noisy bowl that is so many times as stiff along its first input.
func scalesOf(stiffness float64) []float64 {
	f := func(x []float64, seed int64) float64 {
		return testsim.Bowl(x) + (stiffness-1)*num.Square(x[0]-1) + 0.5*testsim.RandomAt(x, seed).NormFloat64()
	}
	task, _, _ := searchtest.Task(f, 40, 20000)
	task.Known.MayPerturb = true
	return Search(task).Known.Scales
}

func TestNoiseAloneMakesNoScalesDiffer(t *testing.T) {
	if scales := scalesOf(1); len(scales) != 40 || slices.Max(scales) > 1.5*slices.Min(scales) {
		t.Errorf("scales %.2g", scales)
	}
}

func TestAnInputTooSteepForTheFirstSweepGetsItsScale(t *testing.T) {
	if scales := scalesOf(100); len(scales) != 40 || math.Abs(math.Log(scales[0]/0.1)) > 0.7 {
		t.Errorf("scales %.2g", scales)
	}
}
