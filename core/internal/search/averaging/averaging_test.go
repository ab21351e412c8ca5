package averaging

import (
	"context"
	"math"
	"testing"

	"asqn/core/internal/driver"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/search/searchtest"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

// average takes over from a sample of four seeds at the start.
func average(ctx context.Context, f testsim.Func, start []float64, config driver.Config) (search.Outcome, *searchtest.Rig) {
	rig := searchtest.NewRig(ctx, f, start, config)
	sample := rig.NewGradient(rig.Start)
	sample.AddFresh(4)
	rig.Known.Smooth = search.Smooth{Sample: sample, Slope: sample.Mean(), EffectiveSeeds: 4, Radius: 1}
	return Search(rig.Task), rig
}

func meanError(ctx context.Context, f testsim.Func, start []float64, config driver.Config) float64 {
	const runs = 20
	sum := 0.0
	for config.Seed = range runs {
		outcome, _ := average(ctx, f, start, config)
		sum += testsim.Bowl(outcome.X)
	}
	return sum / runs
}

func TestFindsTheMedianOfKinks(t *testing.T) {
	for _, parallel := range []int{1, 32} {
		outcome, _ := average(t.Context(), testsim.Kinked, vec.Filled(3, 3), driver.Config{Budget: 4000, Parallel: parallel, Seed: 1})
		if outcome.Reason != reason.Budget || !outcome.Known.Progress.Settled {
			t.Errorf("%d at a time: returned for %q with %+v", parallel, outcome.Reason, outcome.Known.Progress)
		}
		testsim.WantNear(t, outcome.X, vec.Filled(3, 1), 0.15)
	}
}

func TestRoundsAreFullAndCostLittleAccuracy(t *testing.T) {
	start, narrow, wide := vec.Filled(4, 3), driver.Config{Budget: 2500}, driver.Config{Budget: 2500, Parallel: 32}
	_, rig := average(t.Context(), testsim.Kinked, start, wide)
	loss := meanError(t.Context(), testsim.Kinked, start, wide) / meanError(t.Context(), testsim.Kinked, start, narrow)
	if rig.CallsPerRound() < 27 || loss > 1.5 {
		t.Errorf("%.1f calls a round, and %.2f times the error", rig.CallsPerRound(), loss)
	}
}

func TestTheCouplingSpeedsAValley(t *testing.T) {
	// Least absolute deviations on features that are nearly all alike.
	f := func(x []float64, seed int64) float64 {
		random := testsim.RandomFor(seed)
		shared, residual := random.NormFloat64(), random.NormFloat64()
		for _, v := range x {
			residual += (v - 1) * (shared + 0.3*random.NormFloat64())
		}
		return math.Abs(residual)
	}
	for _, parallel := range []int{1, 32} {
		start, config := []float64{3, -2, 3, -2}, driver.Config{Budget: 2500, Parallel: parallel}
		with := meanError(t.Context(), f, start, config)
		if without := meanError(mechanism.Without(t.Context(), mechanism.Coupling), f, start, config); 2*with > without {
			t.Errorf("%d at a time: the error is %.2g with it, and %.2g without", parallel, with, without)
		}
	}
}

func TestFollowsTheRidgeOfAFitToData(t *testing.T) {
	// A cubic through noisy readings at random times, whose curvatures differ by a factor of 15,000.
	cubic := func(x []float64, at float64) float64 { return x[0] - 1 + at*(x[1]-1+at*(x[2]-1+at*(x[3]-1))) }
	f := func(x []float64, seed int64) float64 {
		random := testsim.RandomFor(seed)
		miss := cubic(x, random.Float64()) + 0.01*random.NormFloat64()
		return miss * miss
	}
	config := driver.Config{Budget: 2500}
	if left := meanError(t.Context(), f, []float64{1, 1.3, 0.2, 1.5}, config); left > 0.2 {
		t.Errorf("the squared error is %.2g, from 0.98", left)
	}
}

func TestNeverEndsBeyondAWall(t *testing.T) {
	random := testsim.RandomFor(1)
	for trial := range uint64(150) {
		wall, beyond := 2*random.Float64(), []float64{math.NaN(), 1e9}[random.IntN(2)]
		f := func(x []float64, seed int64) float64 {
			if x[0] < wall {
				return beyond
			}
			return testsim.Kinked(x, seed)
		}
		config := driver.Config{Budget: 60 + random.IntN(1500), Parallel: 1 << random.IntN(8), Seed: trial}
		if outcome, _ := average(t.Context(), f, vec.Filled(1+random.IntN(4), 3), config); !(outcome.X[0] >= wall) {
			t.Errorf("%+v: ended at %v, beyond a wall of %g at %g", config, outcome.X, beyond, wall)
		}
	}
}

func TestHandsOverOnJumps(t *testing.T) {
	outcome, _ := average(t.Context(), testsim.Stepped, vec.Filled(3, 3.1), driver.Config{Budget: 4000})
	if outcome.Reason != reason.Jumps {
		t.Errorf("returned for %q", outcome.Reason)
	}
}

func TestRemoteBatchesCountForLittle(t *testing.T) {
	var h history
	metric := &hessian{axes: []axis{{width: 0.1}}}
	h.add(summary{x: []float64{5}, slope: []float64{4}, seeds: 100}, metric)
	for range recentBatches {
		h.add(summary{x: []float64{1}, slope: []float64{0}, seeds: 2}, metric)
	}
	testsim.WantNear(t, []float64{h.average.x[0], h.average.slope[0], h.average.seeds}, []float64{1, 0, 2 * recentBatches}, 1e-3)
}
