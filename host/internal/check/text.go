package check

import (
	"fmt"
	"io"
	"strings"

	"asqn/host/internal/plain"
)

// Write shows the findings in a table, and then the verdict.
func (r Report) Write(w io.Writer) error {
	const margin, width = 20, 80
	var text strings.Builder
	warnings := 0
	for _, finding := range r.Findings {
		if finding.Level == levelWarning {
			warnings++
		}
		label := fmt.Sprintf("%-8s%s", finding.Level, finding.Check)
		for paragraph := range strings.Lines(plain.Text(finding.Message) + "\n" + finding.Advice) {
			lines := []string{strings.TrimRight(paragraph, "\n")}
			if plain.Width(lines[0]) > width { // wrapping would lose a traceback's indentation
				lines = plain.Wrap(lines[0], width)
			}
			for _, line := range lines {
				fmt.Fprintf(&text, "%-*s%s\n", margin, label, line)
				label = ""
			}
		}
	}
	switch {
	case !r.Fit:
		text.WriteString("\nNot fit to optimise: mend what failed, and check again.\n")
	case warnings > 0:
		fmt.Fprintf(&text, "\nFit to optimise, with %s.\n", plain.Counted(warnings, "warning"))
	default:
		text.WriteString("\nFit to optimise.\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}
