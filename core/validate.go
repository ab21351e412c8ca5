package core

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// A validation accumulates the final estimate.
type validation struct {
	// unit is a power of two near the values' size, so that their squares neither overflow nor vanish.
	unit        float64
	value, gain moments
	// low and high are the extreme values at the result.
	low, high float64
	// The seeds tried, and those that failed at both points, at the result alone and at the start alone.
	seeds, lostBoth, lostResult, lostStart int
}

// validate fills in the result's estimates. It returns an ending only if it was interrupted or the oracle broke.
func (r *run) validate(result *Result) ending {
	if r.settings.Validate == 0 {
		return ending{}
	}
	r.validating, r.unit, r.ceiling = true, math.Copysign(1, r.unit), math.Inf(1)
	points := []Point{{Base: r.state.X}}
	moved := !slices.Equal(r.state.X, r.frame.start)
	if moved {
		points = append(points, Point{Base: r.frame.start})
	}
	var v validation
	last := seedCount - 1 - r.state.Calls.Validation
	end := untilStopped(func() ending {
		for v.seeds < r.settings.Validate {
			seeds := make([]int64, r.validationBatch(v.seeds))
			for k := range seeds {
				seeds[k] = r.seeds.at(last - v.seeds - k)
			}
			values := r.request(&r.state.Calls.Validation, points, seeds)
			for k := range seeds {
				v.add(values[k], values[len(values)-len(seeds)+k])
			}
		}
		return ending{}
	})
	if end.status == StatusInterrupted || end.status == StatusFailed {
		return end
	}
	result.Estimate, result.Improvement = v.value.interval(r.unit*v.unit), v.gain.interval(v.unit)
	result.Warnings = append(result.Warnings, v.warnings(r.settings.Validate, result)...)
	if moved || result.Status != StatusConverged {
		result.Warnings = append(result.Warnings, r.gainWarnings(result.Improvement)...)
	}
	return ending{}
}

// validationBatch is the number of seeds to ask for next. Under a deadline the
// batches grow from small, because one that is cut short is lost whole.
func (r *run) validationBatch(done int) int {
	size := min(r.settings.Validate-done, maxRequest/2)
	if !r.settings.Deadline.IsZero() {
		size = min(size, max(2, done/2))
	}
	return size
}

func (v *validation) add(atResult, atStart float64) {
	v.seeds++
	switch {
	case !finite(atResult) && !finite(atStart):
		v.lostBoth++
	case !finite(atResult):
		v.lostResult++
	case !finite(atStart):
		v.lostStart++
	}
	if v.unit == 0 && finite(atResult) && (atResult != 0 || finite(atStart) && atStart != 0) {
		size := math.Abs(atResult)
		if size == 0 {
			size = math.Abs(atStart)
		}
		v.unit = math.Ldexp(1, math.Ilogb(size))
	}
	unit := v.unit
	if unit == 0 {
		unit = 1
	}
	if finite(atResult) {
		if v.value.n == 0 {
			v.low, v.high = atResult/unit, atResult/unit
		}
		v.low, v.high = min(v.low, atResult/unit), max(v.high, atResult/unit)
	}
	v.value.add(atResult / unit)
	v.gain.add(atStart/unit - atResult/unit)
}

// interval is the Student-t estimate of the mean times unit, or nil if there is no finite one.
func (m *moments) interval(unit float64) *Estimate {
	if m.n < 2 {
		return nil
	}
	mean, stdError := m.mean*unit+0, m.stdError()*math.Abs(unit) // Adding 0 turns −0 into 0.
	half := studentQuantile(0.975, m.n-1) * stdError
	if !finite(mean-half) || !finite(mean+half) {
		return nil
	}
	return &Estimate{Mean: mean, StdError: stdError, CI95: [2]float64{mean - half, mean + half}, Samples: m.n}
}

func studentQuantile(p float64, freedom int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(p)
}

// heavyTailed reports whether one value holds a share of the squared deviations that normal values almost never do.
func (v *validation) heavyTailed() bool {
	const fewestValues, dominant, unlikely = 20, 1.0 / 3, 16
	extreme := square(max(v.high-v.value.mean, v.value.mean-v.low))
	return v.value.n >= fewestValues && extreme > dominant*v.value.squares && extreme > unlikely*v.value.variance()
}

func (v *validation) warnings(wanted int, result *Result) []string {
	var warnings []string
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if v.seeds < wanted {
		warn("Time allowed only %d of the %d seeds of the final estimate. Allow a longer --max-time for a firmer one.", v.seeds, wanted)
	}
	if v.lostResult+v.lostStart > 0 {
		warn("Of the final estimate's %d seeds, %d failed at the result and %d at the start. The estimate leaves out the first, "+
			"and the improvement both, so they may flatter the result. Make the simulator return a number for every seed.",
			v.seeds, v.lostResult+v.lostBoth, v.lostStart+v.lostBoth)
	} else if v.lostBoth > 0 {
		warn("Of the final estimate's %d seeds, %d failed wherever they were tried, and the estimate leaves such seeds out. "+
			"Make the simulator return a number for every seed.", v.seeds, v.lostBoth)
	}
	if v.heavyTailed() {
		warn("One extreme value makes up much of the final estimate's spread, so the true mean may lie outside its interval. " +
			"A larger --validate gives a firmer one.")
	}
	if result.Estimate == nil && v.value.n >= 2 {
		warn("The simulator's values at the result are too large to average. Bound the inputs with --lower and --upper.")
	}
	return warnings
}

func (r *run) gainWarnings(gain *Estimate) []string {
	cure := "Try --method auto."
	if r.settings.Method == Auto {
		cure = "The start may be good already; if not, try a larger --budget or another --x0."
	}
	switch {
	case gain == nil || gain.CI95[0] > 0:
		return nil
	case gain.CI95[1] < 0:
		return []string{"On fresh seeds the result is worse than the start, so keep the start. " + cure}
	default:
		return []string{"Fresh seeds show no gain over the start. " + cure}
	}
}
