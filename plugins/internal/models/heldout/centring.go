package heldout

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// centring picks four machine settings so that parts meet four tolerances, each of
// which depends on two settings. The output is the whole number of good parts in a
// lot. At the start most lots have none, so the output is flat.
func centring() pluginapi.Problem {
	const settings, lot, crossTalk, tolerance = 4, 25, 0.4, 1.5
	ideal := [settings]float64{12, 8, 9, 13}
	// offsets gives each dimension's mean error, in standard deviations.
	offsets := func(x []float64) (offset [settings]float64) {
		for i := range offset {
			next := (i + 1) % settings
			offset[i] = x[i] - ideal[i] + crossTalk*(x[next]-ideal[next])
		}
		return offset
	}
	expected := func(x []float64) float64 {
		good := float64(lot)
		for _, offset := range offsets(x) {
			good *= calc.NormalCDF(tolerance-offset) - calc.NormalCDF(-tolerance-offset)
		}
		return good
	}
	return pluginapi.Problem{
		Names: calc.Numbered("setting", settings), Start: calc.Repeat(10, settings),
		Lower: calc.Repeat(0, settings), Upper: calc.Repeat(20, settings),
		Maximize: true, Expected: expected, Best: new(expected(ideal[:])),
		Simulate: func(x []float64, seed int64) (float64, error) {
			offset, rng, good := offsets(x), pluginapi.Rand(seed), 0.0
			for range lot {
				worst := 0.0
				for _, mean := range offset {
					worst = max(worst, math.Abs(mean+rng.NormFloat64()))
				}
				if worst <= tolerance {
					good++
				}
			}
			return good, nil
		},
	}
}
