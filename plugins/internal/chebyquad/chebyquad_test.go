package chebyquad

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"asqn/pluginapi"
)

func configured(t *testing.T, given map[string]string) (pluginapi.Problem, error) {
	t.Helper()
	options, err := Plugin().Resolve(given)
	if err != nil {
		t.Fatal(err)
	}
	return configure(options)
}

func TestValueAtTheStart(t *testing.T) {
	for _, c := range []struct {
		scale           string
		want, tolerance float64
	}{{"1", 0.05874382553204517, 1e-12}, {"10", 2.7e137, 0.02}} {
		problem, err := configured(t, map[string]string{"start-scale": c.scale})
		if err != nil {
			t.Fatal(err)
		}
		if got := problem.Expected(problem.Start); !scalar.EqualWithinRel(got, c.want, c.tolerance) {
			t.Errorf("start-scale %s: F = %v, want %v", c.scale, got, c.want)
		}
	}
}

func TestBestIsKnownOnlyAtThePapersSize(t *testing.T) {
	paper, _ := configured(t, nil)
	other, _ := configured(t, map[string]string{"d": "8"})
	if paper.Best == nil || other.Best != nil || len(other.Start) != 8 {
		t.Errorf("best %v and %v, start %v", paper.Best, other.Best, other.Start)
	}
}

func TestABadOptionIsNamed(t *testing.T) {
	for name, value := range map[string]string{"d": "0", "p": "-1", "sigma": "-1", "start-scale": "inf"} {
		if _, err := configured(t, map[string]string{name: value}); err == nil || !strings.Contains(err.Error(), "option "+name) {
			t.Errorf("%s=%s: error %v", name, value, err)
		}
	}
}
