package core

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

// Three seeds with gradients (1, 2), (3, 2) and (5, 8) have the mean (3, 4).
var (
	handMean       = []float64{3, 4}
	handDeviations = [][]float64{{-2, -2}, {0, -2}, {2, 4}}
)

func TestEquationsByHand(t *testing.T) {
	// With H = diag(2, 1): Hg = (6, 4) and H·Hg = (12, 4), whose products with the deviations are −32, −8 and 40.
	for name, c := range map[string][2]float64{
		"forward difference": {forwardDifference(9.61, 9, 0.1), 6.1},
		"variance":           {sampleVariance(handDeviations), (8 + 4 + 20) / 2},
		"norm test":          {normTestSize(16, handMean, 0.5), 2.56},
		"inner product test": {innerProductTestSize(handDeviations, []float64{6, 4}, []float64{12, 4}, 0.5), 1344.0 / 676},
		"first step length":  {initialStepLength(16, 3, handMean), 75.0 / 91},
	} {
		if math.Abs(c[0]-c[1]) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
	if !sufficientDecrease(-0.0011, -10) || sufficientDecrease(-0.0009, -10) {
		t.Error("Armijo's condition does not divide at c₁ = 1e-4")
	}
	if s := []float64{2, 0}; !curvatureCondition(s, []float64{0.021, 9}) || curvatureCondition(s, []float64{0.019, 9}) {
		t.Error("the curvature condition does not divide at β = 1e-2")
	}
}

// scripted gives the run's k-th distinct seed the k-th function, and later seeds the last.
func scripted(functions ...func(x []float64) float64) *recorder {
	order := map[int64]int{}
	return &recorder{f: func(x []float64, seed int64) float64 {
		if _, seen := order[seed]; !seen {
			order[seed] = min(len(order), len(functions)-1)
		}
		return functions[order[seed]](x)
	}}
}

func linear(slope ...float64) func([]float64) float64 {
	return func(x []float64) float64 { return dot(slope, x) }
}

func TestGradientByHand(t *testing.T) {
	r := newRun(context.Background(), scripted(linear(1, 2), linear(3, 2), linear(5, 8)), usualProblem(), Settings{Budget: 9})
	g := r.newGradient(r.x, func(int) float64 { return 0.5 })
	r.addFresh(g, 3)
	wantNear(t, g.mean(), handMean, 0)
	for k, deviation := range g.deviations(r.box) {
		wantNear(t, deviation, handDeviations[k], 0)
	}
}

func eventsOf(t *testing.T, oracle Oracle, p Problem, s Settings) []Event {
	t.Helper()
	var events []Event
	s.Observe, s.Validate = func(e Event) { events = append(events, e) }, -1
	solve(t, oracle, p, s)
	return events
}

func TestFirstIterationByHand(t *testing.T) {
	// Slopes 5 and −3 have g = 1 and Var = 32, so either test wants 32/0.81 → 40 seeds. With 38 more
	// of slope 1, g is still 1 and Var = 32/39, so α = 1/(1 + 32/(39·40)), and the first trial is accepted.
	for _, method := range []Method{FDNorm, FDIPQN} {
		e := eventsOf(t, scripted(linear(5), linear(-3), linear(1)), Problem{Start: []float64{0}}, Settings{Method: method})[1]
		wantNear(t, e.X, []float64{-1 / (1 + 32.0/(39*40))}, 1e-9)
		if e.Samples != 40 || e.Calls != (Calls{Differences: 80, Steps: 40}) {
			t.Errorf("%s: %d seeds and calls %+v", method, e.Samples, e.Calls)
		}
	}
}

func TestBacktrackingAndCurvatureByHand(t *testing.T) {
	// On 3x² from 1 the trials are −5, −2 and −0.5. The pair then gives H = 1/6, and a step to 0.
	f := Func(func(x []float64, _ int64) float64 { return 3 * x[0] * x[0] })
	events := eventsOf(t, f, Problem{Start: []float64{1}}, Settings{Method: FDNorm})
	wantNear(t, []float64{events[1].X[0], events[2].X[0]}, []float64{-0.5, 0}, 1e-6)
	if calls := events[2].Calls; calls != (Calls{Differences: 4 + 2 + 4, Steps: 6 + 2}) {
		t.Errorf("calls %+v", calls)
	}
}

func TestStochasticGradientByHand(t *testing.T) {
	events := eventsOf(t, Func(shiftedBowl), usualProblem(), Settings{Method: FDSG, Step: 0.25, Samples: 3, Budget: 18})
	if len(events) != 3 {
		t.Fatalf("%d events", len(events))
	}
	wantNear(t, events[2].X, []float64{1.5, 0.25}, 1e-6)
}

func drawVector(t *rapid.T, d int, low, high float64) []float64 {
	v := make([]float64, d)
	for j := range v {
		v[j] = low + (high-low)*float64(rapid.IntRange(0, 1000).Draw(t, "entry"))/1000
	}
	return v
}

func TestTwoLoopMatchesDenseBFGS(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d, l := rapid.IntRange(1, 6).Draw(t, "d"), lbfgs{memory: rapid.IntRange(1, 4).Draw(t, "memory")}
		var steps, changes [][]float64
		for range rapid.IntRange(1, 7).Draw(t, "pairs") {
			s := drawVector(t, d, -1.0001, 1)
			steps, changes = append(steps, s), append(changes, times(drawVector(t, d, 0.5, 3), s))
			l.update(s, changes[len(changes)-1])
		}
		s, y := steps[len(steps)-1], changes[len(steps)-1]
		h := mat.DenseCopyOf(mat.NewDiagDense(d, filled(d, dot(s, y)/dot(y, y))))
		for k := max(len(steps)-l.memory, 0); k < len(steps); k++ {
			// H ← VᵀHV + ρssᵀ with V = I − ρysᵀ.
			rho, v, next := 1/dot(steps[k], changes[k]), mat.DenseCopyOf(mat.NewDiagDense(d, filled(d, 1))), &mat.Dense{}
			v.RankOne(v, -rho, vector(changes[k]), vector(steps[k]))
			next.Product(v.T(), h, v)
			h.RankOne(next, rho, vector(steps[k]), vector(steps[k]))
		}
		if g := drawVector(t, d, -1, 1); maxAbs(minus(l.times(g), product(h, g))) > 1e-9 {
			t.Fatalf("two loops give %v, the formula %v", l.times(g), product(h, g))
		}
	})
}

func TestLimitedStepIsOptimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := rapid.IntRange(1, 5).Draw(t, "d")
		g, inverse := drawVector(t, d, -5, 5), drawVector(t, d, 0.1, 10)
		limits := box{drawVector(t, d, -1, 0), drawVector(t, d, 0.01, 1)}.limitsAt(make([]float64, d))
		limits = append(limits, limit{drawVector(t, d, -1.0001, 1), 0.1})
		q := minimizeQuadratic(g, func(v []float64) []float64 { return times(inverse, v) }, limits)
		for _, l := range limits {
			if slack := l.room - dot(l.normal, q.step); slack < -1e-6 || q.holds(l) && slack > 1e-6 {
				t.Fatalf("the step %v has slack %g at %v", q.step, slack, l)
			}
		}
		for _, force := range q.forces {
			if force < 0 {
				t.Fatalf("forces %v", q.forces)
			}
		}
	})
}

func TestIntervalByHand(t *testing.T) {
	m := momentsOf([]float64{1, 2, 3, 6})
	e, stdError := m.interval(-2), 2*math.Sqrt(14.0/3/4)
	const t3 = 3.182446 // Student's 97.5% point for three degrees of freedom.
	wantNear(t, []float64{e.Mean, e.StdError, e.CI95[0], e.CI95[1]},
		[]float64{-6, stdError, -6 - t3*stdError, -6 + t3*stdError}, 1e-5)
}
