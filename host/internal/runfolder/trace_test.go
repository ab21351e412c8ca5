package runfolder

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

var names = []string{"=HYPERLINK(1)", "a,\"b\"\nc;@d", "estimate", " -1"}

func writeRows(t *testing.T, folder Folder) string {
	t.Helper()
	trace, err := folder.OpenTrace(names)
	if err != nil {
		t.Fatal(err)
	}
	for i := range 3 {
		if trace.Has(i, 10*i) {
			continue
		}
		row := Row{Iteration: i, Evaluations: 10 * i, TrueValue: math.NaN(), X: []float64{-1.0 / 3, 1e-300, 0, float64(i)}}
		if err := trace.Write(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := trace.Close(); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(folder.Path(TraceFile))
	return string(text)
}

func TestNamesStayTextAndNumbersExact(t *testing.T) {
	folder := Folder{Dir: t.TempDir()}
	rows, err := csv.NewReader(strings.NewReader(writeRows(t, folder))).ReadAll()
	want := []string{"'=HYPERLINK(1)", `a,"b" c @d`, "x:estimate", "' -1"}
	if err != nil || !slices.Equal(rows[0][len(traceColumns):], want) {
		t.Fatalf("got %q, %v", rows, err)
	}
	if last := strings.Join(rows[3], ","); last != "2,20,0,0,,0,0,0,0,0,-0.3333333333333333,1e-300,0,2" {
		t.Errorf("the last row is %s", last)
	}
}

func TestATraceCutAnywhereIsCompleted(t *testing.T) {
	folder := Folder{Dir: t.TempDir()}
	whole := writeRows(t, folder)
	for length := range len(whole) + 1 {
		if err := os.Truncate(folder.Path(TraceFile), int64(length)); err != nil {
			t.Fatal(err)
		}
		if got := writeRows(t, folder); got != whole {
			t.Fatalf("cut at %d:\n%s", length, got)
		}
	}
}
