// This plugin spaces a clinic's appointments. Short gaps keep patients waiting,
// and long ones leave the doctor idle.
package main

import (
	"errors"
	"math"
	"slices"

	"asqn/pluginapi"
)

func main() {
	pluginapi.Serve(pluginapi.Plugin{
		Description: pluginapi.Description{
			Name: "clinic", Version: "1.0", Summary: "The minutes between a clinic's appointments",
			Options: []pluginapi.Option{
				{Name: "patients", Default: 8, Help: "appointments in a session"},
				{Name: "idle-cost", Default: 3.0, Help: "the cost of the doctor's minute, in patients' minutes"},
			},
		},
		Configure: configure,
	})
}

func configure(options pluginapi.Options) (pluginapi.Problem, error) {
	gaps, idleCost := options.Int("patients")-1, options.Float("idle-cost")
	if gaps < 1 || gaps > 1000 {
		return pluginapi.Problem{}, errors.New("option patients must be from 2 to 1001")
	}
	return pluginapi.Problem{
		Start: slices.Repeat([]float64{30}, gaps),
		Lower: slices.Repeat([]float64{0}, gaps),
		Upper: slices.Repeat([]float64{60}, gaps),
		Simulate: func(x []float64, seed int64) (float64, error) {
			return session(x, seed, idleCost), nil
		},
	}, nil
}

// session returns the cost of one session, by Lindley's recursion for waiting times.
func session(gaps []float64, seed int64, idleCost float64) float64 {
	// Each source of randomness has its own generator and draws once per patient.
	lengths, attendance := pluginapi.Stream(seed, 0), pluginapi.Stream(seed, 1)
	var wait, cost float64
	for _, gap := range gaps {
		visit := 15 * math.Exp(0.4*lengths.NormFloat64())
		if attendance.Float64() < 0.1 {
			visit = 0
		} else {
			cost += wait
		}
		cost += idleCost * max(gap-wait-visit, 0)
		wait = max(wait+visit-gap, 0)
	}
	return cost + wait
}
