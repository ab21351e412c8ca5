package noise

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"asqn/pluginapi"
)

func identity(t *testing.T, kind string) pluginapi.Problem {
	t.Helper()
	problem, err := Problem(func(x, phi []float64) { copy(phi, x) }, 3, pluginapi.Options{"noise": kind, "sigma": 0.5})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestMeanAndVariance(t *testing.T) {
	x := []float64{1, -2, 0}
	// With σ² = ¼: Σ(4φ²σ² + 2σ⁴) and Σφ⁴(4σ² + 2σ⁴)/(1 + σ²)².
	for kind, wantVariance := range map[string]float64{"abs": 5.375, "rel": 12.24} {
		problem, values := identity(t, kind), make([]float64, 100_000)
		for i := range values {
			values[i], _ = problem.Simulate(x, int64(i+1))
		}
		mean, variance := stat.MeanVariance(values, nil)
		if problem.Expected(x) != 5 || math.Abs(mean-5) > 0.04 || math.Abs(variance/wantVariance-1) > 0.03 {
			t.Errorf("%s: exact mean %v, sample mean %v, variance %v; want 5, 5, %v",
				kind, problem.Expected(x), mean, variance, wantVariance)
		}
	}
}

func TestAPointChangedInPlaceIsANewPoint(t *testing.T) {
	used, x := identity(t, "abs"), []float64{1, 2, 3}
	_, _ = used.Simulate(x, 1)
	x[1] = 5
	got, _ := used.Simulate(x, 1)
	if want, _ := identity(t, "abs").Simulate(x, 1); got != want {
		t.Errorf("got %v, but a fresh problem gives %v", got, want)
	}
}
