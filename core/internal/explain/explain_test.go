package explain

import (
	"math"
	"strings"
	"testing"

	"asqn/core/internal/auto"
	"asqn/core/internal/driver"
	"asqn/core/internal/reason"
	"asqn/core/internal/stats"
	"asqn/core/internal/testsim"
	"asqn/core/internal/verify"
)

func TestNumbersReadAsPeopleWriteThem(t *testing.T) {
	for value, want := range map[float64]string{
		31.7: "30", 0.0249: "0.02", 987_000: "1000000", 0.00001: "0.00001", 7.1e-15: "7e-15", 2.4e-7: "2e-7", 3.9e12: "4e12", 0: "0",
	} {
		if got := roughly(value); got != want {
			t.Errorf("%v is written %q, want %q", value, got, want)
		}
	}
}

func TestAPointThatOverflowsIsNamed(t *testing.T) {
	for step, overflows := range map[float64]bool{1e300: false, math.Inf(1): true} {
		run := testsim.NewRun(testsim.ShiftedBowl, []float64{0}, driver.Config{Budget: 10})
		var a Account
		a.End(driver.UntilStopped(func() reason.Reason {
			run.Advance([]float64{step}, 0, 1)
			return reason.Budget
		}), nil)
		if strings.Contains(a.Message, "too large to compute with") != overflows {
			t.Errorf("a step of %v: %s", step, a.Message)
		}
	}
}

func TestAPointThatIsGivenUpTakesItsEndingWithIt(t *testing.T) {
	for _, givenUp := range []*stats.Estimate{nil, {Mean: -3}} {
		var a Account
		a.End(reason.Minimum, nil)
		a.Final(verify.Final{GivenUp: givenUp}, true)
		if strings.Contains(a.Message, "do not bear out") != (givenUp != nil) || a.Status == converged != (givenUp == nil) {
			t.Errorf("given up %v: %s, %s", givenUp, a.Status, a.Message)
		}
	}
}

func TestManyIdleInputsAreCounted(t *testing.T) {
	var a Account
	a.Inputs(auto.Outcome{Idle: make([]int, 11)}, func(int) string { return "a" })
	if len(a.Notes) != 1 || !strings.Contains(a.Notes[0], "a or 3 more,") {
		t.Errorf("notes %q", a.Notes)
	}
}
