package number

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"
)

var readable = map[string]float64{
	"1.5": 1.5, "+1.5E+03": 1500, "1.5D-03": 0.0015, "-.5d2": -50, "1.Q+01": 10, "7": 7, "007": 7, "7.": 7,
	"0.1234-103": 0.1234e-103, "0x1.8p3": 12, "\u22121.5e\u221203": -0.0015,
	"  \t1.5 \r": 1.5, "\ufeff1.5": 1.5, "\u00a01.5\u00a0": 1.5, "\xa01.5\xa0": 1.5, "\xff\xfe1.5": 1.5, "1.5\x00\x00": 1.5,
	"\x1b[1;32m1.5\x1b[0m": 1.5, "\x1b]0;title\x071.5\x1b(B\x1b[m": 1.5, "1.5\x1a": 1.5,
	"inf": math.Inf(1), "-Infinity": math.Inf(-1), "1e999": math.Inf(1), "-1.#INF00": math.Inf(-1),
	"nan": math.NaN(), "-nan": math.NaN(), "-nan(ind)": math.NaN(), "NA": math.NaN(), "1.#QNAN0": math.NaN(),
}

var refused = map[string]string{
	"1,5": "decimal comma", "-1,5E-03": "decimal comma", "1.234,5": "decimal comma", "1,234": "decimal comma",
	"1,234,567.8": "thousands", "1'234.5": "thousands", "1_000": "thousands",
	"1.5 2.5": "two numbers", "1.5, 2.5": "two numbers", "1.5,2.5": "two numbers", "1;2;3": "3 numbers",
	"": "not a number", "cost 1.5": "not a number", "1.5 kg": "not a number", "50%": "not a number", "****": "not a number",
	"\x961.5": "not a number", "1.5\xb5": "not a number", "1\x002": "not a number", "10-100": "not a number", "1.5e": "not a number",
}

func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func TestParseReadsWhatSimulatorsPrint(t *testing.T) {
	for line, want := range readable {
		if got, err := Parse(line); err != nil || !same(got, want) {
			t.Errorf("Parse(%q) = %v, %v; want %v", line, got, err, want)
		}
	}
}

func TestParseNamesTheCause(t *testing.T) {
	for line, cause := range refused {
		got, err := Parse(line)
		if err == nil || !strings.Contains(err.Error(), cause) || errors.Is(err, ErrText) != (cause == "not a number") {
			t.Errorf("Parse(%q) = %v, %v; want an error about %s", line, got, err, cause)
		}
	}
}

func TestAppendWritesPlainDecimals(t *testing.T) {
	for want, value := range map[string]float64{
		"3.0": 3, "-0.00001": -1e-5, "0.0": 0, "25000000.0": 2.5e7, "0.1": 0.1, "1e+21": 1e21, "1.5e-31": 1.5e-31,
	} {
		if got := string(Append([]byte("a.b "), value)); got != "a.b "+want {
			t.Errorf("Append(%v) = %q, want %q", value, got, want)
		}
	}
}

func TestValuesReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.Float64().Draw(t, "value")
		if got, err := Parse(string(Append(nil, value))); err != nil || !same(got, value) {
			t.Fatalf("%v came back as %v, %v", value, got, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for line := range readable {
		f.Add(line)
	}
	for line := range refused {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		value, err := Parse(line)
		if err != nil {
			if text := err.Error(); !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) || len(text) > 1000 {
				t.Fatalf("the message is not fit for a terminal: %q", text)
			}
			return
		}
		if strings.ContainsAny(Trim(line), ", \t;") {
			t.Fatalf("%q was read as the one number %v", line, value)
		}
		for _, again := range []string{string(Append(nil, value)), "\x1b[31m " + line + " \x1b[0m\r"} {
			if got, err := Parse(again); err != nil || !same(got, value) {
				t.Fatalf("%q is %v, but %q is %v, %v", line, value, again, got, err)
			}
		}
	})
}
