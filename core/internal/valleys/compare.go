package valleys

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/driver"
	"asqn/core/internal/num"
	"asqn/core/internal/quantity"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

// Terms are those on which points are compared.
type Terms struct {
	// Jump is the size of those that sample paths are known to make, in the oracle's units.
	Jump float64
	// Question, unless it is plain, has limits that a point may break, or an objective that is no mean.
	Question quantity.Question
}

// A judge compares points, in its run's coordinates, on common seeds.
type judge struct {
	run *driver.Run
	Terms
}

// values gives each point's on the seeds. Their mean is the objective, and they are NaN where it clearly breaks a limit.
func (j judge) values(seeds []int64, xs ...[]float64) (values []float64) {
	q := j.Question
	if q.IsPlain() {
		return j.run.Try(driver.Steps, driver.At(xs...), seeds)
	}
	outputs := j.run.EvaluateOutputs(driver.Steps, driver.At(xs...), seeds)
	for i, x := range xs {
		x, own := j.run.Region.Frame.Outer(x), outputs[i*len(seeds)*q.Width:][:len(seeds)*q.Width]
		var row []float64
		for evaluation := range slices.Chunk(own, q.Width) {
			row = append(row, q.Plain(x, evaluation)/j.run.Unit())
		}
		switch a := q.Assess(x, own); {
		case slices.ContainsFunc(a.Constraints, func(s quantity.Standing) bool { return s.Verdict == quantity.Broken }):
			floats.AddConst(math.NaN(), row)
		case a.Objective != nil:
			floats.AddConst(a.Objective.Mean/j.run.Unit()-stats.Mean(row), row)
		}
		values = append(values, row...)
	}
	return values
}

// between is the point a share t of the way from a to b.
func (j judge) between(a, b []float64, t float64) []float64 {
	return j.run.Region.Restore(a, j.run.Region.Along(a, t, vec.Minus(b, a)), nil)
}

// proves reports whether paired rises show a true one. A rare jump that none of the seeds has met may outweigh them.
func (j judge) proves(rise stats.Moments, level float64) bool {
	unseen := j.Jump/math.Abs(j.run.Unit())/float64(rise.N) + num.Roundoff*math.Abs(level)
	return rise.N > 1 && rise.Mean > stats.StudentQuantile(sure, rise.N-1)*rise.StdError()+unseen
}

// exceeds adds seeds until they prove that x is higher than each of the others, or no longer promise to, and returns
// its mean rise over the first. It takes at least fewest seeds for a proof. A point that fails is higher than any.
func (j judge) exceeds(x []float64, others [][]float64, fewest, most int) (rise float64, proved bool) {
	rises := make([]stats.Moments, len(others))
	for drawn := 0; drawn < most; {
		n := max(batchSeeds, drawn/2, j.run.Width()/(len(others)+1))
		v := j.values(j.run.Draw(n), append([][]float64{x}, others...)...)
		drawn, proved = drawn+n, true
		for i := range others {
			row := v[(i+1)*n:][:n]
			switch {
			case !num.Finite(j.run.Rise(v[:n], row)):
				return math.Inf(-1), false
			case !num.Finite(j.run.Rise(row, v[:n])):
				return math.Inf(1), true
			}
			for k, other := range row {
				rises[i].Add(v[k] - other)
			}
			// To promise a proof, the rise must be on course for one standard error at the last seed.
			if rises[i].Mean <= rises[i].StdDev()/math.Sqrt(float64(most))-rises[i].StdError()/2 {
				return rises[0].Mean, false
			}
			proved = proved && j.proves(rises[i], stats.Mean(row))
		}
		if proved && drawn >= fewest {
			break
		}
	}
	return rises[0].Mean, proved
}

// A line is two points, and others between them at these shares of the way.
type line struct {
	points [][]float64
	shares []float64
	// heights are the points' means on a few seeds.
	heights []float64
}

func (j judge) line(a, b []float64, shares ...float64) *line {
	l := &line{points: [][]float64{a, b}, shares: shares}
	for _, t := range shares {
		l.points = append(l.points, j.between(a, b, t))
	}
	return l
}

// measure takes the lines' heights in one request.
func (j judge) measure(lines ...*line) {
	var points [][]float64
	for _, l := range lines {
		points = append(points, l.points...)
	}
	n := min(max(j.run.Width()/max(len(points), 1), 1), batchSeeds)
	if len(j.Question.Limits()) > 0 {
		n = batchSeeds // One seed cannot show that a limit is broken.
	}
	values := j.values(j.run.Draw(n), points...)
	for _, l := range lines {
		for range l.points {
			l.heights, values = append(l.heights, stats.Mean(values[:n])), values[n:]
		}
	}
}

// hill returns the share of a measured line at which the mean is proved higher than at both ends, or 0.
func (j judge) hill(l *line) float64 {
	inner := l.heights[2:]
	top := slices.IndexFunc(inner, math.IsNaN)
	if top < 0 {
		top = floats.MaxIdx(inner)
	}
	if inner[top] <= max(l.heights[0], l.heights[1]) {
		return 0
	}
	if _, proved := j.exceeds(l.points[2+top], l.points[:2], batchSeeds, hillSeeds); !proved {
		return 0
	}
	return l.shares[top]
}

// hillBetween is hill for two optima. The worse one's valley may be tiny.
func (j judge) hillBetween(worse, better []float64) float64 {
	l := j.line(worse, better, 0.7, 0.5, 0.3, 0.15, 0.06, 0.02, 0.005)
	j.measure(l)
	return j.hill(l)
}
