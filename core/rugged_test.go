package core

import (
	"context"
	"math"
	"slices"
	"testing"

	"asqn/core/internal/num"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

// lorries pays for whole loads of 7. Its mean is least, at 0, where every input is 70.
func lorries(x []float64) (sum float64) {
	for _, v := range x {
		sum += 7*math.Ceil(v/7) - v + num.Square(v-70)/50
	}
	return sum
}

func noisyLorries(x []float64, seed int64) float64 {
	return lorries(x) + (tiltedBowl(x, seed)-bowl(x))/2
}

func TestEndsAtTheTipOfATooth(t *testing.T) {
	for _, parallel := range []int{1, 16} {
		var errors []float64
		for seed := range uint64(9) {
			result := solve(t, Func(noisyLorries), Problem{Start: []float64{30, 120, 100}}, Settings{Seed: seed, Parallel: parallel})
			errors = append(errors, lorries(result.X))
		}
		// A point anywhere on the best teeth is about 10 too high.
		if median(errors) > 0.2 {
			t.Errorf("with %d at a time the errors are %.2g", parallel, errors)
		}
	}
}

func TestAnInterruptedRunEndsAtATip(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := Minimize(ctx, Func(noisyLorries), Problem{Start: []float64{30, 120}}, Settings{Observe: func(e Event) {
		if e.Calls.Total() > 800 {
			cancel()
		}
	}})
	if err != nil || result.Status != StatusInterrupted || 7-math.Mod(result.X[0], 7) > 0.1 || 7-math.Mod(result.X[1], 7) > 0.1 {
		t.Errorf("%s at %v, %v", result.Status, result.X, err)
	}
}

func TestAContinuedRunStaysAtATip(t *testing.T) {
	p := Problem{Start: []float64{30, 120}}
	for seed := range uint64(9) {
		first := solve(t, Func(noisyLorries), p, Settings{Seed: seed})
		for _, budget := range []int{1700, 4000} {
			again := solve(t, Func(noisyLorries), p, Settings{Seed: seed, Budget: budget, From: &first.Checkpoint})
			if lorries(again.X) > lorries(first.X)+1.5 {
				t.Errorf("seed %d: %d calls lead from %v to %v", seed, budget, first.X, again.X)
			}
		}
	}
}

// funnel has a valley near every whole point, and a trend towards the best, where all inputs are 3 and it is 0.
func funnel(x []float64) (sum float64) {
	for _, v := range x {
		sum += math.Abs(v-3) + 1 - math.Cos(2*math.Pi*v)
	}
	return sum
}

func TestAPopulationFollowsTheTrendInManyInputs(t *testing.T) {
	const d = 10
	p := Problem{Start: vec.Filled(d, -0.1), Lower: vec.Filled(d, -1), Upper: vec.Filled(d, 5)}
	var left []float64
	for seed := range uint64(5) {
		result := solve(t, noisesOn(funnel)["smooth"], p, Settings{Seed: seed})
		left = append(left, funnel(result.X)/funnel(p.Start))
	}
	if median(left) > 0.1 {
		t.Errorf("%.2g of the gap is left", left)
	}
}

func TestARunMayBeCancelledAtAnyRequest(t *testing.T) {
	grid := Problem{Start: []float64{30, 120, 100}, Domains: slices.Repeat([]Domain{{Step: 7}}, 3)}
	for _, p := range []Problem{grid, {Start: grid.Start}} {
		whole := &recorder{f: noisyLorries}
		solve(t, whole, p, Settings{Validate: -1})
		for last := 0; last < len(whole.requests)-1; last += 1 + len(whole.requests)/100 {
			ctx, cancel := context.WithCancel(t.Context())
			part := &recorder{f: noisyLorries}
			result, err := Minimize(ctx, oracleFunc(func(ctx context.Context, points []Point, seeds []int64) ([]float64, error) {
				if len(part.requests) == last {
					cancel()
				}
				return part.Evaluate(ctx, points, seeds)
			}), p, Settings{Validate: -1})
			if cancel(); err != nil || result.Status != StatusInterrupted {
				t.Errorf("at request %d: %s, %v", last, result.Status, err)
			}
		}
	}
}

func TestParallelRoundsAreNearlyFull(t *testing.T) {
	const width = 32
	for name, f := range map[string]Func{"smooth": tiltedBowl, "ragged": raggedBowl, "kinked": testsim.Kinked} {
		r, rounds := &recorder{f: f}, 0
		for seed := range uint64(3) {
			solve(t, r, Problem{Start: startOf(6)}, Settings{Seed: seed, Parallel: width, Validate: -1})
		}
		for _, request := range r.requests {
			rounds += (len(request.points)*len(request.seeds) + width - 1) / width
		}
		if r.calls < 28*rounds {
			t.Errorf("%s: %d calls in %d rounds", name, r.calls, rounds)
		}
	}
}

func TestNoRunIsCalledFinishedWhereAnyMoveCanTipASeed(t *testing.T) {
	// An episode fails or not, anew in each cell of a fine grid, and less often towards the optimum.
	episode := Func(func(x []float64, seed int64) float64 {
		random := randomAt([]float64{math.Floor(500 * x[0]), math.Floor(500 * x[1])}, seed)
		return indicator(random.Float64() < 0.1+0.1*bowl(x)) + 0.02*random.Float64()
	})
	finished := 0.0
	for seed := range uint64(40) {
		finished += indicator(solve(t, episode, usualProblem(), Settings{Seed: seed}).MoreCalls == MoreCallsUnlikely)
	}
	if finished > 6 {
		t.Errorf("%v runs of 40 say that more calls are unlikely to pay", finished)
	}
}
