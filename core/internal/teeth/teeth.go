// Package teeth finds the inputs along which the mean is a sawtooth, as when a green light serves whole vehicles or goods
// travel in whole lorries. Wide differences see only its trend, while its best points lie at the low side of each jump.
// Such jumps are told from a seed's own by their place, which seeds share, and by their even spacing.
//
// It imports gradient, driver and the packages below them, and no search.
package teeth

import (
	"cmp"
	"math"
	"slices"

	"asqn/core/internal/driver"
	"asqn/core/internal/vec"
)

const (
	// Jumps are looked for within reach of an input's size, on lookSeeds at a time.
	reach, lookSeeds = 0.25, 4
	// An input has one try, or persistentTries once some jump has proved to be shared.
	persistentTries = 4
	// The look ends after mostFailures, and as many more for each input that has teeth.
	mostFailures = 2
	// A jump is placed to sharedPrecision of the reach, and then up to sharingSeeds are tried there.
	sharedPrecision, sharingSeeds = 0x1p-9, 12
	// The next tooth is looked for from leastPeriod to mostPeriod times the reach away.
	leastPeriod, mostPeriod = 0x1p-5, 8
	// A tip lies margin of a period from its jump. Jumps are placed so well that this holds for mostTeeth to each side.
	margin, mostTeeth = 0.004, 50
)

// A Row is the teeth along one of the problem's variables, in its own units.
type Row struct {
	Variable int
	Period   float64
	// Tips are the values at the low side of the jumps, in rising order, with a bound that cuts them short.
	Tips []float64
}

// Find adds each row near the run's point as soon as it is known, since the calls may run out.
func Find(run *driver.Run, rows *[]Row) {
	x, failures, tries := run.X(), mostFailures, 1
	for order := run.Random.Perm(len(x)); len(order) > 0 && failures > 0; order = order[1:] {
		j := order[0]
		l := line{run: run, x: x, axis: j, reach: reach * run.Size(j)}
		tip, period, found := l.measure(tries)
		if !found {
			if failures--; tries == 1 {
				order = append(order, j) // It deserves more tries if another input has teeth.
			}
			continue
		}
		// Where jumps depend on a sum of inputs, the next input's must be measured from a tip of this one.
		tip += period * math.Round((x[j]-tip)/period)
		x = driver.Probe(x, j, run.Region.Clip(j, tip)).Vector()
		*rows, failures, tries = append(*rows, l.row(tip, period)), failures+mostFailures, persistentTries
	}
}

// measure finds one tip and the period, from at most so many jumps. It goes on trying once a jump seems to be shared.
func (l line) measure(tries int) (tip, period float64, found bool) {
	within, slope := l.run.Region, 0.0
	from, to := within.Clip(l.axis, l.x[l.axis]-l.reach), within.Clip(l.axis, l.x[l.axis]+l.reach)
	for try := 0; try < tries && l.run.State().Failures == 0; try++ {
		stretches := l.stretches(from, to, l.run.Draw(min(l.run.Fill(lookSeeds, 4), sharingSeeds)))
		for _, s := range stretches {
			slope += s.a.slope + s.b.slope
		}
		// Without a slope the steps are level, as where the simulator rounds an input, and wide differences lose nothing.
		suspect := likeliest(stretches, slope)
		if slope == 0 || !(math.Abs(suspect.excess()) > suspect.rounding()) {
			continue
		}
		if first, jumps := l.locate(suspect, sharedPrecision*l.reach); jumps && l.isShared(first) {
			if first, period = l.spacing(first); period > 0 {
				// Each seed may have even jumps of its own, so dense that some lay within the wider stretch.
				return first.middle() - math.Copysign(margin*period, first.rise()), period, l.isShared(first)
			}
			tries = persistentTries
		}
	}
	return 0, 0, false
}

// likeliest is the stretch that goes most against the slope, as teeth do at the bottom of their trend.
// One that surely jumps comes first.
func likeliest(stretches []stretch, slope float64) stretch {
	if leaping := slices.DeleteFunc(slices.Clone(stretches), func(s stretch) bool { return !s.leaps() }); len(leaping) > 0 {
		stretches = leaping
	}
	return slices.MinFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.excess()*slope, b.excess()*slope) })
}

// isShared reports whether another seed jumps there too.
func (l line) isShared(jump stretch) bool {
	for drawn := 0; drawn < sharingSeeds; {
		n := min(l.run.Fill(lookSeeds, 2), 2*sharingSeeds)
		values := l.values(l.run.Draw(n), jump.a.at, jump.b.at)
		if drawn += n; slices.ContainsFunc(vec.Minus(values[n:], values[:n]), jump.resembles) {
			return true
		}
	}
	return false
}

// spacing finds the next jump on the same seed, and a third as far again. It returns the first, placed
// more closely, and the period, which is 0 if there is none.
func (l line) spacing(first stretch) (_ stretch, period float64) {
	for _, side := range [2]float64{-1, 1} {
		second, found := l.next(first, side)
		if !found {
			continue
		}
		precision := margin * math.Abs(second.middle()-first.middle()) / (2 * mostTeeth)
		if second, found = l.locate(second, precision); !found {
			continue
		}
		first = l.narrow(first, precision)
		step := second.middle() - first.middle()
		if period = math.Abs(step); l.jumpsLike(second, second.middle()+step, margin*period) ||
			l.jumpsLike(second, first.middle()-step, margin*period) {
			return first, l.shortest(first, second, step)
		}
	}
	return first, 0
}

// shortest divides the step between two jumps if there are more between them, which a kink may have hidden.
func (l line) shortest(first, second stretch, step float64) (period float64) {
	for _, parts := range [...]float64{2, 3} {
		if l.jumpsLike(second, first.middle()+step/parts, margin*math.Abs(step)/parts) {
			step /= parts
		}
	}
	return math.Abs(step)
}

// next goes from a jump to one side, in steps that double, until the same seed jumps the same way again.
func (l line) next(first stretch, side float64) (_ stretch, found bool) {
	at := func(distance float64) float64 { return l.run.Region.Clip(l.axis, first.middle()+side*distance*l.reach) }
	near := l.tangents([]int64{first.seed}, at(sharedPrecision))[0]
	for distance := leastPeriod; distance <= mostPeriod && at(distance) != near.at; distance *= 2 {
		far := l.tangents([]int64{first.seed}, at(distance))[0]
		if s := newStretch(first.seed, near, far); s.leaps() && s.excess()*first.rise() > 0 {
			return s, true
		}
		near = far
	}
	return stretch{}, false
}

func (l line) jumpsLike(jump stretch, at, within float64) bool {
	if bounds := l.run.Region; at-within < bounds.Lower[l.axis] || at+within > bounds.Upper[l.axis] {
		return false
	}
	values := l.values([]int64{jump.seed}, at-within, at+within)
	return jump.resembles(values[1] - values[0])
}

func (l line) row(tip, period float64) Row {
	frame := l.run.Region.Frame
	row := Row{Variable: frame.Variable(l.axis), Period: period * frame.Scale(l.axis)}
	for k := -mostTeeth; k <= mostTeeth; k++ {
		row.Tips = append(row.Tips, frame.Value(l.axis, tip+float64(k)*period))
	}
	row.Tips = slices.Compact(row.Tips)
	return row
}
