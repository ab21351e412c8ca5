package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"asqn/host/internal/plain"
	"asqn/host/internal/report/slicing"
	"asqn/host/internal/summary"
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
	s.Intro = r.slicesIntro(len(drawn))
	for _, f := range drawn {
		marks := sliceMarks(f, r.Slices.X[f.Index])
		for _, k := range sliceKeys {
			if len(marks[k]) > 0 && !slices.Contains(s.Legend, k) {
				s.Legend = append(s.Legend, k)
			}
		}
		caption := findingText(f)
		if len(marks[farKey]) > 0 {
			caption += fmt.Sprintf("; squares reach %.3g", f.Effect)
		}
		s.add(figure{Title: shown(f.Name), Caption: caption}, sliceChart(marks))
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
