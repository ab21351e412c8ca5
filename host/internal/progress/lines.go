package progress

import (
	"fmt"
	"io"
	"strings"
	"time"

	"asqn/host/internal/plain"
)

// The wait between lines grows with the run, so that days of it leave a short log.
const (
	shortestWait = 2 * time.Second
	longestWait  = 5 * time.Minute
)

// lines is the view for a pipe, a file or a terminal that cannot move its cursor.
type lines struct {
	out io.Writer
	// last is when a line was printed, and note is what it noted.
	last time.Duration
	note string
}

func (l *lines) show(r reading) {
	due := r.elapsed-l.last >= min(max(shortestWait, l.last/2), longestWait)
	news := r.Note != "" && r.Note != l.note
	if !due && !news {
		return
	}
	l.last, l.note = r.elapsed, r.Note
	line := fmt.Sprintf("%4s  %s; %s", r.percent(), strings.Join(r.cost(), ", "), strings.Join(r.findings(), ", "))
	if r.Note != "" {
		line += "; " + plain.Line(r.Note)
	}
	fmt.Fprintln(l.out, line)
}

func (l *lines) print(text string) error {
	_, err := io.WriteString(l.out, text)
	return err
}

func (l *lines) clear() { l.last, l.note = 0, "" }
