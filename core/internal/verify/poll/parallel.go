package poll

import (
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/vec"
)

// A sampled point has its values on all the check's seeds.
type sampled struct{ x, values []float64 }

// drawSeeds evaluates the checked point on new seeds. Where workers would stand idle, the points that are wanted next join it.
func (c *check) drawSeeds(next ...[]float64) {
	if c.run.Parallel() >= 2*Seeds && !c.run.Cautious() {
		xs := append([][]float64{c.x}, slices.DeleteFunc(next, func(x []float64) bool { return x == nil || slices.Equal(x, c.x) })...)
		c.seeds = c.run.Draw(Seeds)
		values := c.run.Evaluate(driver.Steps, driver.At(xs...), c.seeds)
		if c.values = values[:Seeds]; vec.Finite(c.values) {
			for i, x := range xs {
				c.sampled = append(c.sampled, sampled{x, values[i*Seeds:][:Seeds]})
			}
			return
		}
	}
	c.seeds, c.values = c.run.FreshValues(driver.Steps, c.x, Seeds)
}

// valuesAt gives those of a point on the check's seeds from one index to another.
func (c *check) valuesAt(x []float64, from, to int) []float64 {
	if i := slices.IndexFunc(c.sampled, func(s sampled) bool { return slices.Equal(s.x, x) }); i >= 0 {
		return slices.Clone(c.sampled[i].values[from:to])
	}
	return c.run.Evaluate(driver.Steps, driver.At(x), c.seeds[from:to])
}

// A stride is the next rung of a ladder.
type stride struct {
	*ladder
	level int
	sides [2]bool
}

// widened adds the rungs beside these, the nearest first, while one round of the workers has room for them.
func (c *check) widened(strides []stride) []stride {
	room, wanted := min(c.run.Parallel(), c.run.Left()/4)/ladderSeeds-2*len(strides), len(strides)
	for _, offset := range [...]int{1, -1, -2, 2, -3, 3} {
		for _, s := range strides[:wanted] {
			s.level += offset
			taken := slices.ContainsFunc(s.rungs, func(r rung) bool { return r.level == s.level })
			s.sides = [2]bool{s.sides[0] && s.level <= s.top[0], s.sides[1] && s.level <= s.top[1]}
			if room >= 2 && !taken && s.level >= bottomRung && (s.sides[0] || s.sides[1]) && !c.run.Cautious() {
				strides, room = append(strides, s), room-2
			}
		}
	}
	return strides
}

// evaluateWithRiders gives the points' values on the check's seeds from one index to another. Slots that would stand idle
// take probes in random directions, and those that seem to gain are kept for the race.
func (c *check) evaluateWithRiders(points []driver.Point, from, to int) []float64 {
	n, asked := to-from, len(points)
	if asked > 0 && !c.run.Cautious() && len(c.x) > 1 {
		for range min(c.run.Rounds(asked*n)*c.run.Width(), c.run.Left()/4)/n - asked {
			points = append(points, c.randomProbe(len(points)).point)
		}
	}
	values := c.run.Evaluate(driver.Steps, points, c.seeds[from:to])
	for i := asked; i < len(points); i++ {
		if rise := meanRise(vec.Minus(values[i*n:][:n], c.values[from:to])); rise < -c.threshold() {
			c.riders = append(c.riders, &probe{point: points[i]})
		}
	}
	return values[:asked*n]
}
