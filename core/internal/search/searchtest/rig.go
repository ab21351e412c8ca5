package searchtest

import (
	"context"

	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/region"
	"asqn/core/internal/search"
	"asqn/core/internal/testsim"
)

// A Rig is a task with a count of its requests.
type Rig struct {
	search.Task
	// Seeds holds the one on which the paths were diagnosed, and Values its value at the start.
	Seeds  []int64
	Values []float64

	calls, rounds int
}

// NewRig is Task for any start and configuration. The context may switch a mechanism off.
func NewRig(ctx context.Context, f testsim.Func, start []float64, config driver.Config) *Rig {
	r, slots := &Rig{}, max(config.Parallel, 1)
	config.From.X = start
	config.Oracle = func(_ context.Context, points []driver.Point, seeds []int64) (values []float64, _ error) {
		for _, point := range points {
			for _, seed := range seeds {
				values = append(values, f(point.Vector(), seed))
			}
		}
		r.calls, r.rounds = r.calls+len(values), r.rounds+(len(values)+slots-1)/slots
		return values, nil
	}
	run := driver.New(ctx, region.New(region.UnitFrame(start, region.NewBox(len(start), nil, nil))), config)
	r.Seeds, r.Values = run.FreshValues(driver.Diagnosis, run.X(), 1)
	r.Task = search.Task{Run: run, Region: run.Region, Start: run.X()}
	r.Known.Origin, r.Known.Paths.FirstValue = run.X(), r.Values[0]
	r.Known.Paths.Classify(run, diagnose.Look{Seeds: r.Seeds, Values: r.Values})
	r.calls, r.rounds = 0, 0
	return r
}

// CallsPerRound is over the requests since the diagnosis.
func (r *Rig) CallsPerRound() float64 { return float64(r.calls) / float64(r.rounds) }
