package adapter

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"asqn/host/internal/number"
)

func compileResultRegex(text string) (*regexp.Regexp, error) {
	if _, err := regexp.Compile(text); err != nil {
		return nil, fmt.Errorf("--result-regex: %w (the syntax is RE2's, without look-around; an example is 'cost = (\\S+)')", err)
	}
	return regexp.Compile("(?m)" + text)
}

// A capture is what --result-regex picked, with the text on either side.
type capture struct {
	before, text, after string
	// open says that the regex asks for nothing after the capture.
	open bool
}

// lastCapture takes the first group that has a part in the last match, or else
// the whole match. The last counts because solvers print as they converge.
func lastCapture(regex *regexp.Regexp, text string) *capture {
	const context = 24
	for _, match := range slices.Backward(regex.FindAllStringSubmatchIndex(text, -1)) {
		start, end := match[0], match[1]
		if start == end {
			continue
		}
		for group := 2; group < len(match); group += 2 {
			if match[group] >= 0 {
				start, end = match[group], match[group+1]
				break
			}
		}
		before, after := text[max(start-context, 0):start], text[end:min(end+context, len(text))]
		after, _, _ = strings.Cut(after, "\n")
		return &capture{
			before: before[strings.LastIndexByte(before, '\n')+1:], text: text[start:end], after: after, open: end == match[1],
		}
	}
	return nil
}

var (
	numberBefore = regexp.MustCompile(`(?:\d\.?|\d[eEdD][+-]?|(?:^|[\s=:(,])[-\x{2212}])$`)
	numberAfter  = regexp.MustCompile(`^(?:\.?\d|\.?[eEdD][+-]?\d|['’\x{a0}\x{202f}]\d{3})`)
	// A whole number, perhaps in groups of thousands, and then what may be its decimals.
	wholeNumber = regexp.MustCompile(`^[^.]*$|^[+-]?[1-9]\d{0,2}\.\d{3}$`)
	commaAfter  = regexp.MustCompile(`^,\d`)
	pointAfter  = regexp.MustCompile(`^,\d+\.\d`)
)

// value refuses a piece of a longer number, such as the 1.5 of -1.5E+03.
func (c *capture) value() (float64, error) {
	value, err := number.Parse(c.text)
	if err != nil {
		return 0, fmt.Errorf("what --result-regex captured: %w", err)
	}
	whole := number.Quote(c.before + c.text + c.after)
	columns := strings.Contains(c.text, ".") && pointAfter.MatchString(c.after)
	if c.open && commaAfter.MatchString(c.after) && wholeNumber.MatchString(c.text) && !columns {
		return 0, fmt.Errorf("--result-regex captured %s from %s, which may have a decimal comma: "+
			"print a decimal point, or if the comma parts two numbers, put it in the regex", number.Quote(c.text), whole)
	}
	trimmed := number.Trim(c.text)
	unsigned := !strings.ContainsAny(trimmed[:1], "+-")
	if unsigned && strings.HasPrefix(c.text, trimmed) && numberBefore.MatchString(c.before) ||
		c.open && strings.HasSuffix(c.text, trimmed) && numberAfter.MatchString(c.after) {
		return 0, fmt.Errorf("--result-regex captured %s, only a part of the number in %s: capture all of it, as (\\S+) does",
			number.Quote(c.text), whole)
	}
	return value, nil
}
