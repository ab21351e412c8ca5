package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"asqn/host/internal/plain"
	"asqn/host/internal/report/chart"
	"asqn/host/internal/report/slicing"
	"asqn/host/internal/summary"
)

var (
	answerKey = key{"the answer", chart.Dots, black}
	changeKey = key{"change in the mean, 95% interval", chart.Dots, blue}
	betterKey = key{"better than the answer", chart.Dots, green}
	failedKey = key{"some or all calls failed", chart.Crosses, vermillion}
)

func (r *Run) slicesVerdict() string {
	text := conclusion(r.Slices.Findings(r.Result.Maximize))
	if r.Slices.Failures > 0 {
		text += fmt.Sprintf(" %s of their %s failed.", plain.Count(r.Slices.Failures), plain.Counted(r.Slices.Evaluations, "call"))
	}
	if r.Slices.SimulatorChanged {
		text += " The simulator's files had changed since the run."
	}
	return text
}

// bettered reports whether a slice found a better point than the answer.
func (r *Run) bettered() bool {
	return r.Slices != nil && slices.ContainsFunc(r.Slices.Findings(r.Result.Maximize), hasBetter)
}

func hasBetter(f slicing.Finding) bool { return f.Better != nil }

// conclusion says whether the slices found a better point.
func conclusion(findings []slicing.Finding) string {
	better := slices.DeleteFunc(slices.Clone(findings), func(f slicing.Finding) bool { return f.Better == nil })
	mattering := len(slices.DeleteFunc(slices.Clone(findings), func(f slicing.Finding) bool { return !f.Matters }))
	switch {
	case len(better) > 0:
		best := slices.MaxFunc(better, func(a, b slicing.Finding) int {
			return cmp.Compare(math.Abs(a.Better.Change.Mean), math.Abs(b.Better.Change.Mean))
		})
		return fmt.Sprintf("The answer can be bettered: with %s = %s the mean changes by %s. "+
			"Continue with `asqn resume --budget`, or start a run there.",
			shown(best.Name), plain.Number(best.Better.Value), summary.Interval(*best.Better.Change))
	case mattering == 0:
		return "No point tried was clearly better or worse than the answer. The mean is flat here, or more calls are needed to tell."
	}
	return fmt.Sprintf("No point tried was clearly better than the answer. Inputs with a clear effect: %s of %s.",
		plain.Count(mattering), plain.Count(len(findings)))
}

func (r *Run) slicesSection() section {
	s := section{ID: "slices", Title: "Around the answer"}
	if r.Slices == nil {
		return s
	}
	findings := r.Slices.Findings(r.Result.Maximize)
	drawn := findings[:min(len(findings), mostFigures)]
	s.Intro, s.Legend = r.slicesIntro(len(drawn)), []key{answerKey, changeKey}
	for _, f := range drawn {
		caption := findingText(f)
		if far := leaveOutFar(&f); far > 0 {
			caption += fmt.Sprintf("; %s out of view, up to %.3g", plain.Counted(far, "point"), f.Effect)
		}
		s.add(figure{Title: shown(f.Name), Caption: caption}, r.sliceChart(f))
	}
	if slices.ContainsFunc(drawn, hasBetter) {
		s.Legend = append(s.Legend, betterKey)
	}
	if slices.ContainsFunc(drawn, func(f slicing.Finding) bool { return f.Failed }) {
		s.Legend = append(s.Legend, failedKey)
	}
	if largest := findings[0].Effect; len(findings) > 1 && largest > 0 {
		for _, f := range findings[:min(len(findings), inView)] {
			s.Bars = append(s.Bars, effectBar(f, largest))
		}
	}
	if len(findings) > inView {
		s.Table = findingsTable(findings[:min(len(findings), mostRows)])
	}
	return s
}

func (r *Run) slicesIntro(drawn int) string {
	set := r.Slices
	text := []string{fmt.Sprintf("Each plot moves one input and leaves the others at the answer. "+
		"All points share %s, and took %s.", plain.Counted(set.Seeds, "fresh seed"), plain.Counted(set.Evaluations, "call"))}
	free := 0
	for i, lower := range r.Problem.Lower {
		if lower < r.Problem.Upper[i] {
			free++
		}
	}
	if len(set.Slices) < free {
		text = append(text, fmt.Sprintf("That was enough for the %s that moved the most, of %s.",
			plain.Counted(len(set.Slices), "input"), plain.Count(free)))
	}
	if len(set.Slices) > 1 {
		text = append(text, "The bars give the largest change over the range tried; each plot has its own scale.")
	}
	if drawn < len(set.Slices) {
		text = append(text, fmt.Sprintf("The %d with the largest are drawn.", drawn))
	}
	return strings.Join(text, " ")
}

func effectBar(f slicing.Finding, largest float64) bar {
	b := bar{Label: shown(f.Name), Text: fmt.Sprintf("%.3g", f.Effect), Percent: 100 * (f.Effect / largest), Faint: !f.Matters}
	if !f.Matters && f.Effect > 0 {
		b.Text += " (may be chance)"
	}
	return b
}

func findingText(f slicing.Finding) string {
	text := "no clear effect"
	switch {
	case f.Better != nil:
		text = "better at " + plain.Number(f.Better.Value)
	case f.Matters:
		text = "matters; no point is clearly better"
	}
	if f.Failed {
		text += "; some calls failed"
	}
	return text
}

// leaveOutFar drops the points, such as penalties, that would flatten the others, and counts them.
func leaveOutFar(f *slicing.Finding) int {
	size := func(p slicing.Point) float64 {
		if p.Change == nil || p.Failures > 0 {
			return 0
		}
		return math.Abs(p.Change.Mean) + p.Change.StdError
	}
	all := len(f.Points)
	sorted := slices.SortedFunc(slices.Values(f.Points), func(a, b slicing.Point) int { return cmp.Compare(size(a), size(b)) })
	if middle := size(sorted[(all-1)/2]); middle > 0 && all > 2 && f.Better == nil {
		f.Points = slices.DeleteFunc(slices.Clone(f.Points), func(p slicing.Point) bool { return size(p)/200 > middle })
	}
	return all - len(f.Points)
}

func (r *Run) sliceChart(f slicing.Finding) chart.Chart {
	answer := chart.Point{X: r.Slices.X[f.Index]}
	line := chart.Series{Shape: chart.Line, Colour: sky, Points: []chart.Point{answer}}
	measured, better, failed := changeKey.series(), betterKey.series(), failedKey.series()
	for _, p := range f.Points {
		point := chart.Point{X: p.Value}
		if p.Change != nil {
			point.Y, point.Low, point.High = p.Change.Mean, p.Change.CI95[0], p.Change.CI95[1]
		}
		if p.Failures > 0 || p.Change == nil {
			failed.Points = append(failed.Points, point)
			continue
		}
		line.Points, measured.Points = append(line.Points, point), append(measured.Points, point)
		if f.Better != nil && p.Value == f.Better.Value {
			better.Points = append(better.Points, point)
		}
	}
	slices.SortFunc(line.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	return chart.Chart{
		Y: chart.Axis{Label: "change in the mean"}, Levels: []float64{0},
		Series: []chart.Series{line, measured, better, failed, answerKey.series(answer)},
	}
}

func findingsTable(findings []slicing.Finding) *table {
	t := &table{
		Folded: fmt.Sprintf("%s inputs by their effect (%s has every point)", plain.Count(len(findings)), slicing.File),
		Head:   []string{"input", "lowest tried", "highest tried", "largest change", "finding"},
	}
	for _, f := range findings {
		t.Rows = append(t.Rows, tableRow{Cells: []string{
			shown(f.Name), plain.Number(f.Points[0].Value), plain.Number(f.Points[len(f.Points)-1].Value),
			fmt.Sprintf("%.3g", f.Effect), findingText(f),
		}})
	}
	return t
}
