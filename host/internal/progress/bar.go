package progress

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"asqn/host/internal/plain"
)

const (
	// eraseBelow steps right first: tmux takes an erase from the top left corner for a
	// cleared screen, and would keep every frame in its history.
	eraseBelow = "\r \x1b[J\r"

	green  = "\x1b[32m"
	yellow = "\x1b[33m"
	reset  = "\x1b[0m"

	shortestBar, longestBar = 10, 40
)

type glyphs struct {
	spinner     []rune
	full, empty string
}

// bar is the view for a terminal. The cursor rests on the bar's first row, so
// that erasing is right even after a narrowed window has broken the rows anew.
type bar struct {
	out    *os.File
	glyphs glyphs
	colour bool
	frames int
	// drawn is what is on the screen.
	drawn string
	// midLine says that the last log line has no end yet.
	midLine bool
}

func newBar(out *os.File) *bar {
	b := &bar{out: out, glyphs: glyphs{[]rune(`|/-\`), "#", "-"}, colour: os.Getenv("NO_COLOR") == ""}
	if localeIsUTF8() {
		b.glyphs = glyphs{[]rune("⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"), "█", "░"}
	}
	return b
}

func localeIsUTF8() bool {
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := strings.ToLower(os.Getenv(name)); locale != "" {
			return strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
		}
	}
	return false
}

func (b *bar) show(r reading) {
	if inBackground(b.out) {
		b.drawn = "" // the screen is the shell's
		return
	}
	width, height, err := term.GetSize(int(b.out.Fd()))
	if err != nil || width == 0 || height == 0 {
		width, height = 80, 24
	}
	// The last column stays free, since terminals differ on when a full row wraps.
	rows := b.layOut(r, max(1, width-1))
	rows = rows[:min(len(rows), height)]
	b.frames++
	b.drawn = strings.Join(rows, "\n") + "\r"
	if len(rows) > 1 {
		b.drawn += fmt.Sprintf("\x1b[%dA", len(rows)-1)
	}
	if b.midLine {
		fmt.Fprintln(b.out)
		b.midLine = false
	}
	fmt.Fprint(b.out, eraseBelow+b.drawn)
}

// layOut drops nothing: a narrow terminal gets more rows.
func (b *bar) layOut(r reading, width int) []string {
	cost := strings.Join(r.cost(), ", ")
	// Room is kept in steps of ten, so that the bar's length does not follow every digit.
	const spinnerAndPercent = len("/  100%")
	room := (width - spinnerAndPercent - len("  "+cost)) / 10 * 10
	var rows []string
	switch {
	case room >= shortestBar:
		rows = []string{b.gauge(r, min(room, longestBar)) + "  " + cost}
	case width > spinnerAndPercent:
		rows = append([]string{b.gauge(r, min(width-spinnerAndPercent, longestBar))}, pack(r.cost(), width)...)
	default:
		rows = pack(r.cost(), width)
	}
	rows = append(rows, pack(r.findings(), width)...)
	if r.Note != "" {
		for _, line := range plain.Wrap(plain.Line(r.Note), width) {
			for _, row := range plain.Chop(line, width) {
				rows = append(rows, b.paint(yellow, row))
			}
		}
	}
	return rows
}

func (b *bar) gauge(r reading, length int) string {
	full := int(r.fraction() * float64(length))
	return fmt.Sprintf("%c %s%s %4s", b.glyphs.spinner[b.frames%len(b.glyphs.spinner)],
		b.paint(green, strings.Repeat(b.glyphs.full, full)), strings.Repeat(b.glyphs.empty, length-full), r.percent())
}

func (b *bar) paint(colour, text string) string {
	if !b.colour {
		return text
	}
	return colour + text + reset
}

func pack(items []string, width int) (rows []string) {
	for _, line := range plain.Fill(items, width) {
		rows = append(rows, plain.Chop(line, width)...)
	}
	return rows
}

func (b *bar) print(text string) error {
	if text == "" {
		return nil
	}
	b.midLine = !strings.HasSuffix(text, "\n")
	if b.drawn != "" {
		if b.midLine {
			b.drawn = ""
		}
		text = eraseBelow + text + b.drawn
	}
	_, err := b.out.WriteString(text)
	return err
}

func (b *bar) clear() {
	if b.drawn != "" {
		fmt.Fprint(b.out, eraseBelow)
	}
	b.drawn = ""
}
