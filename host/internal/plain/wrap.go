package plain

import (
	"strings"

	"github.com/mattn/go-runewidth"
)

// Width is the number of columns that s takes on a terminal.
func Width(s string) int { return runewidth.StringWidth(s) }

// Wrap breaks a line at spaces into lines of at most width columns. A word that
// is wider gets a line of its own and stays whole, so that it can be copied.
func Wrap(line string, width int) []string {
	var lines []string
	start, end, used := 0, 0, 0
	for word := range strings.SplitAfterSeq(line, " ") {
		if used > 0 && used+Width(strings.TrimSuffix(word, " ")) > width {
			lines = append(lines, strings.TrimRight(line[start:end], " "))
			start, used = end, 0
		}
		end += len(word)
		used += Width(word)
	}
	return append(lines, line[start:])
}

// Fill joins items with commas into lines of at most width columns, and breaks no item.
func Fill(items []string, width int) []string {
	var lines []string
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 && Width(lines[last]+", "+item) <= width {
			lines[last] += ", " + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}

// Chop breaks a line wherever it would pass width columns.
func Chop(line string, width int) []string { return strings.Split(runewidth.Wrap(line, width), "\n") }
