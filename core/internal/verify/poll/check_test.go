package poll

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"asqn/core/internal/driver"
	"asqn/core/internal/testsim"
)

func TestMain(m *testing.M) { testsim.Main(m) }

// checkAt checks a point of a run that began at start.
func checkAt(f testsim.Func, start, x []float64, seed uint64) (Finding, *driver.Run) {
	run := testsim.NewRun(f, start, driver.Config{Budget: 1000, Seed: seed})
	run.MoveTo(x, math.NaN())
	return Check(run, Brief{Allowance: 400}), run
}

func TestAnInputsScaleIsMeasuredWhateverItsValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := math.Pow(10, float64(rapid.IntRange(-6, 6).Draw(t, "unit")))
		optimum := unit * math.Pow(10, float64(rapid.IntRange(-3, 8).Draw(t, "offset")))
		f := func(x []float64, seed int64) float64 {
			return testsim.ShiftedBowl([]float64{x[0], 1 + (x[1]-optimum)/unit}, seed)
		}
		found, _ := checkAt(f, []float64{2, optimum}, []float64{1, optimum}, 1)
		if !found.Complete || found.Better != nil || !(found.Scales[1] > unit/4 && found.Scales[1] < 4*unit) {
			t.Fatalf("an input in units of %v: %+v", unit, found)
		}
	})
}

func TestAnInputLeftAtItsStartIsFound(t *testing.T) {
	for _, f := range []testsim.Func{testsim.ShiftedBowl, testsim.Stepped, testsim.Kinked} {
		misses := 0
		for seed := range uint64(20) {
			found, _ := checkAt(f, []float64{3, -2}, []float64{1, -2}, seed)
			if found.Better == nil || testsim.Bowl(found.Better) > 6 {
				misses++
			}
		}
		if misses > 4 {
			t.Errorf("%d checks of 20 found no better point", misses)
		}
	}
}

func TestTheOptimumSeldomFails(t *testing.T) {
	for i, c := range []struct {
		f    testsim.Func
		jump float64
	}{{f: testsim.ShiftedBowl}, {f: testsim.TiltedBowl}, {f: testsim.RaggedBowl}, {f: testsim.Kinked}, {testsim.Stepped, 0.5}} {
		alarms := 0
		for seed := range uint64(100) {
			run := testsim.NewRun(c.f, []float64{4, -2}, driver.Config{Budget: 1000, Seed: seed})
			run.MoveTo([]float64{1, 1}, math.NaN())
			if found := Check(run, Brief{Allowance: 400, Jump: c.jump}); !found.Complete || found.Better != nil || found.Setback > 0 {
				alarms++
			}
		}
		if alarms > 7 {
			t.Errorf("simulator %d: %d false alarms in 100", i, alarms)
		}
	}
}

func TestACheckKeepsToItsAllowanceAndLeavesThePoint(t *testing.T) {
	for allowance := range 80 {
		run := testsim.NewRun(testsim.RaggedBowl, []float64{4, -2}, driver.Config{Budget: 1000})
		run.MoveTo([]float64{2, 0}, math.NaN())
		Check(run, Brief{Allowance: allowance})
		if run.Spent() > allowance || !slices.Equal(run.X(), []float64{2, 0}) || run.Left() != 1000-run.Spent() {
			t.Errorf("allowed %d calls: spent %d, with %d left, at %v", allowance, run.Spent(), run.Left(), run.X())
		}
	}
}

func TestAPointWorseThanTheStartIsASetback(t *testing.T) {
	if found, _ := checkAt(testsim.ShiftedBowl, []float64{1, 1}, []float64{3, 1}, 1); math.Abs(found.Setback-4) > 1e-9 ||
		found.X[0] != 1 {
		t.Errorf("%+v", found)
	}
}

func TestAJumpThatFewSeedsMeetIsRelieved(t *testing.T) {
	f := func(x []float64, seed int64) float64 {
		if x[0] < 100+10*testsim.Normal(seed) {
			return x[0] + 1e6
		}
		return x[0]
	}
	relieved := 0
	for seed := range uint64(20) {
		if found, _ := checkAt(f, []float64{100}, []float64{106}, seed); found.Better != nil && found.Better[0] > 110 {
			relieved++
		}
	}
	if relieved < 14 {
		t.Errorf("%d checks of 20 found the way up", relieved)
	}
}

// Along the floor of this valley no one input can gain, and the start gives no hint of the way.
func TestASharpSlantedValleyIsNoMinimum(t *testing.T) {
	f := func(x []float64, seed int64) float64 {
		return 3*math.Abs(x[0]-x[1]) + math.Abs(x[0]+x[1]-12) + testsim.Normal(seed)
	}
	found := 0
	for seed := range uint64(20) {
		if finding, _ := checkAt(f, []float64{4, 0}, []float64{2, 2}, seed); finding.Better != nil {
			found++
		}
	}
	if found < 14 {
		t.Errorf("%d checks of 20 found a better point", found)
	}
}
