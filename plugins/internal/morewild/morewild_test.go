package morewild

import (
	"encoding/json"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"asqn/pluginapi"
)

func options(problem string) pluginapi.Options {
	return pluginapi.Options{"problem": problem, "noise": "abs", "sigma": 0.0}
}

func TestInstancesMatchTheAuthorsValues(t *testing.T) {
	text, err := os.ReadFile("testdata/check.json")
	if err != nil {
		t.Fatal(err)
	}
	var file struct {
		Checks []struct {
			ID               int
			F0               float64
			Probe, Residuals []float64
		}
	}
	if err := json.Unmarshal(text, &file); err != nil || len(file.Checks) != 53 {
		t.Fatalf("%d checks, error %v", len(file.Checks), err)
	}
	for _, check := range file.Checks {
		chosen, residuals, err := find(strconv.Itoa(check.ID))
		if err != nil {
			t.Fatal(err)
		}
		phi := make([]float64, chosen.P)
		if residuals(check.Probe, phi); !floats.EqualApprox(phi, check.Residuals, 1e-11) {
			t.Errorf("%d %s: residuals %v, want %v", check.ID, chosen.Name, phi, check.Residuals)
		}
		problem, err := configure(options(strconv.Itoa(check.ID)))
		if err != nil {
			t.Fatal(err)
		}
		if got := problem.Expected(problem.Start); !scalar.EqualWithinRel(got, check.F0, 1e-12) {
			t.Errorf("%d %s: F0 = %v, want %v", check.ID, chosen.Name, got, check.F0)
		}
	}
}

func TestANamePicksItsFirstInstance(t *testing.T) {
	if chosen, _, err := find("watson"); err != nil || chosen.ID != 19 {
		t.Errorf("instance %d, error %v; want 19", chosen.ID, err)
	}
}

func TestAnUnknownProblemGetsTheChoices(t *testing.T) {
	for _, problem := range []string{"0", "54", "rosenbrok", ""} {
		if _, err := configure(options(problem)); err == nil || !strings.Contains(err.Error(), "1 to 53 or one of bard") {
			t.Errorf("problem %q: error %v", problem, err)
		}
	}
}

func TestHelicalValleyOnItsAxis(t *testing.T) {
	phi := make([]float64, 3)
	for x2, want := range map[float64]float64{0: 0, 1: -25, -1: -25} {
		if helicalValley([]float64{0, x2, 0}, phi); phi[0] != want {
			t.Errorf("x2 = %v: first residual %v, want %v", x2, phi[0], want)
		}
	}
}
