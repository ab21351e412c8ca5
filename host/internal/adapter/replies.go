package adapter

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"asqn/host/internal/grid"
	"asqn/host/internal/number"
)

// maxLine is the longest line that may be an answer.
const maxLine = 64 << 10

// replies sorts a stream program's stdout into answers, and text for the log.
type replies struct {
	answers []answer
	// lastText is the latest line that was not an answer.
	lastText string
	// partial is the line so far. If overlong, its beginning is in the log already.
	partial  []byte
	overlong bool
	// text gathers the lines of one write for the log.
	text []byte
	log  io.Writer
}

type answer struct {
	value float64
	err   error
}

func (r *replies) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			r.partial = append(r.partial, rest...)
			break
		}
		r.partial = append(r.partial, rest[:end]...)
		r.endLine()
		rest = rest[end+1:]
	}
	if len(r.partial) > maxLine {
		r.endLine()
		r.overlong = true
	}
	if len(r.text) > 0 {
		_, _ = r.log.Write(r.text) // a full log must not fail the simulator
		r.text = r.text[:0]
	}
	return len(data), nil
}

func (r *replies) endLine() {
	line, overlong := string(r.partial), r.overlong || len(r.partial) > maxLine
	r.partial, r.overlong = r.partial[:0], false
	if line == "" {
		return
	}
	value, err := 0.0, number.ErrText
	if !overlong {
		value, err = number.Parse(line)
	}
	switch {
	case errors.Is(err, number.ErrText):
		if text := number.Trim(line); text != "" {
			r.lastText = text
			r.text = append(append(r.text, line...), '\n')
		}
		return
	case err != nil:
		err = fmt.Errorf("the --stream program's answer %w", err)
	case grid.Failed(value):
		err = fmt.Errorf("the --stream program answered %v%s", value, r.lastWords())
	}
	r.answers = append(r.answers, answer{value, err})
}

// lastWords ends a message with what the program printed in place of an answer.
func (r *replies) lastWords() string {
	if text := number.Trim(string(r.partial)); text != "" {
		return fmt.Sprintf("; it printed %s with no newline after it", number.Quote(text))
	}
	if r.lastText != "" {
		return fmt.Sprintf("; it printed %s, which is not a number alone on a line", number.Quote(r.lastText))
	}
	return ""
}
