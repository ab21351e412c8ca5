package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"

	"asqn/host/internal/plain"
	"asqn/host/internal/report/chart"
	"asqn/host/internal/report/slicing"
	"asqn/host/internal/runfolder"
)

func (r *Run) inputsSection(calls chart.Axis) section {
	d := len(r.Problem.Names)
	s := section{ID: "inputs", Title: "The inputs"}
	if !r.HasAnswer() {
		return s
	}
	order := slicing.ByMovement(r.Problem, r.Result.X)
	s.Table = r.inputsTable(slices.Sorted(slices.Values(order[:min(d, mostRows)])), calls)
	if len(r.rows) == 0 {
		return s
	}
	if d <= mostFigures {
		slices.Sort(order)
	}
	for _, i := range order[:min(d, mostFigures)] {
		c := r.inputChart(i, calls)
		s.add(figure{Title: shown(r.Problem.Names[i]), Caption: r.boundsCaption(i, len(c.Levels))}, c)
		if len(c.Levels) > 0 {
			s.Intro = "Dashed lines are bounds."
		}
	}
	if d > mostFigures {
		s.Intro = fmt.Sprintf("These are the %d inputs that moved the most, of %s. %s", mostFigures, plain.Count(d), s.Intro)
	}
	return s
}

// inputPath ends at the answer, which need not be the last iteration's point.
func (r *Run) inputPath(i int, k key) chart.Series {
	points := r.path(func(row runfolder.Row) float64 { return row.X[i] })
	if r.HasAnswer() {
		points = append(points, chart.Point{X: float64(r.Result.Evaluations), Y: r.Result.X[i]})
	}
	return k.series(points...)
}

// inputChart draws the bounds, but for those far beyond both the input's size and its moves.
func (r *Run) inputChart(i int, calls chart.Axis) chart.Chart {
	path := r.inputPath(i, searchKey)
	c := chart.Chart{X: calls, Series: []chart.Series{path}}
	low, high := extent(path)
	boxed := (r.Problem.Upper[i]-r.Problem.Lower[i])/20 <= max(-low, high)
	for _, bound := range []float64{r.Problem.Lower[i], r.Problem.Upper[i]} {
		if !math.IsInf(bound, 0) && (boxed || low == high || max(low-bound, bound-high) <= 8*(high-low)) {
			c.Levels = append(c.Levels, bound)
		}
	}
	return c
}

func (r *Run) boundsCaption(i, drawn int) string {
	lower, upper := r.Problem.Lower[i], r.Problem.Upper[i]
	var text string
	switch {
	case lower == upper:
		return "fixed at " + plain.Number(lower)
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return "no bounds"
	case math.IsInf(lower, 0):
		text = "at most " + plain.Number(upper)
	case math.IsInf(upper, 0):
		text = "at least " + plain.Number(lower)
	default:
		text = "between " + plain.Number(lower) + " and " + plain.Number(upper)
	}
	if drawn == 0 {
		text += ", out of view"
	}
	return text
}

func (r *Run) inputsTable(inputs []int, calls chart.Axis) *table {
	t := &table{Head: []string{"input", "start", "answer", "lower bound", "upper bound", "lies on"}}
	if r.State != Stopped {
		t.Head[2] = "latest"
	}
	d := len(r.Problem.Names)
	sparks := d > inView && len(r.rows) > 0
	switch {
	case d > len(inputs):
		t.Folded = fmt.Sprintf("The %s inputs that moved the most (%s has all)", plain.Count(len(inputs)), runfolder.TraceFile)
	case d > inView:
		t.Folded = fmt.Sprintf("All %s inputs", plain.Count(d))
	}
	for _, i := range inputs {
		x, lower, upper := r.Result.X[i], r.Problem.Lower[i], r.Problem.Upper[i]
		row := tableRow{Cells: []string{
			shown(r.Problem.Names[i]), plain.Number(r.Problem.Start[i]), plain.Number(x),
			boundText(lower), boundText(upper), liesOn(x, lower, upper),
		}}
		if sparks {
			row.Spark = template.HTML(r.inputChart(i, calls).Spark())
		}
		t.Rows = append(t.Rows, row)
	}
	t.dropColumns(blank)
	if sparks {
		t.Head = append(t.Head, "path")
	}
	return t
}

func boundText(bound float64) string {
	if math.IsInf(bound, 0) {
		return ""
	}
	return plain.Number(bound)
}

func liesOn(x, lower, upper float64) string {
	switch {
	case lower == upper:
		return "both: fixed"
	case x == lower:
		return "the lower bound"
	case x == upper:
		return "the upper bound"
	}
	return ""
}
