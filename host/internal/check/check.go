// Package check finds out, in few calls, whether a simulator is fit to be optimised.
package check

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"asqn/core"
)

// maxCalls bounds the simulator calls of one check, whatever the number of variables.
const maxCalls = 300

// samples is the number of seeds on which points are compared.
const samples = 20

// A process is one simulator process, which evaluates in the order asked.
type process interface {
	core.Oracle
	// firstFailure is the message of the first failed evaluation.
	firstFailure() string
	Close()
}

// A subject is the simulator under test.
type subject struct {
	// launch starts another process.
	launch func(context.Context) (process, error)
	// names, start, lower and upper have an entry per variable.
	names               []string
	start, lower, upper []float64
	seed                uint64
	// budget and workers are those of the run whose duration is forecast.
	budget, workers int
	// timed, if set, is told early on how long one call takes.
	timed func(time.Duration)
}

// A Level says how much a finding matters.
type Level string

// The levels. Only levelFailed makes a simulator unfit.
const (
	levelOK      Level = "ok"
	levelWarning Level = "warning"
	levelFailed  Level = "failed"
	levelSkipped Level = "skipped"
)

// A Finding is the outcome of one check.
type Finding struct {
	Check string `json:"check"`
	Level Level  `json:"level"`
	// Kind is the outcome in one word, for programs.
	Kind    string `json:"kind"`
	Message string `json:"message"`
	Advice  string `json:"advice,omitempty"`
	// Value is the figure that the check measures, if it has one.
	Value *float64 `json:"value,omitempty"`
	// Inputs names the variables that the finding is about.
	Inputs []string `json:"inputs,omitempty"`
}

// A Report holds one finding per check.
type Report struct {
	Format      int       `json:"format"`
	Fit         bool      `json:"fit"`
	Evaluations int       `json:"evaluations"`
	Findings    []Finding `json:"findings"`
}

// A checker holds what the checks share: the process, and every call made so far.
type checker struct {
	subject
	recorder
	seeds []int64
	line  line
}

// run checks the subject and closes its processes. An error means that the check itself could not finish.
func run(ctx context.Context, first process, s subject) (Report, error) {
	random := rand.New(rand.NewPCG(s.seed, 0))
	c := &checker{
		subject:  s,
		recorder: recorder{ctx: ctx, process: first, began: time.Now()},
		seeds:    distinctSeeds(random),
		line:     newLine(s.start, s.lower, s.upper, random),
	}
	findings := c.findings()
	if c.process != nil {
		c.process.Close()
	}
	if c.err != nil {
		return Report{}, c.err
	}
	report := Report{Format: 1, Fit: true, Evaluations: len(c.calls), Findings: findings}
	for _, finding := range findings {
		report.Fit = report.Fit && finding.Level != levelFailed
	}
	return report, nil
}

func (c *checker) findings() []Finding {
	start := c.sampleStart()
	if start.calls == nil {
		return append([]Finding{c.cannotStart()},
			skip("nothing could be evaluated", "repeatable", "seeds", "pairing", "paths", "inputs", "digits", "time")...)
	}
	near := c.sampleAlong(nearStep)
	repeatable := c.repeatable(near)
	var comparisons []Finding
	if repeatable.Level == levelFailed {
		comparisons = skip("values are not repeatable", "seeds", "pairing", "paths", "inputs")
	} else {
		far := c.sampleAlong(farStep)
		comparisons = []Finding{
			seedEffect(start, near, far), c.pairing(start, near, far), c.paths(start, far), c.inputs(start, far),
		}
	}
	return slices.Concat([]Finding{c.failures(), repeatable}, comparisons,
		[]Finding{precisionOf(c.values()).finding(), c.duration()})
}

func skip(reason string, checks ...string) []Finding {
	findings := make([]Finding, len(checks))
	for i, name := range checks {
		findings[i] = Finding{Check: name, Level: levelSkipped, Kind: "skipped", Message: "Not checked, as " + reason + "."}
	}
	return findings
}

func distinctSeeds(random *rand.Rand) []int64 {
	// One from each stretch of 1..2³¹−1, so that small and large seeds are both tried.
	const stretch = (1<<31 - 1) / samples
	seeds := make([]int64, samples)
	for i, part := range random.Perm(samples) {
		seeds[i] = 1 + int64(part)*stretch + random.Int64N(stretch)
	}
	return seeds
}
