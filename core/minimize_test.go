package core

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestBadInputIsRefusedBeforeAnyCall(t *testing.T) {
	ok, one := usualProblem(), []float64{1}
	for want, c := range map[string]struct {
		p Problem
		s Settings
	}{
		"no variables":       {p: Problem{}},
		"1 lower bounds":     {p: Problem{Start: ok.Start, Lower: one}},
		"above its upper":    {p: Problem{Start: one, Lower: []float64{2}, Upper: one}},
		"outside its bounds": {p: Problem{Start: one, Lower: []float64{2}}},
		"is NaN":             {p: Problem{Start: []float64{math.NaN()}}},
		"fd-ipqn or fd-sg":   {ok, Settings{Method: "newton"}},
		"from 1 to 2e9":      {ok, Settings{Budget: -1}},
		"lower --validate":   {ok, Settings{Budget: 100, Validate: 50}},
		"no interval":        {ok, Settings{Validate: 1}},
		"needs a variance":   {ok, Settings{Method: FDNorm, Samples: 1}},
		"--theta":            {ok, Settings{Theta: -1}},
		"--fd-step":          {ok, Settings{FDStep: math.Inf(1)}},
		"start a new run":    {ok, Settings{From: &Checkpoint{X: one}}},
		"already made 90":    {ok, Settings{Budget: 90, From: &Checkpoint{X: ok.Start, Calls: Calls{Steps: 90}}}},
	} {
		oracle := &recorder{f: shiftedBowl}
		result, err := Minimize(context.Background(), oracle, c.p, c.s)
		if err == nil || !strings.Contains(err.Error(), want) || oracle.calls > 0 || !reflect.DeepEqual(result, Result{}) {
			t.Errorf("want %q, got %v after %d calls", want, err, oracle.calls)
		}
	}
}

func TestMaximizeKeepsTheSign(t *testing.T) {
	f := Func(func(x []float64, seed int64) float64 { return 50 - shiftedBowl(x, seed) })
	for _, method := range allMethods {
		result := solve(t, f, Problem{Start: []float64{3, -2}, Maximize: true}, Settings{Method: method, Step: 0.25})
		wantNear(t, []float64{bowl(result.X), result.Estimate.Mean, result.Improvement.Mean}, []float64{0, 50, 13}, 0.4)
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const runs = 200
	for _, f := range []Func{tiltedBowl, raggedBowl} {
		means, gains := 0, 0
		covers := func(e *Estimate, truth float64) int { return int(indicator(e.CI95[0] <= truth && truth <= e.CI95[1])) }
		for seed := range uint64(runs) {
			result := solve(t, f, usualProblem(), Settings{Seed: seed, Budget: 200})
			means, gains = means+covers(result.Estimate, bowl(result.X)), gains+covers(result.Improvement, 13-bowl(result.X))
		}
		wantCoverage(t, means, runs)
		wantCoverage(t, gains, runs)
	}
}

func TestValidationAndContinuationUseNewSeeds(t *testing.T) {
	for _, method := range allMethods {
		seen := map[int64]bool{}
		s := Settings{Method: method}
		for _, s.Budget = range []int{500, 1500} {
			oracle := &recorder{f: tiltedBowl}
			result := solve(t, oracle, usualProblem(), s)
			s.From = &result.Checkpoint
			last := len(oracle.requests) - 1
			for _, phase := range [][]request{oracle.requests[:last], oracle.requests[last:]} {
				used := map[int64]bool{}
				for _, r := range phase {
					for _, seed := range r.seeds {
						used[seed] = true
					}
				}
				for seed := range used {
					if seen[seed] {
						t.Fatalf("%s: seed %d comes again", method, seed)
					}
					seen[seed] = true
				}
			}
		}
	}
}

func TestCancellationAndOracleErrors(t *testing.T) {
	broken := errors.New("the disk is full")
	for _, method := range allMethods {
		for want, wantErr := range map[Status]error{StatusInterrupted: nil, StatusFailed: broken} {
			ctx, cancel := context.WithCancel(context.Background())
			var last Event
			oracle := oracleFunc(func(ctx context.Context, points []Point, seeds []int64) ([]float64, error) {
				if last.Iterations == 2 {
					if wantErr != nil {
						return nil, wantErr
					}
					cancel()
				}
				return Func(tiltedBowl).Evaluate(ctx, points, seeds)
			})
			result, err := Minimize(ctx, oracle, usualProblem(), Settings{Method: method, Observe: func(e Event) { last = e }})
			cancel()
			if result.Status != want || !errors.Is(err, wantErr) || result.Iterations != 2 || bowl(result.X) >= 13 {
				t.Errorf("%s: %+v, %v, want %s", method, result, err, want)
			}
		}
	}
}

func TestDeadline(t *testing.T) {
	slow := Func(func(x []float64, seed int64) float64 {
		time.Sleep(time.Second)
		return tiltedBowl(x, seed)
	})
	for _, method := range allMethods {
		for _, d := range []int{2, 1000} { // In 1,000 variables not even one gradient is finished.
			synctest.Test(t, func(t *testing.T) {
				deadline := time.Now().Add(10 * time.Minute)
				result := solve(t, slow, Problem{Start: startOf(d)}, Settings{Method: method, Budget: 1e8, Deadline: deadline})
				if late := time.Since(deadline); result.Status != StatusTime || result.Estimate == nil || late > 2*time.Second {
					t.Errorf("%s, d = %d: %s with estimate %v, %v late", method, d, result.Status, result.Estimate, late)
				}
			})
		}
	}
}

func TestStoredCheckpointsContinue(t *testing.T) {
	const stored = `{"x":[1.2,0.9],"iterations":9,"samples":4,"failures":0,
		"calls":{"differences":300,"steps":20,"diagnosis":10,"validation":40}}`
	for _, hints := range []string{"", "\xff\x00", `{"auto":99}`, `{"auto":1,"texture":2,"widths":[0.1,0.2]}`,
		`{"auto":1,"texture":3,"widths":[0,-1]}`} {
		from := Checkpoint{Hints: []byte(hints)}
		if err := json.Unmarshal([]byte(stored), &from); err != nil {
			t.Fatal(err)
		}
		result := solve(t, Func(raggedBowl), usualProblem(), Settings{From: &from})
		if bowl(result.X) > 0.01 || result.Iterations <= 9 || math.Abs(result.Improvement.Mean-13) > 0.3 {
			t.Errorf("hints %q: %+v", hints, result)
		}
	}
}

func TestCheckpointWithoutSamplesIsOnlyAStart(t *testing.T) {
	from := Checkpoint{X: []float64{2, 2}, Calls: Calls{Differences: 100_000}}
	wantNear(t, solve(t, Func(tiltedBowl), usualProblem(), Settings{From: &from, Budget: 102_000}).X, []float64{1, 1}, 0.05)
}

func TestDivergenceEndsCleanly(t *testing.T) {
	result := solve(t, Func(shiftedBowl), usualProblem(), Settings{Method: FDSG, Step: 50})
	if result.Status != StatusStalled || !strings.Contains(result.Message, "--step") || bowl(result.X) > 13 {
		t.Errorf("%+v", result)
	}
}

func TestWarnings(t *testing.T) {
	jumping := perInput(func(v, u float64) float64 { return math.Floor(40*v+u)/2 - 20*v })
	for _, c := range []struct {
		method Method
		f      Func
		want   string
	}{
		{FDNorm, raggedBowl, "slopes that fd-norm follows are noise"},
		{FDIPQN, jumping, "miss the jumps"},
		{FDSG, func(x []float64, seed int64) float64 { return randomAt(x, seed).Float64() }, "are noise"},
		{FDNorm, func(x []float64, seed int64) float64 { return bowl(x)/50 + math.Floor(9*bowl(x)+normal(seed)) }, "jumps"},
		{FDNorm, func(x []float64, seed int64) float64 { return tiltedBowl(x, seed) / indicator(seed%5 != 0) },
			"leaves such seeds out"},
		{Auto, func(x []float64, seed int64) float64 {
			return shiftedBowl(x, seed) / indicator(seed%20 != 0 || x[0] == 3)
		}, "flatter"},
		{Auto, func(x []float64, seed int64) float64 { return bowl(x) + math.Exp(4*normal(seed)) }, "extreme value"},
	} {
		if result := solve(t, c.f, usualProblem(), Settings{Method: c.method}); !mentions(result.Warnings, c.want) {
			t.Errorf("%s: want %q, got %q", c.method, c.want, result.Warnings)
		}
	}
	for _, method := range allMethods {
		if result := solve(t, Func(tiltedBowl), usualProblem(), Settings{Method: method}); result.Warnings != nil {
			t.Errorf("%s warns of a smooth simulator: %q", method, result.Warnings)
		}
	}
}
