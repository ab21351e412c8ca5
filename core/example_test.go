package core_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"asqn/core"
)

func ExampleMinimize() {
	simulate := func(x []float64, seed int64) float64 {
		noise := rand.New(rand.NewPCG(uint64(seed), 0)).NormFloat64()
		return (x[0]-1)*(x[0]-1) + (x[1]-2)*(x[1]-2) + noise
	}
	result, err := core.Minimize(context.Background(), core.Func(simulate), core.Problem{Start: []float64{3, -2}},
		core.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f, better by %.1f\n", result.Status, result.X, result.Improvement.Mean)
	// Output: converged at [1.000 2.000], better by 20.0
}

// A baker picks how much to bake for a random demand. The best amount meets the demand on two days in three.
func ExampleMinimize_maximize() {
	profit := func(x []float64, seed int64) float64 {
		demand := 90 * rand.New(rand.NewPCG(uint64(seed), 0)).Float64()
		return 3*min(x[0], demand) - x[0]
	}
	problem := core.Problem{Start: []float64{20}, Lower: []float64{0}, Upper: []float64{200}, Maximize: true}
	result, err := core.Minimize(context.Background(), core.Func(profit), problem, core.Settings{Budget: 200_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("bake %.0f; gain shown: %t\n", result.X[0], result.Improvement.CI95[0] > 0)
	// Output: bake 60; gain shown: true
}

// A finished run goes on with a larger budget, which counts the calls already made.
func ExampleCheckpoint() {
	simulate := core.Func(func(x []float64, seed int64) float64 {
		miss := x[0] - 5 - rand.New(rand.NewPCG(uint64(seed), 0)).NormFloat64()
		return miss * miss
	})
	problem := core.Problem{Start: []float64{1}}
	first, err := core.Minimize(context.Background(), simulate, problem, core.Settings{Budget: 100})
	if err != nil {
		log.Fatal(err)
	}
	second, err := core.Minimize(context.Background(), simulate, problem, core.Settings{Budget: 50_000, From: &first.Checkpoint})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", second.X)
	// Output: [5.0]
}

func ExamplePoint_Append() {
	probe := core.Point{Base: []float64{1, 2, 3}, Moved: true, Index: 1, Value: 2.5}
	fmt.Println(probe.Append(nil))
	// Output: [1 2.5 3]
}
