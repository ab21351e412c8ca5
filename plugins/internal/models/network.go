package models

import (
	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// activityNetwork picks the mean durations of a project's exponential activities,
// trading the longest path against the cost of haste. The output has a kink
// wherever another path becomes the longest.
func activityNetwork() pluginapi.Problem {
	const events = 8
	// An activity comes after all those that end where it starts.
	activities := []struct {
		from, to int
		haste    float64
	}{
		{0, 1, 1}, {0, 2, 4}, {0, 3, 0.5}, {1, 2, 0.3}, {1, 4, 6}, {2, 4, 1},
		{2, 5, 2}, {3, 5, 8}, {3, 6, 1}, {4, 7, 3}, {5, 6, 0.5}, {6, 7, 2},
	}
	d := len(activities)
	return pluginapi.Problem{
		Names: calc.Numbered("duration", d), Start: calc.Repeat(5, d), Lower: calc.Repeat(0.05, d), Upper: calc.Repeat(20, d),
		Simulate: func(x []float64, seed int64) (float64, error) {
			var reached [events]float64
			rng, cost := pluginapi.Rand(seed), 0.0
			for i, activity := range activities {
				reached[activity.to] = max(reached[activity.to], reached[activity.from]+x[i]*rng.ExpFloat64())
				cost += activity.haste / x[i]
			}
			return reached[events-1] + cost, nil
		},
	}
}
