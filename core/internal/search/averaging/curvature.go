package averaging

import (
	"cmp"
	"math"

	"asqn/core/internal/boundary"
	"asqn/core/internal/driver"
	"asqn/core/internal/gradient"
	"asqn/core/internal/mechanism"
	"asqn/core/internal/num"
	"asqn/core/internal/stats"
	"asqn/core/internal/vec"
)

// A curvatureTest measures the curvature along a move of all variables, where their coupling
// can make it far more or less than their own curvatures suggest.
type curvatureTest struct {
	x, values []float64
	// ofValley is set if it weighs the coupling's guess. Otherwise it is along a step, and adapts the damping.
	ofValley bool
}

// newTest goes as much of a move as is trusted. It is nil if the move means nothing.
func (h *hessian) newTest(move []float64, ofValley bool) *curvatureTest {
	if !vec.Finite(move) {
		return nil
	}
	trusted := vec.Minus(h.trustRegion(h.x).Along(h.x, 1, move), h.x)
	return &curvatureTest{x: h.task.Region.Project(h.x, 1, trusted), ofValley: ofValley}
}

func (h *hessian) testOfStep(step []float64) *curvatureTest {
	if !h.task.Run.Uses(mechanism.Damping) {
		return nil
	}
	return h.newTest(vec.Scaled(max(1, 1/vec.Norm(h.inProbes(step))), step), false)
}

// testOfValley goes where the coupling's guess differs most from none. It is nil if no such test is called for.
func (h *hessian) testOfValley() *curvatureTest {
	const lengthInProbes = 2
	valley := h.coupling.valley()
	if valley == nil {
		return nil
	}
	for j, curvature := range h.diagonal() {
		if valley[j] /= math.Sqrt(curvature); !num.Finite(valley[j]) {
			valley[j] = 0
		}
	}
	length := math.Copysign(lengthInProbes, h.task.Run.Random.Float64()-0.5)
	return h.newTest(vec.Scaled(length/vec.Norm(h.inProbes(valley)), valley), true)
}

// run makes a test, unless it is nil, on about n of a batch's seeds.
func (h *hessian) run(batch *gradient.Estimate, test *curvatureTest, n int) {
	if test != nil {
		test.values = h.task.Run.Try(driver.Steps, driver.At(test.x), batch.Seeds[:min(max(n, 2), len(batch.Rows), testRows)])
		h.learn(batch, test)
	}
}

// learn compares a test's rise over the batch's tangents with the model's.
func (h *hessian) learn(batch *gradient.Estimate, test *curvatureTest) {
	s, excess := vec.Minus(test.x, h.x), stats.Of(batch.AboveTangents(test.x, test.values))
	if excess.N == 0 || excess.Mean > boundary.PenaltyRise*(h.valueRange()+h.noiseOver(s)) {
		h.obstructed = true
		return
	}
	for j, curvature := range h.diagonal() {
		s[j] *= math.Sqrt(curvature)
	}
	if test.ofValley {
		h.coupling.weighEvidence(s, 2*excess.Mean, min(len(test.values), testRows))
		return
	}
	if ratio := 2 * excess.Mean / num.Square(h.coupling.length(s)); num.Finite(ratio) {
		h.damping = max(1, h.damping+dampingRate*(min(ratio*dampedShare, dampingGrowth*h.damping)-h.damping))
	}
}

// testsBeside reports whether tests go in the batches' own requests, since theirs would leave most of a round idle.
func (a *averaging) testsBeside() bool { return a.Run.Width() > 2*leastBatch }

// fill differences a batch's seeds. It returns the test that went beside them, if any: one along the
// step that led here, as the next is not known yet, or every second time one of the coupling.
func (a *averaging) fill(batch *gradient.Estimate, round int) *curvatureTest {
	calls := len(a.x) + 1
	if !a.testsBeside() || a.batchSize(calls)*(calls+1) > driver.MaxRequest {
		batch.AddFresh(a.batchSize(calls))
		return nil
	}
	var test *curvatureTest
	if len(a.x) > 1 && a.step != nil && (round <= testedRounds || round%testEvery == 0) && a.Run.Left() > calls {
		if a.hessian.x = a.x; round%2 == 1 {
			test = a.hessian.testOfValley()
		}
		test = cmp.Or(test, a.hessian.testOfStep(a.step))
	}
	if test == nil {
		batch.AddFreshWith(a.batchSize(calls), nil)
		return nil
	}
	n := a.batchSize(calls + 1)
	if test.values = batch.AddFreshWith(n, driver.At(test.x))[n:]; len(batch.Seeds) < n {
		return nil
	}
	return test
}
