package teeth

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"asqn/core/internal/driver"
	"asqn/core/internal/testsim"
)

func TestMain(m *testing.M) { testsim.Main(m) }

func find(f testsim.Func, start []float64, config driver.Config) (rows []Row, calls int) {
	config.Budget = 10_000
	run := testsim.NewRun(f, start, config)
	Find(run, &rows)
	return rows, run.Spent()
}

func TestTipsLieJustOnTheLowSideOfEachJump(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := testsim.DrawVector(t, 3, 0, 1)
		period, phase, start := 0.3+1.5*v[0], v[1], 8+4*v[2]
		way := rapid.SampledFrom([]float64{-1, 1}).Draw(t, "way")
		place := func(x float64) float64 { return way * (x - phase) / period }
		rows, _ := find(func(x []float64, seed int64) float64 {
			return (2+testsim.Normal(seed)/10)*math.Floor(place(x[0])) - 2*place(x[0]) + testsim.Bowl(x[1:])
		}, []float64{start, 3}, driver.Config{Parallel: rapid.SampledFrom([]int{1, 4, 32}).Draw(t, "parallel")})
		if len(rows) != 1 || rows[0].Variable != 0 || math.Abs(rows[0].Period/period-1) > 1e-3 {
			t.Fatalf("rows %v, want a period of %v", rows, period)
		}
		for _, tip := range rows[0].Tips {
			if short := math.Ceil(place(tip)) - place(tip); short > 2*margin {
				t.Fatalf("the tip %v is %.4f of a period short of a jump", tip, short)
			}
		}
	})
}

func TestOtherPathsHaveNoTeethAndCostFewCalls(t *testing.T) {
	for name, f := range map[string]testsim.Func{
		"smooth": testsim.TiltedBowl, "kinked": testsim.Kinked, "ragged": testsim.RaggedBowl,
		"each seed's own jumps": testsim.Stepped,
		"rounded inputs": func(x []float64, seed int64) float64 {
			return testsim.TiltedBowl([]float64{math.Round(4*x[0]) / 4, math.Round(4*x[1]) / 4}, seed)
		},
		"steep ripples": func(x []float64, seed int64) float64 {
			return testsim.ShiftedBowl(x, seed) + math.Sin(40*x[0]) + math.Sin(50*x[1])
		},
		"one cliff": func(x []float64, seed int64) float64 {
			return testsim.ShiftedBowl(x, seed) + math.Copysign(1, x[0]-3.1)
		},
	} {
		for seed := range uint64(20) {
			if rows, calls := find(f, []float64{3, 3}, driver.Config{Seed: seed}); rows != nil || calls > 600 {
				t.Errorf("%s, seed %d: %d calls found %v", name, seed, calls, rows)
			}
		}
	}
}

func TestJumpsThatFewSeedsMakeAreFound(t *testing.T) {
	var periods []float64
	for seed := range uint64(20) {
		rows, _ := find(func(x []float64, seed int64) float64 {
			return x[0]/2 + 3*max(math.Round(10+3*testsim.Normal(seed))-math.Floor(x[0]/2), 0)
		}, []float64{24}, driver.Config{Seed: seed})
		for _, row := range rows {
			periods = append(periods, math.Round(100*row.Period))
		}
	}
	if len(periods) < 17 || slices.Min(periods) != 200 || slices.Max(periods) != 200 {
		t.Errorf("periods in hundredths: %v", periods)
	}
}

func TestAKinkHidesNoTooth(t *testing.T) {
	for seed := range uint64(200) {
		rows, _ := find(func(x []float64, seed int64) float64 {
			return 10*math.Ceil(x[0]/12) + 0.2*x[0] + 4*max(150+45*testsim.Normal(seed)-x[0], 0)
		}, []float64{170}, driver.Config{Seed: seed})
		if len(rows) > 0 && math.Abs(rows[0].Period-12) > 0.01 {
			t.Errorf("seed %d: a period of %v", seed, rows[0].Period)
		}
	}
}
