package summary

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"asqn/core"
	"asqn/host/internal/plain"
	"asqn/host/internal/runfolder"
)

// A Fact is one labelled statement about a result. Its text is safe on a terminal.
type Fact struct {
	Label, Text string
	// Verbatim marks a command or a simulator's own words, whose lines stay as they are.
	Verbatim bool
}

// WarningLabel marks a reason to doubt the result.
const WarningLabel = "Warning"

// A Verdict is what the evidence says of the answer, compared with the start.
type Verdict int

// The verdicts. Only an interval that is clear of 0 gives Better or Worse.
const (
	Unmeasured Verdict = iota
	NoGain
	Better
	Worse
)

// Judge reads the interval of the paired improvement.
func Judge(result runfolder.Result) Verdict {
	switch gain := result.Improvement; {
	case gain == nil:
		return Unmeasured
	case gain.CI95[0] > 0:
		return Better
	case gain.CI95[1] < 0:
		return Worse
	}
	return NoGain
}

// Headline is the verdict in one sentence.
func Headline(result runfolder.Result) string {
	switch verdict := Judge(result); {
	case result.Status == core.StatusFailed:
		return "The run failed."
	case result.Status == core.StatusInterrupted:
		return "The run was interrupted before it had finished."
	case verdict == Better:
		return fmt.Sprintf("Found inputs with a %s mean than the start.", direction(result.Maximize))
	case verdict == Worse:
		return "These inputs did worse than the start: keep the start."
	case verdict == NoGain:
		return "No gain over the start was shown."
	}
	return "The run has ended, but its answer was not checked on fresh seeds."
}

func direction(up bool) string {
	if up {
		return "higher"
	}
	return "lower"
}

// Interval writes an estimate as "3.102 ± 0.041", with only the digits that it supports.
func Interval(e core.Estimate) string {
	if margin(e) == 0 {
		return plain.Rounded(e.Mean, 0)
	}
	return plain.Rounded(e.Mean, margin(e)) + " ± " + plain.Rounded(margin(e), margin(e))
}

func margin(e core.Estimate) float64 { return e.CI95[1]/2 - e.CI95[0]/2 }

// Facts is all that the summary says, but for the headline, the inputs and the folder.
func Facts(result runfolder.Result) []Fact {
	facts := []Fact{
		{Label: "Mean", Text: mean(result)},
		{Label: "Gain", Text: gain(result)},
		{Label: "True mean", Text: trueMean(result)},
		{Label: "Spent", Text: Spent(result) + ", " + Time(result)},
		{Label: "Stopped", Text: excerpt(result.Message, 30), Verbatim: strings.Contains(strings.TrimSpace(result.Message), "\n")},
		{Label: "Noticed", Text: sentences(result.Notes)},
	}
	for _, warning := range result.Warnings {
		facts = append(facts, Fact{Label: WarningLabel, Text: excerpt(warning, 12)})
	}
	facts = append(facts, Failures(result, 8)...)
	if result.Status == core.StatusInterrupted {
		facts = append(facts, Fact{Label: "Continue", Text: "asqn resume " + plain.PathWord(result.Folder), Verbatim: true})
	}
	kept := facts[:0]
	for _, fact := range facts {
		if fact.Text != "" {
			kept = append(kept, fact)
		}
	}
	return kept
}

func mean(result runfolder.Result) string {
	switch e := result.Estimate; {
	case e != nil && margin(*e) == 0:
		return fmt.Sprintf("%s (the same on all %s)", Interval(*e), plain.Counted(e.Samples, "fresh seed"))
	case e != nil:
		return fmt.Sprintf("%s (95%% interval, from %s)", Interval(*e), plain.Counted(e.Samples, "fresh seed"))
	case result.Status == core.StatusFailed || result.Status == core.StatusInterrupted:
		return ""
	}
	return "not measured; `asqn eval` with --x and --samples measures it"
}

func gain(result runfolder.Result) string {
	switch Judge(result) {
	case Better:
		return fmt.Sprintf("%s %s than at the start", Interval(*result.Improvement), direction(result.Maximize))
	case Worse:
		loss := *result.Improvement
		loss.Mean = -loss.Mean
		return fmt.Sprintf("none: the mean is %s %s than at the start", Interval(loss), direction(!result.Maximize))
	case NoGain:
		if margin(*result.Improvement) == 0 {
			return "none: the outputs are the same as at the start"
		}
		return fmt.Sprintf("none shown: the difference from the start, %s, may be chance", Interval(*result.Improvement))
	}
	if result.Estimate != nil {
		return "not measured"
	}
	return ""
}

func trueMean(result runfolder.Result) string {
	if result.TrueValue == nil {
		return ""
	}
	text := plain.Number(*result.TrueValue)
	if result.BestKnown == nil {
		return text
	}
	gap := *result.TrueValue - *result.BestKnown
	if gap == 0 {
		return text + " (the best known)"
	}
	return fmt.Sprintf("%s (%s %s than the best known)", text, plain.Rounded(max(gap, -gap), max(gap, -gap)), direction(gap > 0))
}

// Spent counts the calls and the iterations.
func Spent(result runfolder.Result) string {
	calls := plain.Counted(result.Evaluations, "call")
	if result.Budget > 0 {
		calls = plain.Count(result.Evaluations) + " of " + plain.Counted(result.Budget, "call")
	}
	return calls + ", " + plain.Counted(result.Iterations, "iteration")
}

// Time is how long the run took.
func Time(result runfolder.Result) string {
	return plain.Duration(time.Duration(result.Seconds * float64(time.Second)))
}

func sentences(notes []string) string {
	var text []string
	for _, note := range notes {
		text = append(text, strings.TrimSuffix(plain.Line(note), ".")+".")
	}
	return strings.Join(text, " ")
}

// Failures counts the failed calls, and tells of the first in at most so many lines.
func Failures(result runfolder.Result, lines int) []Fact {
	if result.Failures == 0 {
		return nil
	}
	count := Fact{Label: "Failures", Text: fmt.Sprintf("%s of %s failed; see %s", plain.Count(result.Failures),
		plain.Counted(result.Evaluations, "call"), plain.Line(filepath.Join(result.Folder, runfolder.LogFile)))}
	first := result.FirstFailure
	if first == nil {
		return []Fact{count}
	}
	message := Fact{Label: "The first", Text: excerpt(first.Message, lines), Verbatim: true}
	if strings.Contains(result.Message, strings.TrimSpace(first.Message)) {
		message.Text = ""
	}
	repeat := Fact{Label: "Repeat it", Text: plain.Text(first.Command), Verbatim: true}
	const longestCommand = 2000
	if len(repeat.Text) > longestCommand {
		repeat = Fact{Label: repeat.Label, Text: "the command is long: see first_failure.command in " + runfolder.ResultFile}
	}
	return []Fact{count, message, repeat}
}

// excerpt keeps the first lines of a message, and the last, where a traceback has its cause.
func excerpt(message string, limit int) string {
	const head, longestLine = 3, 1000
	lines := strings.Split(strings.TrimSpace(plain.Text(message)), "\n")
	if len(lines) > limit {
		gap := fmt.Sprintf("[%d more lines in %s]", len(lines)-limit+1, runfolder.ResultFile)
		lines = append(append(lines[:head], gap), lines[len(lines)-(limit-head-1):]...)
	}
	for i, line := range lines {
		lines[i] = plain.Clip(line, longestLine)
	}
	return strings.Join(lines, "\n")
}
