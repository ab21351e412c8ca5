package adapter

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"asqn/host/internal/number"
)

// tailSize is how much of a simulator's output is sure to be kept.
const tailSize = 256 << 10

// An output is the end of what a simulator wrote, however much that was.
type output struct {
	text []byte
	// regex, if set, picks the result, even from text that has been dropped.
	regex *regexp.Regexp
	match *capture
	// cut says that text begins in the middle of a line.
	cut bool
}

func (o *output) Write(data []byte) (int, error) {
	o.text = append(o.text, data...)
	if len(o.text) > 4*tailSize {
		o.search()
		drop := len(o.text) - tailSize
		end := bytes.IndexAny(o.text[drop:drop+tailSize/2], "\r\n")
		o.cut = end < 0
		o.text = slices.Delete(o.text, 0, drop+end+1)
	}
	return len(data), nil
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func (o *output) clean() string {
	return lineEnds.Replace(number.Uncolour(strings.TrimPrefix(string(o.text), "\ufeff")))
}

func (o *output) search() {
	if o.regex == nil {
		return
	}
	if match := lastCapture(o.regex, o.clean()); match != nil {
		o.match = match
	}
}

// value reads the result. The source is the output's name, for messages.
func (o *output) value(source string) (float64, error) {
	if o.regex != nil {
		if o.search(); o.match == nil {
			return 0, fmt.Errorf("--result-regex matches nothing in %s", source)
		}
		return o.match.value()
	}
	lines := o.lastLines(1)
	if len(lines) == 0 {
		return 0, fmt.Errorf("%s is empty: its last line must be the result", source)
	}
	if o.cut && !bytes.ContainsAny(bytes.TrimSpace(o.text), "\r\n") {
		return 0, fmt.Errorf("the last line of %s is too long to be a number", source)
	}
	value, err := number.Parse(lines[0])
	if errors.Is(err, number.ErrText) {
		return 0, fmt.Errorf("the last line of %s must be the result alone (or use --result-regex), but %w", source, err)
	} else if err != nil {
		return 0, fmt.Errorf("the last line of %s: %w", source, err)
	}
	return value, nil
}

// lastLines gives up to count lines that are not blank, in order.
func (o *output) lastLines(count int) []string {
	var lines []string
	for rest := o.text; len(rest) > 0 && len(lines) < count; {
		end := bytes.LastIndexAny(rest, "\r\n")
		if line := number.Trim(string(rest[end+1:])); line != "" {
			lines = append(lines, line)
		}
		rest = rest[:max(end, 0)]
	}
	slices.Reverse(lines)
	return lines
}

// excerpt is the simulator's last words, under a heading, to end a message with.
func (o *output) excerpt(source string) string {
	const lineCount, lineLimit = 6, 200
	lines := o.lastLines(lineCount)
	if len(lines) == 0 {
		return ""
	}
	for i, line := range lines {
		if len(line) > lineLimit {
			lines[i] = line[:lineLimit/2] + "..." + line[len(line)-lineLimit/2:]
		}
	}
	return "\nend of " + source + ":\n  " + strings.ToValidUTF8(strings.Join(lines, "\n  "), "\uFFFD")
}

// decode fills the output with whatever write writes.
func (o *output) decode(write func(io.Writer) error) error {
	d := decoder{to: o}
	defer d.flush()
	return write(&d)
}
