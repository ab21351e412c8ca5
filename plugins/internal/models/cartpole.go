package models

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

// cartpole searches for a linear rule that pushes a cart left or right to keep a
// pole upright (Barto, Sutton and Anderson, 1983). Gusts on the cart keep even the
// best rule from always lasting. The reward is the whole number of steps survived.
func cartpole() pluginapi.Problem {
	const (
		steps              = 200
		push, gust         = 10.0, 15.0
		track, largestLean = 2.4, 12 * math.Pi / 180
	)
	return pluginapi.Problem{
		Names: []string{"position", "velocity", "angle", "spin"},
		Start: calc.Repeat(0, 4), Lower: calc.Repeat(-1, 4), Upper: calc.Repeat(1, 4), Maximize: true,
		Simulate: func(x []float64, seed int64) (float64, error) {
			rng := pluginapi.Rand(seed)
			nudge := func() float64 { return 0.1*rng.Float64() - 0.05 }
			c := cart{position: nudge(), velocity: nudge(), angle: nudge(), spin: nudge()}
			survived := 0
			for ; survived < steps && math.Abs(c.position) <= track && math.Abs(c.angle) <= largestLean; survived++ {
				force := -push
				if x[0]*c.position+x[1]*c.velocity+x[2]*c.angle+x[3]*c.spin > 0 {
					force = push
				}
				c.advance(force + gust*rng.NormFloat64())
			}
			return float64(survived), nil
		},
	}
}

type cart struct{ position, velocity, angle, spin float64 }

// advance takes one Euler step of the frictionless equations of motion.
func (c *cart) advance(force float64) {
	const gravity, totalMass, poleMass, halfLength, dt = 9.8, 1.1, 0.1, 0.5, 0.02
	sin, cos := math.Sincos(c.angle)
	drive := (force + poleMass*halfLength*c.spin*c.spin*sin) / totalMass
	angular := (gravity*sin - cos*drive) / (halfLength * (4.0/3 - poleMass*cos*cos/totalMass))
	linear := drive - poleMass*halfLength*angular*cos/totalMass
	c.position, c.velocity = c.position+dt*c.velocity, c.velocity+dt*linear
	c.angle, c.spin = c.angle+dt*c.spin, c.spin+dt*angular
}
