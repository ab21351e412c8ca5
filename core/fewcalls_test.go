package core

import (
	"context"
	"math"
	"testing"

	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

// errorsOf gives the mean at the result of a run on each of 21 seeds.
func errorsOf(ctx context.Context, t *testing.T, f Func, mean func([]float64) float64, p Problem, s Settings) (errors []float64) {
	t.Helper()
	for s.Seed = range uint64(21) {
		result, err := Minimize(ctx, f, p, s)
		if err != nil {
			t.Fatal(err)
		}
		errors = append(errors, mean(result.X))
	}
	return errors
}

// lotCosts is least, at 0, where every input is 1.
func lotCosts(x []float64) (sum float64) {
	for _, v := range x {
		sum += v + 1/v - 2
	}
	return sum
}

func lots() Problem {
	return Problem{Start: []float64{4, 0.3, 3}, Lower: vec.Filled(3, 0.05), Upper: vec.Filled(3, 10)}
}

func TestOnATinyBudgetAModelOfAllCallsBeatsStencils(t *testing.T) {
	f := func(x []float64, seed int64) float64 {
		return lotCosts(x) + 0.2*testsim.RandomAt(x, seed).NormFloat64()
	}
	s := Settings{Budget: 44, Validate: -1}
	with := median(errorsOf(t.Context(), t, f, lotCosts, lots(), s))
	without := median(errorsOf(mechanism.Without(t.Context(), mechanism.Bayesian), t, f, lotCosts, lots(), s))
	if !(with < without/1.5 && with < 0.03*lotCosts(lots().Start)) {
		t.Errorf("the median error is %.2g, and %.2g with stencils", with, without)
	}
}

func TestOnATinyBudgetTheResultIsNeverBeyondAWall(t *testing.T) {
	for _, beyond := range []float64{math.NaN(), 1e9, math.MaxFloat64} {
		walled := func(x []float64) float64 {
			if x[0] < 1.5 {
				return beyond
			}
			return lotCosts(x)
		}
		f := func(x []float64, seed int64) float64 { return walled(x) + 0.2*testsim.RandomAt(x, seed).NormFloat64() }
		for _, parallel := range []int{1, 8} {
			for seed, left := range errorsOf(t.Context(), t, f, walled, lots(), Settings{Budget: 50, Validate: -1, Parallel: parallel}) {
				if !(left < lotCosts(lots().Start)) {
					t.Errorf("%g beyond the wall, %d at a time, seed %d: the mean is %g", beyond, parallel, seed, left)
				}
			}
		}
	}
}

// fringes is periodic, and least, at 0, where both inputs are 7.
func fringes(x []float64) (sum float64) {
	for _, v := range x {
		sum += 1 - math.Cos(1.5*(v-7))*math.Exp(-num.Square(v-7)/40)
	}
	return sum
}

func TestARunOfFewRoundsFindsABetterValley(t *testing.T) {
	meanError := func(ctx context.Context, f Func, s Settings) float64 {
		var errors []float64
		for _, start := range [][]float64{{3.5, 2.5}, {4, 8}, {9.5, 4}} {
			p := Problem{Start: start, Lower: []float64{0, 0}, Upper: []float64{10, 10}}
			errors = append(errors, errorsOf(ctx, t, f, fringes, p, s)...)
		}
		return stats.Mean(errors)
	}
	for name, f := range map[string]Func{
		"ragged": func(x []float64, seed int64) float64 { return fringes(x) + 0.1*testsim.RandomAt(x, seed).NormFloat64() },
		"smooth": func(x []float64, seed int64) float64 { return fringes(x) + 0.001*x[0]*testsim.Normal(seed) },
	} {
		for _, s := range []Settings{{Budget: 150, Validate: -1}, {Budget: 300, Validate: -1, Parallel: 16}} {
			with, without := meanError(t.Context(), f, s), meanError(mechanism.Without(t.Context(), mechanism.Elsewhere), f, s)
			if !(with < without/1.5) {
				t.Errorf("%s, %d calls: the mean error is %.2g, and %.2g without a look elsewhere", name, s.Budget, with, without)
			}
		}
	}
}

func TestLookingForOtherValleysCostsLittleOnABowl(t *testing.T) {
	p, s := Problem{Start: startOf(4), Lower: vec.Filled(4, -5), Upper: vec.Filled(4, 5)}, Settings{Budget: 250, Validate: -1}
	var elsewhere []float64
	for s.Seed = range uint64(21) {
		calls := solve(t, Func(raggedBowl), p, s).Calls
		elsewhere = append(elsewhere, float64(calls.Total()-calls.Differences)/float64(s.Budget))
	}
	if median(elsewhere) > 0.12 {
		t.Errorf("stencils had all but %.2g of the calls", elsewhere)
	}
}

func TestAShortRunKeepsOpenInputsPositive(t *testing.T) {
	for seed := range uint64(21) {
		lowest := math.Inf(1)
		solve(t, Func(func(x []float64, seed int64) float64 {
			lowest = min(lowest, x[0], x[1])
			return math.Cos(x[0]) + math.Cos(x[1]) + 0.1*testsim.RandomAt(x, seed).NormFloat64()
		}), Problem{Start: []float64{9, 9}}, Settings{Seed: seed, Budget: 150, Validate: -1})
		if lowest <= 0 {
			t.Errorf("seed %d: an input went to %g", seed, lowest)
		}
	}
}

func TestOnASmallBudgetAStartThatMisleadsCostsLittle(t *testing.T) {
	for name, c := range map[string]struct{ start, unit, step float64 }{
		"zero": {0, 1e5, 0}, "tiny": {1e-5, 1, 0}, "a date": {1.7e9, 3600, 0}, "rounded": {20, 10, 1},
	} {
		mean := func(x []float64) float64 {
			v := x[1]
			if c.step > 0 {
				v = math.Round(v)
			}
			return bowl([]float64{x[0], (v - c.start) / c.unit})
		}
		for noise, f := range map[string]Func{
			"common":   func(x []float64, seed int64) float64 { return mean(x) + normal(seed) },
			"unshared": func(x []float64, seed int64) float64 { return mean(x) + 0.02*randomAt(x, seed).NormFloat64() },
		} {
			for _, floor := range []float64{math.Inf(-1), c.start} {
				p := Problem{Start: []float64{2, c.start}, Lower: []float64{0, floor}}
				if left := median(errorsOf(t.Context(), t, f, mean, p, Settings{Budget: 150, Validate: -1})); !(left < 0.01) {
					t.Errorf("%s above %g, under %s noise: %.2g is left of 2", name, floor, noise, left)
				}
			}
		}
	}
}

func TestOnASmallBudgetLoudPathsThatCurveAreAveraged(t *testing.T) {
	const d = 20
	f := func(x []float64, seed int64) float64 {
		sum, random := lotCosts(x), randomFor(seed)
		for _, v := range x {
			sum += 0.5 * random.NormFloat64() / v
		}
		return sum
	}
	p := Problem{Start: vec.Filled(d, 3), Lower: vec.Filled(d, 0.05), Upper: vec.Filled(d, 10)}
	s := Settings{Budget: 50 * (d + 1), Validate: -1}
	with := median(errorsOf(t.Context(), t, f, lotCosts, p, s))
	without := median(errorsOf(mechanism.Without(t.Context(), mechanism.LateAveraging), t, f, lotCosts, p, s))
	if !(with < without/1.2) {
		t.Errorf("the median error is %.2g, and %.2g with wide differences alone", with, without)
	}
	if notes := solve(t, Func(f), p, s).Notes; !mentions(notes, "tiny ones were then averaged") {
		t.Errorf("the notes are %q", notes)
	}
}
