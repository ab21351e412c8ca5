package bench

import (
	"bytes"
	"compress/gzip"
	_ "embed"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"asqn/host/bench/internal/trial"
)

// peerResults is written by `make bench-peers`, in the form that peers/results.py states.
//
//go:embed peers/results.csv.gz
var peerResults []byte

const (
	// startSolver is the name under which the score of a case's start is stored.
	startSolver = "start"
	// storedPrecision is the relative precision of the peers' scores.
	storedPrecision = 1e-11
)

// An entry is one solver's runs on one case, a run per seed.
type entry struct {
	solver string
	// samples is a peer's sample size.
	samples int
	runs    []trial.Outcome
}

func (e entry) label() string { return fmt.Sprintf("%s, n=%d", e.solver, e.samples) }

func (e entry) sameSetting(other entry) bool {
	return e.solver == other.solver && e.samples == other.samples
}

func (e entry) median() float64 {
	scores := make([]float64, len(e.runs))
	for i, run := range e.runs {
		scores[i] = run.Score
	}
	return median(scores)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// loadPeers returns the stored entries of a suite by case.
func loadPeers(suite string) (map[string][]entry, error) {
	text, err := gzip.NewReader(bytes.NewReader(peerResults))
	if err != nil {
		return nil, fmt.Errorf("reading the peers' results: %w", err)
	}
	rows, err := csv.NewReader(text).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("reading the peers' results: %w", err)
	}
	byCase := map[string][]entry{}
	for _, row := range rows {
		if row[0] != suite {
			continue
		}
		samples, run, err := parsePeerRun(row)
		if err != nil {
			return nil, fmt.Errorf("reading the peers' results: %w", err)
		}
		entries, setting := byCase[row[1]], entry{solver: row[2], samples: samples}
		i := slices.IndexFunc(entries, setting.sameSetting)
		if i < 0 {
			i, entries = len(entries), append(entries, setting)
		}
		entries[i].runs = append(entries[i].runs, run)
		byCase[row[1]] = entries
	}
	return byCase, nil
}

func parsePeerRun(row []string) (samples int, run trial.Outcome, err error) {
	const samplesColumn, scoreColumn = 3, 5
	if len(row) != scoreColumn+1+len(run.SolvedAt) {
		return 0, run, fmt.Errorf("a row has %d columns", len(row))
	}
	errs := make([]error, 2+len(run.SolvedAt))
	samples, errs[0] = strconv.Atoi(row[samplesColumn])
	run.Score, errs[1] = strconv.ParseFloat(row[scoreColumn], 64)
	for i := range run.SolvedAt {
		run.SolvedAt[i], errs[2+i] = strconv.Atoi(row[scoreColumn+1+i])
	}
	return samples, run, errors.Join(errs...)
}

// peersOf checks that the stored entries were made on the subject as it is now, and
// returns them without that of the start.
func peersOf(subject *trial.Subject, stored []entry) ([]entry, error) {
	isStart := func(e entry) bool { return e.solver == startSolver }
	i := slices.IndexFunc(stored, isStart)
	// Rounding differs between processors, and can move a jump across one of the seeds.
	const allowed = 1e-4
	if i < 0 || len(stored) < 2 || math.Abs(stored[i].median()-subject.StartScore) > allowed*math.Abs(subject.StartScore) {
		return nil, fmt.Errorf("the peers' stored results are not for this version of %s; remake them with `make bench-peers`",
			subject.Name)
	}
	return slices.DeleteFunc(slices.Clone(stored), isStart), nil
}
