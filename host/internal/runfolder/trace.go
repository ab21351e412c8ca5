package runfolder

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"asqn/core"
	"asqn/host/internal/grid"
)

// traceColumns come first in trace.csv; a column per variable follows.
var traceColumns = []string{
	"iteration", "evaluations", "samples", "estimate", "true_value", "true_error",
	"failures", "difference_calls", "step_calls", "diagnosis_calls",
}

// A Row is one line of trace.csv. NaN stands for an empty cell.
type Row struct {
	Iteration, Evaluations, Samples, Failures int
	// Estimate is the mean on the search's own seeds.
	Estimate float64
	// TrueValue is the exact mean, and TrueError how much worse it is than the best known.
	TrueValue, TrueError float64
	Calls                core.Calls
	X                    []float64
}

// A Trace appends to trace.csv.
type Trace struct {
	file   *os.File
	buffer *bufio.Writer
	line   []byte
	// stored is the last row that was there on opening, until a later one is written.
	stored *position
}

type position struct{ iteration, evaluations int }

// OpenTrace creates the trace, or continues it after its last whole row.
func (f Folder) OpenTrace(names []string) (*Trace, error) {
	file, err := os.OpenFile(f.Path(TraceFile), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	trace := &Trace{file: file, buffer: bufio.NewWriterSize(file, 1<<16)}
	if err := trace.seekEnd(names); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return trace, nil
}

func (t *Trace) seekEnd(names []string) error {
	size, err := t.file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	const widestCell = 32
	tail := make([]byte, min(size, int64(2*widestCell*(len(traceColumns)+len(names)))))
	offset := size - int64(len(tail))
	if _, err := t.file.ReadAt(tail, offset); err != nil {
		return err
	}
	// A trace that does not end in a row is begun again; the replay fills it.
	var end int64
	whole := tail[:bytes.LastIndexByte(tail, '\n')+1]
	last := bytes.TrimRight(whole, "\r\n")
	if at, ok := parsePosition(last[bytes.LastIndexByte(last, '\n')+1:], len(names)); ok {
		t.stored, end = &at, offset+int64(len(whole))
	}
	if err := t.file.Truncate(end); err != nil {
		return err
	}
	if _, err := t.file.Seek(end, io.SeekStart); err != nil || end > 0 {
		return err
	}
	header := slices.Clone(traceColumns)
	for _, name := range names {
		header = append(header, columnName(name))
	}
	return csv.NewWriter(t.buffer).WriteAll([][]string{header})
}

// columnName keeps a name on one line, apart from the fixed columns, and from being
// taken for a formula by a spreadsheet, which may split cells at semicolons.
func columnName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == ';' {
			return ' '
		}
		return r
	}, name)
	if slices.Contains(traceColumns, name) {
		return "x:" + name
	}
	if strings.IndexAny(strings.TrimSpace(name), "=+-@") == 0 {
		return "'" + name
	}
	return name
}

// Has reports whether an earlier process already wrote the row of this iteration.
func (t *Trace) Has(iteration, evaluations int) bool {
	return t.stored != nil && iteration <= t.stored.iteration && evaluations <= t.stored.evaluations
}

// Write buffers a row.
func (t *Trace) Write(row Row) error {
	t.stored = nil
	line := t.line[:0]
	integers := func(values ...int) {
		for _, n := range values {
			line = append(strconv.AppendInt(line, int64(n), 10), ',')
		}
	}
	reals := func(values ...float64) {
		for _, v := range values {
			if !grid.Failed(v) {
				line = strconv.AppendFloat(line, v, 'g', -1, 64)
			}
			line = append(line, ',')
		}
	}
	integers(row.Iteration, row.Evaluations, row.Samples)
	reals(row.Estimate, row.TrueValue, row.TrueError)
	integers(row.Failures, row.Calls.Differences, row.Calls.Steps, row.Calls.Diagnosis)
	reals(row.X...)
	line[len(line)-1] = '\n'
	t.line = line
	_, err := t.buffer.Write(line)
	return err
}

// Flush makes the rows so far visible to readers.
func (t *Trace) Flush() error { return t.buffer.Flush() }

// Close flushes and closes the trace.
func (t *Trace) Close() error { return errors.Join(t.Flush(), t.file.Close()) }

// parsePosition reads where a row stands in its run. It reports whether the line is a row for d variables.
func parsePosition(line []byte, d int) (at position, ok bool) {
	_, err := fmt.Sscanf(string(line), "%d,%d,", &at.iteration, &at.evaluations)
	return at, err == nil && bytes.Count(line, []byte{','}) == len(traceColumns)+d-1
}
