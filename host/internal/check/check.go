// Package check finds out, in few calls, whether a simulator is fit to be optimised.
package check

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"asqn/core"
)

// MaxCalls bounds the simulator calls of one check, whatever the number of variables.
const MaxCalls = 300

// samples is the number of seeds on which points are compared.
const samples = 20

// A Process is one simulator process, which evaluates in the order asked.
type Process interface {
	core.Oracle
	// FirstFailure is the message of the first failed evaluation.
	FirstFailure() string
	Close()
}

// A Subject is the simulator under test.
type Subject struct {
	// Launch starts a new process each time. With an error it returns nil.
	Launch func(context.Context) (Process, error)
	// Names, Start, Lower and Upper have an entry per variable.
	Names               []string
	Start, Lower, Upper []float64
	Seed                uint64
	// Budget and Workers are those of the run whose duration is forecast.
	Budget, Workers int
	// Timed, if set, is told early on how long one call takes.
	Timed func(time.Duration)
}

// A Level says how much a finding matters.
type Level string

// The levels. Only Failed makes a simulator unfit.
const (
	OK      Level = "ok"
	Warning Level = "warning"
	Failed  Level = "failed"
	Skipped Level = "skipped"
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
	Subject
	recorder
	seeds []int64
	line  line
}

// Run checks the subject. An error means that the check itself could not finish.
func Run(ctx context.Context, subject Subject) (Report, error) {
	process, err := subject.Launch(ctx)
	if err != nil {
		return Report{}, err
	}
	random := rand.New(rand.NewPCG(subject.Seed, 0))
	c := &checker{
		Subject:  subject,
		recorder: recorder{ctx: ctx, process: process, began: time.Now()},
		seeds:    distinctSeeds(random),
		line:     newLine(subject.Start, subject.Lower, subject.Upper, random),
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
		report.Fit = report.Fit && finding.Level != Failed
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
	if repeatable.Level == Failed {
		comparisons = skip("values are not repeatable", "seeds", "pairing", "paths", "inputs")
	} else {
		far := c.sampleAlong(farStep)
		comparisons = []Finding{seedEffect(start, near, far), pairing(start, near, far), c.paths(start, far), c.inputs(start, far)}
	}
	return slices.Concat([]Finding{c.failures(), repeatable}, comparisons,
		[]Finding{precisionOf(c.values()).finding(), c.duration()})
}

func skip(reason string, checks ...string) []Finding {
	findings := make([]Finding, len(checks))
	for i, name := range checks {
		findings[i] = Finding{Check: name, Level: Skipped, Kind: "skipped", Message: "Not checked, as " + reason + "."}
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
