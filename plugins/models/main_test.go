package main

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"asqn/pluginapi"
)

func forEachModel(t *testing.T, test func(*testing.T, pluginapi.Problem)) {
	t.Helper()
	for _, model := range all() {
		t.Run(model.Name, func(t *testing.T) { test(t, model.New()) })
	}
}

func clamp(p pluginapi.Problem, x []float64) []float64 {
	x = slices.Clone(x)
	for i := range p.Lower {
		x[i] = min(max(x[i], p.Lower[i]), p.Upper[i])
	}
	return x
}

// optimum searches the exact mean, by a method that owes nothing to the model's own formula for Best.
func optimum(t *testing.T, p pluginapi.Problem) []float64 {
	t.Helper()
	point := func(relative []float64) []float64 {
		x := make([]float64, len(relative))
		for i, start := range p.Start {
			if x[i] = start * (1 + relative[i]); start == 0 {
				x[i] = relative[i]
			}
		}
		return x
	}
	loss := func(relative []float64) float64 {
		x := point(relative)
		mean := p.Expected(x) / math.Abs(*p.Best)
		switch {
		case math.IsNaN(mean) || !slices.Equal(x, clamp(p, x)):
			return math.Inf(1)
		case p.Maximize:
			return -mean
		}
		return mean
	}
	relative := make([]float64, len(p.Start))
	for range 5 {
		result, err := optimize.Minimize(optimize.Problem{Func: loss}, relative, nil, &optimize.NelderMead{})
		if err != nil {
			t.Fatal(err)
		}
		relative = result.X
	}
	return point(relative)
}

func TestBestIsTheOptimumOfTheExactMean(t *testing.T) {
	forEachModel(t, func(t *testing.T, p pluginapi.Problem) {
		if p.Best == nil {
			return
		}
		if found := p.Expected(optimum(t, p)); math.Abs(found / *p.Best - 1) > 1e-6 {
			t.Errorf("Best is %v, but a search finds %v", *p.Best, found)
		}
	})
}

func TestSampleMeansMatchExactMeans(t *testing.T) {
	forEachModel(t, func(t *testing.T, p pluginapi.Problem) {
		if p.Expected == nil {
			return
		}
		for _, x := range [][]float64{p.Start, optimum(t, p)} {
			values := make([]float64, 40_000)
			for i := range values {
				var err error
				if values[i], err = p.Simulate(slices.Clone(x), int64(i+1)); err != nil {
					t.Fatal(err)
				}
			}
			mean, deviation := stat.MeanStdDev(values, nil)
			exact := p.Expected(x)
			if math.Abs(mean-exact) > 4*stat.StdErr(deviation, float64(len(values)))+1e-10*math.Abs(exact) {
				t.Errorf("at %v the sample mean is %v (deviation %v), the exact mean %v", x, mean, deviation, exact)
			}
		}
	})
}

func TestValuesDependOnlyOnPointAndSeed(t *testing.T) {
	forEachModel(t, func(t *testing.T, p pluginapi.Problem) {
		if len(p.Names) != len(p.Start) || !slices.Equal(p.Start, clamp(p, p.Start)) {
			t.Fatalf("names %v, start %v and bounds do not fit", p.Names, p.Start)
		}
		first, err := p.Simulate(slices.Clone(p.Start), 7)
		if err != nil {
			t.Fatal(err)
		}
		rng := pluginapi.Rand(1)
		for range 200 {
			x := make([]float64, len(p.Start))
			for i, start := range p.Start {
				x[i] = start + 2*rng.NormFloat64()*(1+math.Abs(start))
			}
			if value, err := p.Simulate(clamp(p, x), 8); err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
				t.Fatalf("at %v the value is %v, with no error to say why", clamp(p, x), value)
			}
		}
		if again, _ := p.Simulate(slices.Clone(p.Start), 7); again != first {
			t.Errorf("the start gave %v, then %v", first, again)
		}
	})
}
