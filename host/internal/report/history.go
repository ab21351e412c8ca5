package report

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"asqn/host/internal/runfolder"
)

// A history is some rows of a trace, with its first and its last among them.
type history struct {
	rows []runfolder.Row
	// thinned says that rows were passed over, and damaged that some could not be read.
	thinned, damaged bool
}

// readHistory takes about twice detail rows, closest at both ends, where the first
// descent and the costly iterations are. It seeks past the rest, since a trace can
// hold gigabytes and a report is due within a moment of Ctrl-C.
func readHistory(path string, d, detail int) (history, error) {
	file, err := os.Open(path)
	if err != nil {
		return history{}, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return history{}, err
	}
	lines := &lineReader{file: file, size: info.Size(), buffer: bufio.NewReader(nil)}
	lines.seek(0)
	header, _ := lines.next()
	columns, first := strings.Split(strings.TrimRight(string(header), "\r\n"), ","), lines.offset
	var h history
	for line, whole := lines.next(); whole; line, whole = lines.next() {
		row, ok := parseRow(line, columns, d)
		if ok {
			h.rows = append(h.rows, row)
		}
		h.damaged = h.damaged || !ok
		done, left := lines.offset-first, lines.size-lines.offset
		skip := min((done+left)/int64(detail), min(done, left)/int64(max(3, detail/12))) - int64(len(line))
		// Rows differ in length, and the margin keeps a skip from landing in the last whole one.
		if skip > 0 && left-skip > int64(2*widestCell*len(columns)) {
			lines.seek(lines.offset + skip)
			lines.next()
			h.thinned = true
		}
	}
	return h, lines.err
}

const widestCell = 25

// A lineReader reads the lines that were whole when a file had its size.
type lineReader struct {
	file         *os.File
	buffer       *bufio.Reader
	offset, size int64
	err          error
}

func (r *lineReader) seek(offset int64) {
	r.offset = offset
	r.buffer.Reset(io.NewSectionReader(r.file, offset, r.size-offset))
}

func (r *lineReader) next() (line []byte, whole bool) {
	line, err := r.buffer.ReadBytes('\n')
	r.offset += int64(len(line))
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return line, err == nil
}

// parseRow finds the fixed columns by name, and x in the last d cells.
func parseRow(line []byte, columns []string, d int) (runfolder.Row, bool) {
	cells := make([]float64, 0, len(columns))
	for cell := range bytes.SplitSeq(bytes.TrimRight(line, "\r\n"), []byte{','}) {
		value, err := strconv.ParseFloat(string(cell), 64)
		if len(cell) == 0 {
			value = math.NaN()
		} else if err != nil {
			return runfolder.Row{}, false
		}
		cells = append(cells, value)
	}
	fixed := len(cells) - d
	ok := 0 < fixed && fixed <= len(columns)
	if !ok {
		return runfolder.Row{}, false
	}
	number := func(name string) float64 {
		at := slices.Index(columns[:fixed], name)
		if at < 0 {
			ok = false
			return math.NaN()
		}
		return cells[at]
	}
	count := func(name string) int {
		n := number(name)
		ok = ok && 0 <= n && n < 1<<53
		return int(n)
	}
	row := runfolder.Row{
		Iteration: count("iteration"), Evaluations: count("evaluations"), Samples: count("samples"), Failures: count("failures"),
		Estimate: number("estimate"), TrueValue: number("true_value"), TrueError: number("true_error"), X: cells[fixed:],
	}
	row.Calls.Differences, row.Calls.Steps = count("difference_calls"), count("step_calls")
	row.Calls.Diagnosis = count("diagnosis_calls")
	row.Calls.Validation = max(0, row.Evaluations-row.Calls.Total())
	return row, ok
}
