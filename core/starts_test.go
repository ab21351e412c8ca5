package core

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

const severalMinima, anotherStart, tooFewStarts = "more than one local minimum", "from another start", "starts could be searched"

// twoValleys has a minimum near (2, 1), and one that is lower by about 2 near (-2, 1).
func twoValleys(x []float64) float64 { return num.Square(x[0]*x[0]-4)/4 + x[0]/2 + num.Square(x[1]-1) }

func inUpperValley() Problem {
	return Problem{Start: []float64{3, 3}, Lower: []float64{-4, -4}, Upper: []float64{4, 4}}
}

// noisesOn gives simulators with this mean, whose sample paths are smooth, ragged and stepped.
func noisesOn(mean func([]float64) float64) map[string]Func {
	return map[string]Func{
		"smooth": func(x []float64, seed int64) float64 { return mean(x) + 0.1*x[0]*normal(seed) },
		"ragged": func(x []float64, seed int64) float64 { return mean(x) + 0.1*randomAt(x, seed).NormFloat64() },
		"whole":  func(x []float64, seed int64) float64 { return math.Floor(10*mean(x)+normal(seed)) / 10 },
	}
}

func TestFindsAndListsABetterValleyUnasked(t *testing.T) {
	for name, f := range noisesOn(twoValleys) {
		listed, credited := 0, 0
		for seed := range uint64(20) {
			result := solve(t, f, inUpperValley(), Settings{Seed: seed})
			wantNear(t, result.X, []float64{-2.06, 1}, 0.15)
			if several := len(result.Optima) > 1; several != mentions(result.Notes, severalMinima) {
				t.Errorf("%s: optima %v, notes %q", name, result.Optima, result.Notes)
			} else if several {
				listed++
				wantNear(t, result.Optima[0].X, result.X, 0)
				wantNear(t, result.Optima[1].X, []float64{1.93, 1}, 0.4)
				wantNear(t, []float64{result.Optima[1].Mean - result.Optima[0].Mean}, []float64{2}, 0.6)
			}
			if mentions(result.Notes, anotherStart) {
				credited++
			}
		}
		// Now and then the check's own probes reach the valley first.
		if name != "smooth" && credited < 19 {
			t.Errorf("%s: %d runs of 20 say that another start led there", name, credited)
		}
		if listed < 16 {
			t.Errorf("%s: %d runs of 20 list the other valley", name, listed)
		}
	}
}

func TestOneValleyIsNeverCalledSeveral(t *testing.T) {
	slanted := func(x []float64) float64 { return 30*num.Square(x[0]-x[1]) + num.Square(x[0]+x[1]-2)/4 }
	for i, mean := range []func([]float64) float64{bowl, slanted} {
		for name, f := range noisesOn(mean) {
			for _, starts := range []int{0, 5} {
				result := solve(t, f, inUpperValley(), Settings{Starts: starts})
				if len(result.Optima) > 1 || starts > 0 && len(result.Optima) == 0 ||
					mentions(append(result.Notes, result.Message), "local minim") || mentions(result.Warnings, tooFewStarts) ||
					i == 0 && mentions(result.Notes, anotherStart) {
					t.Errorf("mean %d, %s, %d starts: %+v", i, name, starts, result)
				}
			}
		}
	}
}

// A straight line between two points of its floor crosses a hill, and under noise a short search may not follow the floor.
func TestABentValleyIsSeldomCalledSeveral(t *testing.T) {
	bent := func(x []float64) float64 { return 10*num.Square(x[1]-x[0]*x[0]) + num.Square(1-x[0]) }
	for name, f := range noisesOn(bent) {
		several := 0
		for seed := range uint64(120) {
			if len(solve(t, f, inUpperValley(), Settings{Starts: 5 * int(seed%2), Seed: seed}).Optima) > 1 {
				several++
			}
		}
		if several > 12 || several > 0 && name == "smooth" {
			t.Errorf("%s: %d runs of 120 list several minima", name, several)
		}
	}
}

func TestStartsListHimmelblausFourOptimaWithoutBounds(t *testing.T) {
	height := func(x []float64) float64 { return -num.Square(x[0]*x[0]+x[1]-11) - num.Square(x[0]+x[1]*x[1]-7) }
	ties := map[bool]int{}
	for name, f := range noisesOn(height) {
		complete := 0
		for seed := range uint64(5) {
			result := solve(t, f, Problem{Start: []float64{1, 1}, Maximize: true}, Settings{Starts: 12, Budget: 5000, Seed: seed})
			var quadrants [][2]bool
			for _, optimum := range result.Optima {
				quadrant := [2]bool{optimum.X[0] > 0, optimum.X[1] > 0}
				if slices.Contains(quadrants, quadrant) || height(optimum.X) < -1 || math.Abs(optimum.Mean) > 1 {
					t.Errorf("%s: %v among %v", name, optimum, result.Optima)
				}
				quadrants = append(quadrants, quadrant)
			}
			leads := len(result.Optima) > 1 && result.Optima[1].Mean > result.Optima[0].Mean
			if ties[leads]++; leads != mentions(result.Notes, "does not prove it the better") {
				t.Errorf("%s: optima %v, notes %q", name, result.Optima, result.Notes)
			}
			if len(quadrants) == 4 && mentions(result.Notes, "more than one local maximum") {
				complete++
			}
		}
		if complete < 3 {
			t.Errorf("%s: %d runs of 5 list all four", name, complete)
		}
	}
	if len(ties) < 2 {
		t.Errorf("whether another optimum leads: %v", ties)
	}
}

func TestSaysWhenTheBudgetIsTooSmallForTheStarts(t *testing.T) {
	for _, budget := range []int{5, 40, 400} {
		result := solve(t, noisesOn(twoValleys)["ragged"], inUpperValley(), Settings{Starts: 100, Budget: budget})
		if !mentions(result.Warnings, tooFewStarts) || result.Calls.Total() > budget {
			t.Errorf("budget %d: %+v", budget, result)
		}
	}
}

func TestStartsCrossAStretchThatBreaksALimit(t *testing.T) {
	p := inUpperValley()
	p.Outputs, p.Objective = []string{"cost", "clearance"}, MeanOf(0)
	p.Constraints = []Constraint{{Text: "clearance >= 4", Outputs: MeanOf(1), Relation: AtLeast, Limit: 4}}
	result := solve(t, OutputsFunc(func(x []float64, seed int64) []float64 {
		return []float64{num.Square(x[0]+0.5) + num.Square(x[1]-1) + 0.1*normal(seed), x[0]*x[0] + 0.05*normal(seed+1)}
	}), p, Settings{Starts: 6, Budget: 3000})
	wantNear(t, result.X, []float64{-2, 1}, 0.1)
}

func TestInterruptedStartsReturnTheBestSoFar(t *testing.T) {
	f := noisesOn(twoValleys)["ragged"]
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	result, err := Minimize(ctx, Func(func(x []float64, seed int64) float64 {
		if calls++; calls == 700 {
			cancel()
		}
		return f(x, seed)
	}), inUpperValley(), Settings{Starts: 8})
	if err != nil || result.Status != StatusInterrupted || vec.Norm(vec.Minus(result.X, []float64{-2, 1})) > 0.5 ||
		result.Calls.Total() > calls || result.Calls.Total() < 600 || mentions(result.Warnings, tooFewStarts) {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestStartsKeepToTheBudgetTheRegionAndTheSeed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, f := Problem{Start: []float64{3, 2}}, noisesOn(twoValleys)[rapid.SampledFrom([]string{"smooth", "ragged"}).Draw(t, "noise")]
		lowest, failsBelow := math.Inf(-1), rapid.SampledFrom([]float64{math.Inf(-1), -1, 2.9, 9}).Draw(t, "fails below")
		switch rapid.IntRange(0, 3).Draw(t, "region") {
		case 1:
			lowest, p.Lower, p.Upper = -3, []float64{-3, 2}, []float64{3, 2}
		case 2:
			lowest, p.Constraints = -1.5, []Constraint{{Linear: []float64{1, 0}, Relation: AtLeast, Limit: -1.5}}
		case 3:
			p.Maximize = true
		}
		s := Settings{
			Starts: rapid.IntRange(2, 30).Draw(t, "starts"), Budget: rapid.IntRange(1, 400).Draw(t, "budget"),
			Parallel: rapid.SampledFrom([]int{1, 32}).Draw(t, "parallel"), Seed: rapid.Uint64().Draw(t, "seed"),
		}
		calls := 0
		oracle := Func(func(x []float64, seed int64) float64 {
			if calls++; !vec.Finite(x) || x[0] < lowest-1e-9 {
				t.Fatalf("a call at %v", x)
			}
			if x[0] < failsBelow {
				return math.NaN()
			}
			return f(x, seed)
		})
		result, err := Minimize(context.Background(), oracle, p, s)
		if err != nil || calls != result.Calls.Total() || calls > s.Budget || (result.Status == StatusFailed) != (failsBelow > 3) {
			t.Fatalf("%d calls, %v, %+v", calls, err, result)
		}
		if again, _ := Minimize(context.Background(), oracle, p, s); !reflect.DeepEqual(again.Checkpoint, result.Checkpoint) {
			t.Fatalf("%+v, then %+v", result, again)
		}
	})
}
