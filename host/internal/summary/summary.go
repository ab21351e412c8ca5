// Package summary says in plain words what a run found, and what that is worth.
package summary

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"asqn/core"
	"asqn/host/internal/plain"
	"asqn/host/internal/runfolder"
)

const (
	labelWidth = 11
	// Up to stackedInputs have a line each. More run on, and stop at listedInputs.
	stackedInputs = 6
	listedInputs  = 12
	longestName   = 40
	// pageWidth keeps a list readable in a file, and on a very wide terminal.
	pageWidth = 100
)

// Write prints the summary. On a terminal it breaks the lines to fit.
func Write(w io.Writer, result runfolder.Result) error {
	width := math.MaxInt32
	if file, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns >= 3*labelWidth {
			width = min(columns, pageWidth)
		}
	}
	var text strings.Builder
	text.WriteString(strings.Join(plain.Wrap(Headline(result), width), "\n") + "\n\n")
	for _, fact := range slices.Concat(Inputs(result, min(width, pageWidth)-labelWidth), Facts(result), folder(result)) {
		fact.write(&text, width)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (f Fact) write(text *strings.Builder, width int) {
	label := f.Label
	for line := range strings.SplitSeq(f.Text, "\n") {
		rows := []string{line}
		if !f.Verbatim {
			rows = plain.Wrap(line, width-labelWidth)
		}
		for _, row := range rows {
			fmt.Fprintf(text, "%-*s%s\n", labelWidth, label, row)
			label = ""
		}
	}
}

func folder(result runfolder.Result) []Fact {
	if result.Folder == "" {
		return nil
	}
	return []Fact{{Label: "Report", Text: plain.Line(filepath.Join(result.Folder, runfolder.ReportFile)), Verbatim: true}}
}

// Inputs names the answer's values, or the first few, in lines of about width columns.
func Inputs(result runfolder.Result, width int) []Fact {
	d := min(len(result.Names), len(result.X))
	if d == 0 || result.Status == core.StatusFailed && result.Iterations == 0 {
		return nil
	}
	if d <= stackedInputs {
		return []Fact{{Label: "Inputs", Text: stacked(result, d), Verbatim: true}}
	}
	var items []string
	for i, x := range result.X[:min(d, listedInputs)] {
		items = append(items, shownName(result.Names[i])+" = "+plain.Number(x))
	}
	if d > listedInputs {
		items = append(items, fmt.Sprintf("and %s more in %s", plain.Count(d-listedInputs), runfolder.ResultFile))
	}
	facts := []Fact{{Label: "Inputs", Text: strings.Join(plain.Fill(items, width-1), ",\n"), Verbatim: true}}
	if text := onBounds(result); text != "" {
		facts = append(facts, Fact{Label: "On a bound", Text: text})
	}
	return facts
}

func shownName(name string) string { return plain.Clip(plain.Line(name), longestName) }

func stacked(result runfolder.Result, d int) string {
	widest := 0
	for _, name := range result.Names[:d] {
		widest = max(widest, plain.Width(shownName(name)))
	}
	lines := make([]string, d)
	for i, name := range result.Names[:d] {
		lines[i] = shownName(name) + strings.Repeat(" ", widest-plain.Width(shownName(name))) + " = " + plain.Number(result.X[i])
		switch lower, upper := slices.Contains(result.AtLower, name), slices.Contains(result.AtUpper, name); {
		case lower && upper:
			lines[i] += " (fixed)"
		case lower:
			lines[i] += " (at its lower bound)"
		case upper:
			lines[i] += " (at its upper bound)"
		}
	}
	return strings.Join(lines, "\n")
}

func onBounds(result runfolder.Result) string {
	const lower, upper = 1, 2
	sides := map[string]int{}
	for _, name := range result.AtLower {
		sides[name] |= lower
	}
	for _, name := range result.AtUpper {
		sides[name] |= upper
	}
	var groups [4][]string
	for _, name := range result.Names {
		groups[sides[name]] = append(groups[sides[name]], name)
	}
	var parts []string
	for side, where := range []string{lower: "at the lower", upper: "at the upper", lower | upper: "fixed"} {
		if where != "" && len(groups[side]) > 0 {
			parts = append(parts, someOf(groups[side])+" "+where)
		}
	}
	return strings.Join(parts, "; ")
}

func someOf(names []string) string {
	var shown []string
	for _, name := range names[:min(len(names), stackedInputs)] {
		shown = append(shown, shownName(name))
	}
	if more := len(names) - len(shown); more > 0 {
		return fmt.Sprintf("%s and %s more", strings.Join(shown, ", "), plain.Count(more))
	}
	return strings.Join(shown, ", ")
}
