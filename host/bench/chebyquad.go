package bench

import (
	"context"
	"fmt"

	"asqn/core"
	"asqn/host/bench/internal/trial"
)

func init() {
	register(Suite{Name: "chebyquad", Summary: "auto against fd-norm on the paper's problem", Run: runChebyquad})
}

func runChebyquad(ctx context.Context, o Options, r *Report) error {
	small, large := 10_000, 100_000
	if o.Quick {
		small, large = 1000, 10_000
	}
	t := r.table("chebyquad", "F − F* by budget, as the median over seeds", "noise", "sigma",
		fmt.Sprint("fd-norm ", small), fmt.Sprint("fd-norm ", large), fmt.Sprint("auto ", small), fmt.Sprint("auto ", large))
	var panels []panel
	for _, e := range experiments {
		o.sayf("%s", e.name())
		runs, err := e.medianRuns(ctx, o.seeds(5),
			core.Settings{Method: core.FDNorm, Samples: e.samples, Budget: small},
			core.Settings{Method: core.FDNorm, Samples: e.samples, Budget: large},
			core.Settings{Budget: small}, core.Settings{Budget: large})
		if err != nil {
			return err
		}
		normSmall, normLarge, autoSmall, autoLarge := runs[0], runs[1], runs[2], runs[3]
		t.add(e.noise, e.sigma, normSmall.final(), normLarge.final(), autoSmall.final(), autoLarge.final())
		panels = append(panels, panel{
			title: e.name(), x: "calls", y: "F − F*", lines: []line{autoLarge.line(auto.name, large), normLarge.line(fdNorm.name, large)},
		})
		if e.sigma == "1e-3" {
			calls, reached := autoSmall.staysUnder(normLarge.final())
			measured := "not reached"
			if reached {
				measured = fmt.Sprintf("%d calls", calls)
			}
			r.target(fmt.Sprintf("%s: auto reaches fd-norm's error after %d calls in under %d", e.name(), large, small),
				reached && calls < small, "%s", measured)
		}
	}
	return r.figure("chebyquad", panels)
}

func (e experiment) medianRuns(ctx context.Context, seeds int, settings ...core.Settings) ([]curve, error) {
	runs := make([]curve, len(settings))
	return runs, trial.With(ctx, e.chebyquad(), func(subject *trial.Subject) (err error) {
		for i := 0; i < len(runs) && err == nil; i++ {
			runs[i], err = medianRun(ctx, subject, settings[i], seeds)
		}
		return err
	})
}

// staysUnder returns the calls from which the error is never above limit.
func (c curve) staysUnder(limit float64) (calls int, reached bool) {
	for i := len(c) - 1; i >= 0 && c[i].Y <= limit; i-- {
		calls, reached = int(c[i].X), true
	}
	return calls, reached
}
