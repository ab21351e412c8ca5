package number

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Terminal codes: colours and cursor moves, window titles, character sets.
var terminalCode = regexp.MustCompile(`\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\)|[()][0-9A-Z])`)

// Uncolour removes terminal codes.
func Uncolour(text string) string {
	if !strings.Contains(text, "\x1b") {
		return text
	}
	return terminalCode.ReplaceAllString(text, "")
}

// Trim removes terminal codes, and from both ends whatever does not show.
func Trim(line string) string {
	line = Uncolour(line)
	for {
		trimmed := strings.TrimFunc(line, invisible)
		// Latin-1's hard space and the halves of a byte-order mark. Other stray
		// bytes stay, since a code page may have made them of a minus sign or a unit.
		for _, stray := range []string{"\xa0", "\xfe", "\xff"} {
			trimmed = strings.TrimPrefix(trimmed, stray)
			if rest, ok := strings.CutSuffix(trimmed, stray); ok && (rest == "" || rest[len(rest)-1] < 0x80 || stray != "\xa0") {
				trimmed = rest
			}
		}
		if trimmed == line {
			return line
		}
		line = trimmed
	}
}

func invisible(r rune) bool {
	return r <= ' ' || unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
}

// Quote makes a simulator's line safe and short enough for a message.
func Quote(line string) string {
	const limit = 200
	if len(line) > limit {
		return strconv.Quote(line[:limit]) + "..."
	}
	return strconv.Quote(line)
}
