package cluster

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"asqn/core"
)

type testGate struct {
	gate
	clock time.Time
}

func newTestGate() *testGate {
	g := &testGate{clock: time.Now()}
	g.gate = gate{
		problem: Problem{Digest: "same"}, onReference: func(*reference) {}, now: func() time.Time { return g.clock },
		probes: newProbes(core.Problem{Start: []float64{0}, Lower: []float64{-1}, Upper: []float64{1}}),
	}
	return g
}

// meet takes a worker through its checks.
func (g *testGate) meet(name, digest string, simulate func(seed int64) float64) standing {
	h := hello{Worker: name, Name: name, Problem: Problem{Digest: digest}}
	for {
		v := g.judge(h)
		if v.Standing != checking {
			return v.Standing
		}
		t := trial{Seed: v.Probe.Seed}
		for range v.Probe.Times {
			t.Values = append(t.Values, simulate(t.Seed))
		}
		h.Trials = append(h.Trials, t)
	}
}

func always(value float64) func(int64) float64 { return func(int64) float64 { return value } }

func wantStandings(t *testing.T, got []standing, want ...standing) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheHostsOwnPoolSetsTheReference(t *testing.T) {
	g := newTestGate()
	g.local = "own"
	wantStandings(t, []standing{g.meet("a", "same", always(2)), g.meet("own", "same", always(1)), g.meet("a", "same", always(2))},
		waiting, admitted, refused)
}

func TestOtherFilesWaitWhileTheRunsOwnAreChecked(t *testing.T) {
	g := newTestGate()
	for range 100 {
		g.judge(hello{Worker: "slow", Problem: g.problem})
		g.clock = g.clock.Add(beat)
		wantStandings(t, []standing{g.meet("a", "other", always(2)), g.meet("b", "other", always(math.NaN()))}, waiting, waiting)
	}
	g.clock = g.clock.Add(headStart)
	wantStandings(t, []standing{g.meet("a", "other", always(2))}, admitted)
}

func TestAFailingSeedIsNoReference(t *testing.T) {
	g := newTestGate()
	flawed := func(seed int64) float64 { return 1 / float64(seed-probeSeed) }
	wantStandings(t, []standing{g.meet("a", "same", flawed), g.meet("b", "other", flawed), g.meet("c", "same", always(math.NaN()))},
		admitted, admitted, refused)
}

func TestANewcomerMustNotIgnoreTheSeedUnlessTheFirstDid(t *testing.T) {
	calls := 0.0
	varying := func(int64) float64 { calls++; return calls }
	g := newTestGate()
	wantStandings(t, []standing{g.meet("a", "same", always(0)), g.meet("b", "same", varying)}, admitted, refused)
	g = newTestGate()
	wantStandings(t, []standing{g.meet("a", "same", varying), g.meet("b", "same", varying)}, admitted, admitted)
}

func TestAWorkerOnASharedServerNeedsTheSameFilesOrTheRunsName(t *testing.T) {
	g, h := newTestGate(), hello{Problem: Problem{Digest: "other"}}
	if reason := g.mismatch(h); !strings.Contains(reason, "--run") {
		t.Errorf("the reason is %q", reason)
	}
	if h.Named = true; g.mismatch(h) != "" {
		t.Errorf("the reason is %q", g.mismatch(h))
	}
}

func TestProbesStayInTheBox(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		three := rapid.SliceOfN(rapid.Float64(), 3, 3).Draw(t, "lower, start and upper")
		slices.Sort(three)
		lower := rapid.SampledFrom([]float64{three[0], three[1], math.Inf(-1)}).Draw(t, "lower")
		upper := rapid.SampledFrom([]float64{three[2], three[1], math.Inf(1)}).Draw(t, "upper")
		for _, p := range newProbes(core.Problem{Start: three[1:2], Lower: []float64{lower}, Upper: []float64{upper}}) {
			if x := p.X[0]; !p.valid() || math.IsNaN(x) || math.IsInf(x, 0) || x < lower || x > upper {
				t.Fatalf("%+v is outside [%v, %v]", p, lower, upper)
			}
		}
	})
}

func TestOptionsTravelWithoutPathsOrCommands(t *testing.T) {
	for _, value := range []string{"/home/ada/data.csv", "../ada/data.csv", "ada/data.csv", `C:\ada\data.csv`, "solve --as ada"} {
		if got := portable(value); strings.Contains(got, "ada") {
			t.Errorf("%q travels as %q", value, got)
		}
	}
	if portable("/a/data.csv") != portable("/b/data.csv") || portable("1/3") == portable("2/3") {
		t.Error("want paths compared by their file, and other texts in full")
	}
}
