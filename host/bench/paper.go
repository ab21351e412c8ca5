package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"asqn/core"
	"asqn/host/bench/internal/trial"
)

func init() {
	register(Suite{Name: "paper", Summary: "Figure 1 of Bollapragada and Wild (2019): three methods on Chebyquad", Run: runPaper})
}

// An experiment is one panel of the paper's figure.
type experiment struct {
	noise, sigma    string
	samples, budget int
	// goal is the error that both quasi-Newton methods must get under.
	goal float64
}

var experiments = []experiment{
	{"abs", "1e-3", 64, 1e6, 1e-6}, {"rel", "1e-3", 64, 1e6, 1e-8},
	{"abs", "1e-5", 2, 1e5, 1e-8}, {"rel", "1e-5", 2, 1e5, 1e-9},
}

func (e experiment) name() string { return fmt.Sprintf("%s noise, σ = %s", e.noise, e.sigma) }

func (e experiment) chebyquad() trial.Case {
	return trial.Case{Name: e.name(), Target: "chebyquad", Options: map[string]string{"noise": e.noise, "sigma": e.sigma}}
}

// A curve is a run's F − F* against its calls. The last point is the one returned.
type curve plotter.XYs

func (c curve) final() float64 { return c[len(c)-1].Y }

func trace(ctx context.Context, subject *trial.Subject, settings core.Settings) (curve, error) {
	if subject.Best == nil {
		return nil, fmt.Errorf("the plugin %s states no best value; another of that name may hide the bundled one", subject.Target)
	}
	visits, err := subject.Search(ctx, settings)
	if err != nil {
		return nil, err
	}
	var c curve
	for _, visit := range trial.Thin(visits) {
		score, err := subject.Score(ctx, visit.X)
		if err != nil {
			return nil, err
		}
		c = append(c, plotter.XY{X: float64(visit.Calls), Y: score - *subject.Best})
	}
	return c, nil
}

// line fits the curve to logarithmic axes that run from 100 calls to the budget.
func (c curve) line(name string, budget int) line {
	const fewestCalls, leastError, greatestError = 100, 1e-14, 1
	l := line{name: name}
	for _, point := range append(slices.Clip(c), plotter.XY{X: float64(budget), Y: c.final()}) {
		l.points = append(l.points, plotter.XY{X: max(point.X, fewestCalls), Y: min(max(point.Y, leastError), greatestError)})
	}
	return l
}

func runPaper(ctx context.Context, o Options, r *Report) error {
	seeds := o.seeds(5)
	finals := r.table("paper", "F − F* at the end, as the median over seeds",
		"noise", "sigma", "calls", "fd-norm", "fd-ipqn", "fd-sg", "fd-sg's step")
	curves := &Table{Name: "curves", Columns: []string{"noise", "sigma", "method", "calls", "error"}}
	var panels []panel
	for _, e := range experiments {
		o.sayf("%s", e.name())
		if o.Quick {
			e.budget /= 100
		}
		runs, exponent, err := e.run(ctx, seeds)
		if err != nil {
			return err
		}
		p := panel{title: e.name(), x: "calls", y: "F − F*"}
		for i, method := range paperMethods {
			p.lines = append(p.lines, runs[i].line(string(method), e.budget))
			for _, point := range runs[i] {
				curves.add(e.noise, e.sigma, method, int(point.X), point.Y)
			}
		}
		panels = append(panels, p)
		norm, ipqn, sg := runs[0].final(), runs[1].final(), runs[2].final()
		finals.add(e.noise, e.sigma, e.budget, norm, ipqn, sg, fmt.Sprintf("2^%d", exponent))
		r.target(fmt.Sprintf("%s: both tests get under %s and beat tuned fd-sg", e.name(), power(e.goal)),
			max(norm, ipqn) < min(e.goal, sg), "%.2g and %.2g, against %.2g", norm, ipqn, sg)
	}
	return errors.Join(r.writeCSV(curves), r.figure("paper", panels))
}

var paperMethods = []core.Method{core.FDNorm, core.FDIPQN, core.FDSG}

// run returns the median run of each of paperMethods, and the exponent of FD-SG's step.
func (e experiment) run(ctx context.Context, seeds int) (runs []curve, exponent int, err error) {
	err = trial.With(ctx, e.chebyquad(), func(subject *trial.Subject) (err error) {
		settings := core.Settings{Samples: e.samples, Budget: e.budget}
		if exponent, err = tuneStep(ctx, subject, settings); err != nil {
			return err
		}
		for _, settings.Method = range paperMethods {
			if settings.Method == core.FDSG {
				settings.Step = math.Ldexp(1, exponent)
			}
			c, err := medianRun(ctx, subject, settings, seeds)
			if err != nil {
				return err
			}
			runs = append(runs, c)
		}
		return nil
	})
	return runs, exponent, err
}

// tuneStep returns the j from −20 to 10 with which FD-SG's step 2ʲ ends lowest on the first seed.
func tuneStep(ctx context.Context, subject *trial.Subject, settings core.Settings) (best int, err error) {
	settings.Method, settings.Seed = core.FDSG, 1
	lowest := math.Inf(1)
	for exponent := -20; exponent <= 10; exponent++ {
		settings.Step = math.Ldexp(1, exponent)
		c, err := trace(ctx, subject, settings)
		if err != nil {
			return 0, err
		}
		if c.final() < lowest {
			best, lowest = exponent, c.final()
		}
	}
	return best, nil
}

// medianRun returns the run that ends in the middle, or for an even number the worse of the two there.
func medianRun(ctx context.Context, subject *trial.Subject, settings core.Settings, seeds int) (curve, error) {
	runs := make([]curve, seeds)
	for i := range runs {
		var err error
		settings.Seed = uint64(i + 1)
		if runs[i], err = trace(ctx, subject, settings); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(runs, func(a, b curve) int { return cmp.Compare(a.final(), b.final()) })
	return runs[seeds/2], nil
}
