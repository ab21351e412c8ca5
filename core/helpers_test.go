package core

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var allMethods = []Method{Auto, FDNorm, FDIPQN, FDSG}

// randomFor gives the random numbers of a seed.
func randomFor(seed int64) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(seed), uint64(seed)*0x9e3779b97f4a7c15))
}

// randomAt gives random numbers that change with x too, like those of a simulator that has lost step.
func randomAt(x []float64, seed int64) *rand.Rand {
	for _, v := range x {
		seed = randomFor(seed ^ int64(math.Float64bits(v))).Int64()
	}
	return randomFor(seed)
}

func normal(seed int64) float64 { return randomFor(seed).NormFloat64() }

// bowl has its minimum, 0, where all inputs are 1.
func bowl(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += square(v - 1)
	}
	return sum
}

func shiftedBowl(x []float64, seed int64) float64 { return bowl(x) + normal(seed) }

// tiltedBowl has a minimum that depends on the seed.
func tiltedBowl(x []float64, seed int64) float64 {
	random, sum := randomFor(seed), bowl(x)
	for _, v := range x {
		sum += 0.5 * v * random.NormFloat64()
	}
	return sum
}

func raggedBowl(x []float64, seed int64) float64 {
	return bowl(x) + 0.3*randomAt(x, seed).NormFloat64()
}

func usualProblem() Problem { return Problem{Start: []float64{3, -2}} }

func solve(t testing.TB, oracle Oracle, p Problem, s Settings) Result {
	t.Helper()
	result, err := Minimize(context.Background(), oracle, p, s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantNear(t testing.TB, got, want []float64, tolerance float64) {
	t.Helper()
	if !(maxAbs(minus(got, want)) <= tolerance) {
		t.Errorf("got %v, want %v within %g", got, want, tolerance)
	}
}

func mentions(texts []string, part string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, part) })
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// A recorder keeps the requests to a simulator.
type recorder struct {
	f        Func
	requests []request
	calls    int
}

type request struct {
	points []Point
	seeds  []int64
}

func (r *recorder) Evaluate(ctx context.Context, points []Point, seeds []int64) ([]float64, error) {
	kept := slices.Clone(points)
	for i := range kept {
		kept[i].Base = slices.Clone(kept[i].Base)
	}
	r.requests = append(r.requests, request{kept, slices.Clone(seeds)})
	r.calls += len(points) * len(seeds)
	return r.f.Evaluate(ctx, points, seeds)
}

type oracleFunc func(context.Context, []Point, []int64) ([]float64, error)

func (f oracleFunc) Evaluate(ctx context.Context, points []Point, seeds []int64) ([]float64, error) {
	return f(ctx, points, seeds)
}
