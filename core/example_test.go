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
	result, err := core.Minimize(context.Background(), core.Func(simulate), core.Problem{Start: []float64{3, -2}}, core.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f, better by %.1f\n", result.Status, result.X, result.Improvement.Mean)
	// Output: converged at [1.000 2.000], better by 20.0
}
