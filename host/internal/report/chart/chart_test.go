package chart

import (
	"encoding/xml"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func number() *rapid.Generator[float64] {
	return rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{
		0, 1, -1, 1 + 2e-16, 1 + 1e-13, 5e-324, 1e-299, 1.0000001e-299, math.MaxFloat64, -math.MaxFloat64, math.NaN(), math.Inf(1),
	}))
}

func TestAnyNumbersGiveWellFormedSVG(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		point := rapid.Custom(func(t *rapid.T) Point {
			return Point{number().Draw(t, "x"), number().Draw(t, "y"), number().Draw(t, "low"), number().Draw(t, "high")}
		})
		c := Chart{
			X: Axis{Log: rapid.Bool().Draw(t, "log x"), FromZero: rapid.Bool().Draw(t, "from zero")},
			Y: Axis{Log: rapid.Bool().Draw(t, "log y"), Label: "a < b"},
			Series: []Series{{
				Points: rapid.SliceOfN(point, 0, 4).Draw(t, "points"),
				Shape:  rapid.SampledFrom([]Shape{Line, Dashed, Dotted, Steps, Dots, Crosses, Squares}).Draw(t, "shape"),
			}},
		}
		for _, svg := range []string{c.SVG(305, 190), c.Spark()} {
			err := xml.Unmarshal([]byte(svg), new(struct{}))
			if err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
				t.Fatalf("%v: %s", err, svg)
			}
		}
	})
}

// readLabel undoes the suffixes and commas of a count.
func readLabel(label string) (float64, error) {
	return strconv.ParseFloat(strings.NewReplacer(",", "", "k", "e3", "M", "e6").Replace(label), 64)
}

func TestEachLabelIsTheValueAtItsTick(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		axis := Axis{Log: rapid.Bool().Draw(t, "log"), Whole: rapid.Bool().Draw(t, "whole")}
		low := rapid.Float64Range(1, 10).Draw(t, "low") * math.Pow10(rapid.IntRange(-200, 200).Draw(t, "power"))
		high := low * (1 + math.Pow10(rapid.IntRange(-11, 30).Draw(t, "width")))
		if axis.Whole {
			low, high = float64(rapid.IntRange(1, 2e9).Draw(t, "a")), float64(rapid.IntRange(1, 2e9).Draw(t, "b"))
		} else if !axis.Log && rapid.Bool().Draw(t, "negative") {
			high = -high
		}
		s := newScale(axis, []float64{low, high}, 0.05)
		ticks := s.ticks(6)
		if len(ticks) == 0 || len(ticks) > 10 {
			t.Fatalf("%d ticks", len(ticks))
		}
		for _, tick := range ticks {
			if value, err := readLabel(tick.Label); err != nil || math.Abs(s.place(value)-tick.Value) > 1e-3 {
				t.Fatalf("%q stands at %v, but belongs at %v (%v)", tick.Label, tick.Value, s.place(value), err)
			}
		}
	})
}

func TestZeroLiesOnTheEdgeOfALogAxis(t *testing.T) {
	s := newScale(Axis{Log: true}, []float64{100, 0.01, 0, -1}, 0.05)
	if s.place(0) != 0 || s.place(-1) != 0 || s.place(0.01) < 0.1 || s.place(100) >= 1 {
		t.Errorf("0, -1, 0.01 and 100 lie at %v, %v, %v and %v", s.place(0), s.place(-1), s.place(0.01), s.place(100))
	}
}
