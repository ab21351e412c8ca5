package core

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"testing"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

// These simulators are of kinds on which other optimisers have failed their users.

func forSeeds(t *testing.T, test func(t *testing.T, s Settings)) {
	t.Helper()
	for seed := range uint64(5) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, Settings{Seed: seed}) })
	}
}

func sixDigits(x []float64, seed int64) float64 {
	v, _ := strconv.ParseFloat(strconv.FormatFloat(100+shiftedBowl(x, seed), 'g', 6, 64), 64)
	return v
}

func TestSixDigits(t *testing.T) {
	forSeeds(t, func(t *testing.T, s Settings) {
		wantNear(t, solve(t, Func(sixDigits), usualProblem(), s).X, []float64{1, 1}, 0.01)
	})
	for _, method := range allMethods[1:] {
		result := solve(t, Func(sixDigits), usualProblem(), Settings{Method: method})
		if result.Status != StatusStalled || !mentions(result.Warnings, "rounded") {
			t.Errorf("%s: status %s, warnings %q", method, result.Status, result.Warnings)
		}
	}
}

func TestAlwaysNaN(t *testing.T) {
	for _, method := range allMethods {
		oracle := &recorder{f: func([]float64, int64) float64 { return math.NaN() }}
		result := solve(t, oracle, usualProblem(), Settings{Method: method, Samples: 64})
		if result.Status != StatusFailed || oracle.calls > driver.StartTries || result.Failures != oracle.calls ||
			!mentions([]string{result.Message}, "NaN") {
			t.Errorf("%s: %+v after %d calls", method, result, oracle.calls)
		}
	}
}

func TestMinimumOnABound(t *testing.T) {
	f := Func(func(x []float64, seed int64) float64 {
		if x[0] < 0 || x[0] > 1 {
			t.Errorf("called at %v", x)
		}
		return -x[0] + normal(seed)
	})
	for _, method := range allMethods {
		result := solve(t, f, Problem{Start: []float64{0.5}, Lower: []float64{0}, Upper: []float64{1}},
			Settings{Method: method, Step: 0.1})
		if result.X[0] != 1 || method != FDSG && result.Status != StatusConverged {
			t.Errorf("%s: %s at %v", method, result.Status, result.X)
		}
	}
}

func TestFixedVariableCostsNothing(t *testing.T) {
	for _, method := range allMethods {
		s := Settings{Method: method, Step: 0.25, Budget: 1000}
		fixed := solve(t, Func(func(x []float64, seed int64) float64 { return shiftedBowl(x[1:], seed) + x[0] - 3 }),
			Problem{Start: []float64{3, -2}, Lower: []float64{3, math.Inf(-1)}, Upper: []float64{3, math.Inf(1)}}, s)
		wantNear(t, fixed.X, []float64{3, 1}, 1e-5)
		alone := solve(t, Func(func(x []float64, seed int64) float64 { return shiftedBowl(x, seed) + 3 - 3 }),
			Problem{Start: []float64{-2}}, s)
		if fixed.Calls != alone.Calls {
			t.Errorf("%s: %+v calls with a fixed variable, %+v without", method, fixed.Calls, alone.Calls)
		}
	}
}

func TestMixedUnits(t *testing.T) {
	f := Func(func(x []float64, seed int64) float64 {
		return num.Square((x[0]-9000)/5000) + num.Square(x[1]-4) + normal(seed)
	})
	forSeeds(t, func(t *testing.T, s Settings) {
		x := solve(t, f, Problem{Start: []float64{1000, 1}, Lower: []float64{500, 0}, Upper: []float64{20000, 10}}, s).X
		wantNear(t, []float64{x[0] / 9000, x[1] / 4}, []float64{1, 1}, 1e-4)
	})
}

func TestOutputsOfAnySize(t *testing.T) {
	for _, factor := range []float64{1e-250, 1e-18, 1e18, 1e250} {
		for i, f := range []Func{shiftedBowl, raggedBowl} {
			result := solve(t, Func(func(x []float64, seed int64) float64 { return factor * f(x, seed) }), usualProblem(), Settings{})
			wantNear(t, result.X, []float64{1, 1}, []float64{1e-6, 0.05}[i])
			wantNear(t, []float64{result.Improvement.Mean / factor}, []float64{13}, 0.2)
		}
	}
}

func TestInputsOfAnySize(t *testing.T) {
	for _, c := range []struct{ start, unit []float64 }{
		{[]float64{3e-12, -2e15}, []float64{1e-12, 1e15}},
		{[]float64{0, 0}, []float64{1, 1e6}},
		{[]float64{0, 0}, []float64{1e7, 1e7}},
		{[]float64{0, 0}, []float64{1e-6, 1}},
		{[]float64{1e-9, 3}, []float64{1, 1}},
		{[]float64{1e-9, 1e-9}, []float64{1, 1}},
		{[]float64{1e5, -1e4}, []float64{1, 1}},
	} {
		inUnits := func(x []float64) []float64 { return []float64{x[0] / c.unit[0], x[1] / c.unit[1]} }
		for i, f := range []Func{shiftedBowl, tiltedBowl, raggedBowl} {
			for _, bound := range []float64{math.Inf(1), 1e300} {
				t.Run(fmt.Sprint(c, i, bound), func(t *testing.T) {
					p := Problem{Start: c.start, Lower: vec.Filled(2, -bound), Upper: vec.Filled(2, bound)}
					result := solve(t, Func(func(x []float64, seed int64) float64 { return f(inUnits(x), seed) }), p, Settings{})
					wantNear(t, inUnits(result.X), []float64{1, 1}, []float64{1e-3, 0.1, 0.2}[i])
				})
			}
		}
	}
}

func TestPureNoiseShowsNoGain(t *testing.T) {
	const runs = 200
	f := Func(func(x []float64, seed int64) float64 { return randomAt(x, seed).NormFloat64() })
	covered := 0
	for seed := range uint64(runs) {
		result := solve(t, f, usualProblem(), Settings{Seed: seed, Budget: 300})
		ci := result.Improvement.CI95
		if ci[0] <= 0 && 0 <= ci[1] {
			covered++
			if !mentions(result.Warnings, "no gain") {
				t.Errorf("seed %d: warnings %q", seed, result.Warnings)
			}
		}
		if result.Status == StatusConverged {
			t.Errorf("seed %d converged", seed)
		}
	}
	wantCoverage(t, covered, runs)
}

// wantCoverage allows three standard deviations around 95%.
func wantCoverage(t *testing.T, covered, runs int) {
	t.Helper()
	if n := float64(runs); math.Abs(float64(covered)-0.95*n) > 3*math.Sqrt(n*0.95*0.05) {
		t.Errorf("%d of %d intervals cover the truth", covered, runs)
	}
}

func TestSeedZeroIsASeed(t *testing.T) {
	run := func(seed uint64) Result { return solve(t, Func(tiltedBowl), usualProblem(), Settings{Seed: seed}) }
	if zero := run(0); !reflect.DeepEqual(zero, run(0)) || reflect.DeepEqual(zero.X, run(1).X) {
		t.Error("seed 0 does not repeat, or is seed 1")
	}
}

func TestFailingRegionCostsFewCalls(t *testing.T) {
	for i, f := range []Func{shiftedBowl, tiltedBowl, raggedBowl} {
		forSeeds(t, func(t *testing.T, s Settings) {
			result := solve(t, Func(func(x []float64, seed int64) float64 {
				if x[0] < 0.5 {
					return math.NaN()
				}
				return f(x, seed)
			}), usualProblem(), s)
			wantNear(t, result.X, []float64{1, 1}, 0.1)
			if limit := []int{7, 25, 25}[i]; result.Failures > limit {
				t.Errorf("simulator %d failed %d times", i, result.Failures)
			}
		})
	}
}
