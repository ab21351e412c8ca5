package study

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestListsAsPeopleTypeThem(t *testing.T) {
	for _, text := range []string{
		"-1.5,2", " -1.5 , 2 ", "[-1.5, 2]", "(-1.5, 2,)", "-1.5 2", "-1.5;2", "-1.5,2,", "[-1.5\t2.]\r\n",
		"−1.5,\u00a02", "-15E-1,+2", "-.15D+01,2",
	} {
		if got, err := ParseList(text); err != nil || !slices.Equal(got, []float64{-1.5, 2}) {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	if got, err := ParseList("-inf,Infinity"); err != nil || !slices.Equal(got, []float64{math.Inf(-1), math.Inf(1)}) {
		t.Errorf("infinities gave %v, %v", got, err)
	}
}

func TestAmbiguousListsAreRefused(t *testing.T) {
	for text, cause := range map[string]string{
		"1,5;2,5": "decimal comma", "1,5 2,5": "decimal comma", "0,05": "decimal comma", "1,000": "decimal comma",
		"1,,2": "empty", "": "empty", "[]": "empty", "1,two": `"two"`, "nan": "not a number", "[1,2": "not a number",
		"1e999": "too large", "0x10": "not a number", strings.Repeat("1,", MaxVariables+1): "limit",
	} {
		if got, err := ParseList(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.20q gave %v, %v", text, got, err)
		}
	}
}

func FuzzParseList(f *testing.F) {
	for _, text := range []string{"1,2", "[-inf, 1e5,]", "1,5;2", "1.5D-03 −2", "-0,0.05"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, err := ParseList(text)
		if err != nil {
			return
		}
		again, err := ParseList(FormatList(values))
		if err != nil || len(values) == 0 || !slices.Equal(values, again) {
			t.Fatalf("%q gave %v, which reads back as %v, %v", text, values, again, err)
		}
	})
}

func TestCount(t *testing.T) {
	for _, text := range []string{"100000", "1e5", "1E+05", " 100_000 ", "100000.0"} {
		if n, err := Count(1, MaxBudget)(text); n != 100_000 {
			t.Errorf("%q gave %d, %v", text, n, err)
		}
	}
	for _, text := range []string{"1.5", "0", "-1", "2000000001", "inf", "100,000", "1e400"} {
		if n, err := Count(1, MaxBudget)(text); err == nil {
			t.Errorf("%q gave %d", text, n)
		}
	}
	if seed, err := parseSeed("9223372036854775808"); err == nil {
		t.Errorf("a seed beyond a study file's integers gave %d", seed)
	}
}

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"30s": 30 * time.Second, "30": 30 * time.Second, "0.5": 500 * time.Millisecond, "1h 30m": 90 * time.Minute,
		"10 min": 10 * time.Minute, "2d": 48 * time.Hour, "1.5 hours": 90 * time.Minute, "500MS": 500 * time.Millisecond,
	} {
		if got, err := ParseDuration(text); got != want {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "-1s", "soon", "1,5h", "1e30", "inf"} {
		if got, err := ParseDuration(text); err == nil {
			t.Errorf("%q gave %v", text, got)
		}
	}
}
