package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"asqn/core"
)

func init() {
	register(Suite{Name: "cluster", Summary: "the speed-up of a whole run on 8, 64 and 256 worker slots", Run: runCluster})
}

const (
	clusterSleep   = 50 * time.Millisecond
	slotsPerWorker = 8
	// The claim is for this many slots, and gradients of at least 1,000 calls.
	claimedSlots      = 64
	claimedEfficiency = 0.85
)

// A clusterCase is one run. A gradient takes at least inputs × samples calls.
type clusterCase struct {
	method                         core.Method
	slots, inputs, samples, budget int
}

// clusterCases have budgets that make each run last 10 to 40 s.
func clusterCases(quick bool) []clusterCase {
	if quick {
		return []clusterCase{{"auto", 2 * slotsPerWorker, 10, 4, 300}}
	}
	return []clusterCase{
		{"auto", 8, 100, 10, 6_000},
		{"auto", claimedSlots, 100, 10, 30_000},
		{"fd-norm", claimedSlots, 100, 10, 30_000},
		{"auto", 256, 100, 10, 60_000},
	}
}

func runCluster(ctx context.Context, o Options, report *Report) error {
	title := fmt.Sprintf("A whole run with a simulator that sleeps %v, from the host's start to its exit", clusterSleep)
	table := report.table("cluster", title,
		"method", "slots", "calls", "iterations", "requests", "seconds", "speed-up", "of ideal", "limit from requests")
	same := true
	for _, c := range clusterCases(o.Quick) {
		o.sayf("%s on %d slots", c.method, c.slots)
		plan, err := c.rehearse(ctx)
		if err != nil {
			return err
		}
		scratch, err := os.MkdirTemp("", "asqn-cluster")
		if err != nil {
			return err
		}
		result, took, err := c.measure(ctx, scratch)
		if err = errors.Join(err, os.RemoveAll(scratch)); err != nil {
			return err
		}
		same = same && slices.Equal(result.X, plan.X) && result.Evaluations == plan.Calls.Total()
		speedUp := float64(result.Evaluations) * clusterSleep.Seconds() / took.Seconds()
		efficiency := speedUp / float64(c.slots)
		table.add(c.method, c.slots, result.Evaluations, result.Iterations, plan.requests, took.Seconds(), speedUp, efficiency,
			float64(plan.Calls.Total())/float64(plan.rounds*c.slots))
		if c.slots == claimedSlots {
			report.target(fmt.Sprintf("%s: %d slots reach %v of the ideal speed-up", c.method, c.slots, claimedEfficiency),
				efficiency >= claimedEfficiency, "%.3f", efficiency)
		}
	}
	report.target("each run ends at the point that it reaches without a cluster, bit for bit", same, "%v", same)
	return nil
}

// A rehearsal is the same run in this process, without the sleep. It shows what the method's
// requests allow: each takes a whole number of rounds, however few calls it has.
type rehearsal struct {
	core.Result
	slots, requests, rounds int
}

func (c clusterCase) rehearse(ctx context.Context) (r *rehearsal, err error) {
	r = &rehearsal{slots: c.slots}
	r.Result, err = core.Minimize(ctx, r, core.Problem{Start: make([]float64, c.inputs)},
		core.Settings{Method: c.method, Budget: c.budget, Samples: c.samples, Seed: 1})
	return r, err
}

func (r *rehearsal) Evaluate(ctx context.Context, points []core.Point, seeds []int64) ([]float64, error) {
	r.requests++
	r.rounds += (len(points)*len(seeds) + r.slots - 1) / r.slots
	return core.Func(busyBowl(0)).Evaluate(ctx, points, seeds)
}
