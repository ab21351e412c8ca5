package diagnose

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

func classified(f testsim.Func) (*driver.Run, *Paths, []float64) {
	run, paths := testsim.NewRun(f, []float64{3.3, -2.1}, driver.Config{Budget: 10_000}), &Paths{}
	seeds, values := run.FreshValues(driver.Diagnosis, run.X(), 1)
	paths.FirstValue = values[0]
	paths.Classify(run, Look{Seeds: seeds, Values: values})
	return run, paths, values
}

func TestTextures(t *testing.T) {
	for want, f := range map[Texture]testsim.Func{
		Smooth: testsim.TiltedBowl,
		Ragged: testsim.RaggedBowl,
		Flat:   func(x []float64, _ int64) float64 { return math.Round(testsim.Bowl(x) / 4) },
	} {
		if _, paths, _ := classified(f); paths.Texture != want {
			t.Errorf("texture %d, want %d", paths.Texture, want)
		}
	}
}

func TestACountOfManyEventsIsNotRagged(t *testing.T) {
	count := func(x []float64, seed int64) (sum float64) {
		random := testsim.RandomFor(seed)
		for range 1000 {
			sum += math.Floor(x[0] + x[1] + random.Float64())
		}
		return sum
	}
	if _, paths, _ := classified(count); paths.Texture != Flat {
		t.Errorf("texture %d, want %d", paths.Texture, Flat)
	}
}

func TestASectionTellsParabolasFromKinksAndHills(t *testing.T) {
	hills := func(x []float64, _ int64) float64 { return testsim.Bowl(x) + 3*math.Sin(9*x[0]) }
	for name, c := range map[string]struct {
		f           testsim.Func
		least, most int
	}{"a bowl": {testsim.TiltedBowl, 40, 40}, "kinks": {testsim.Kinked, 0, 0}, "hills": {hills, 0, 4}} {
		run, paths, _ := classified(c.f)
		parabolas := 0
		for range 40 {
			if paths.Section(run, 1).Parabolic() {
				parabolas++
			}
		}
		if parabolas < c.least || parabolas > c.most {
			t.Errorf("%s: %d parabolas in 40 sections", name, parabolas)
		}
	}
}

func TestAuditsTellJumpsFromKinks(t *testing.T) {
	for want, f := range map[bool]testsim.Func{true: testsim.Stepped, false: testsim.Kinked} {
		run, paths, values := classified(f)
		auditor, rough := Auditor{Run: run, Paths: paths, Log: &AuditLog{}, X: run.X(), Values: values}, false
		for range 5 {
			rough = rough || auditor.RoughNearby(4)
		}
		if rough != want {
			t.Errorf("rough is %t, want %t", rough, want)
		}
	}
}

func TestAnOutputThatNeverChangesIsFlat(t *testing.T) {
	for level := range int64(30) {
		if _, paths, _ := classified(func([]float64, int64) float64 { return 5 + testsim.Normal(level) }); paths.Texture != Flat {
			t.Errorf("level %d: texture %d", level, paths.Texture)
		}
	}
}

func TestAWideFirstLookLeavesNothingToAsk(t *testing.T) {
	for want, f := range map[Texture]testsim.Func{Smooth: testsim.TiltedBowl, Ragged: testsim.RaggedBowl} {
		run, paths := testsim.NewRun(f, []float64{3.3, -2.1}, driver.Config{Budget: 1000, Parallel: 16}), &Paths{}
		look := FirstLook(run, run.X(), true)
		run.ScaleUnit(8)
		look.Values[0] /= 8
		before := run.Spent()
		if paths.Classify(run, look); paths.Texture != want || run.Spent() != before {
			t.Errorf("texture %d after %d more calls, want %d", paths.Texture, run.Spent()-before, want)
		}
	}
}

func TestAFirstLookPassesOverASeedThatFails(t *testing.T) {
	var bad int64
	run := testsim.NewRun(func(x []float64, seed int64) float64 {
		if bad = cmp.Or(bad, seed); seed == bad {
			return math.NaN()
		}
		return testsim.Bowl(x)
	}, []float64{3}, driver.Config{Budget: 1000, Parallel: 16})
	if look := FirstLook(run, run.X(), true); len(look.Seeds) != 1 || look.Seeds[0] == bad || look.Values[0] != 4 {
		t.Errorf("%+v", look)
	}
}

func TestBisectionFindsAJumpOfOneSeedInAnyNumberOfParts(t *testing.T) {
	for _, parallel := range []int{1, 6, 32} {
		for _, height := range []float64{0, 2} {
			f := func(x []float64, seed int64) float64 {
				at := 2 * testsim.RandomFor(seed).Float64()
				return testsim.Bowl(x) + math.Abs(x[0]-at) + math.Copysign(height/2, x[0]-at)
			}
			run, paths := testsim.NewRun(f, []float64{3}, driver.Config{Budget: 1000, Parallel: parallel}), &Paths{}
			seeds, values := run.FreshValues(driver.Diagnosis, run.X(), 1)
			paths.Classify(run, Look{Seeds: seeds, Values: values})
			auditor := Auditor{Run: run, Paths: paths, Log: &AuditLog{}, X: run.X(), Values: values}
			jumps := auditor.JumpsBetween([]float64{-0.5}, []float64{2.5}, seeds[0])
			if jumps != (height > 0) || math.Abs(paths.Jump-height) > 0.1 {
				t.Errorf("%d at a time: a jump of %g was found to be %g", parallel, height, paths.Jump)
			}
		}
	}
}

// scalesOf measures them on a bowl whose second input has its optimum one unit above its start.
func scalesOf(start, unit, noise float64, config driver.Config) ([]float64, *driver.Run) {
	f := func(x []float64, seed int64) float64 {
		return testsim.Bowl([]float64{x[0], (x[1] - start) / unit}) + noise*testsim.RandomAt(x, seed).NormFloat64()
	}
	run := testsim.NewRun(f, []float64{3, start}, config)
	seeds, values := run.FreshValues(driver.Diagnosis, run.X(), 1)
	return MeasureScales(run, seeds[0], values[0]), run
}

func TestAScaleThatTheStartHidesIsMeasured(t *testing.T) {
	for _, c := range []struct{ start, unit float64 }{{0, 1e-6}, {0, 1e6}, {5, 1e4}, {2026, 1}, {-1.7e9, 60}} {
		for _, noise := range []float64{0, 0.01} {
			scales, run := scalesOf(c.start, c.unit, noise, driver.Config{Budget: 150, Seed: 1})
			if scales == nil || scales[0] != 0 || math.Abs(math.Log10(scales[1]/c.unit)) > 1 || run.Spent() > 25 {
				t.Errorf("%+v under noise of %g: scales %g after %d calls", c, noise, scales, run.Spent())
			}
		}
	}
}

func TestARightScaleIsLeftAloneAtLittleCost(t *testing.T) {
	for seed := range uint64(50) {
		start := 0.5 + 3*testsim.RandomFor(int64(seed)).Float64()
		scales, run := scalesOf(start, 1, 0.02*float64(seed%2), driver.Config{Budget: 150, Seed: seed})
		if scales != nil || run.Spent() > 11 {
			t.Errorf("from %g: scales %g after %d calls", start, scales, run.Spent())
		}
	}
}

// The starts lie on both sides of the ratio at which a scale counts as wrong.
func TestInputsThatActAlikeGetScalesAlike(t *testing.T) {
	start := []float64{2, 30, 60, 120, 240, 480, 960}
	f := func(x []float64, _ int64) float64 { return testsim.Bowl(vec.Minus(x, start)) }
	run := testsim.NewRun(f, start, driver.Config{Budget: 1000, Seed: 1})
	seeds, values := run.FreshValues(driver.Diagnosis, run.X(), 1)
	scales := MeasureScales(run, seeds[0], values[0])
	if scales == nil || !(slices.Max(scales[1:]) < 4*slices.Min(scales[1:])) {
		t.Errorf("scales %g", scales)
	}
}

func TestOnlyAnInputThatMattersHidesAnEffect(t *testing.T) {
	for weight, want := range map[float64]bool{0: false, 1: true} {
		f := func(x []float64, _ int64) float64 { return x[0]*x[0] + weight*math.Round(x[1]) }
		run := testsim.NewRun(f, []float64{3, 20}, driver.Config{Budget: 100})
		g := gradient.New(run, run.X(), func(int) float64 { return tinyStep })
		if g.AddFresh(1); HidesEffects(run, g) != want {
			t.Errorf("with a weight of %g, it is not %v", weight, want)
		}
	}
}

func TestADriftIsNoSlope(t *testing.T) {
	calls := 0.0
	if _, paths, _ := classified(func([]float64, int64) float64 { calls++; return calls / 1000 }); paths.Texture != Ragged {
		t.Errorf("texture %d", paths.Texture)
	}
}
