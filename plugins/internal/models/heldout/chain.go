package heldout

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// chain finds how seven weights hang on springs between two hooks, by least
// energy. It has no noise, and stiff springs make its valley narrow and curved.
func chain() pluginapi.Problem {
	const springs, span, restLength, stiffness, weight = 8, 6.0, 1.0, 400.0, 2.0
	energy := func(x []float64) (total float64) {
		var fromX, fromY float64
		for i := range springs {
			toX, toY := span, 0.0
			if i < springs-1 {
				toX, toY = x[2*i], x[2*i+1]
			}
			stretch := math.Hypot(toX-fromX, toY-fromY) - restLength
			total += stiffness*stretch*stretch/2 + weight*toY
			fromX, fromY = toX, toY
		}
		return total
	}
	// At rest the springs share one horizontal tension, and each carries the weights
	// between it and the middle. That tension minimises the complementary energy.
	complementary := func(horizontal float64) float64 {
		total := -horizontal * span
		for i := range springs {
			tension := math.Hypot(horizontal, weight*(float64(i)-(springs-1)/2.0))
			total += restLength*tension + tension*tension/(2*stiffness)
		}
		return total
	}
	problem := pluginapi.Problem{
		Expected: energy, Best: new(-calc.Minimum(complementary, 0, stiffness)),
		Simulate: func(x []float64, _ int64) (float64, error) { return energy(x), nil },
	}
	for i, name := range calc.Numbered("weight", springs-1) {
		problem.Names = append(problem.Names, name+"_x", name+"_y")
		problem.Start = append(problem.Start, span*float64(i+1)/springs, -1)
	}
	return problem
}
