package runfolder

import (
	"encoding/json"
	"fmt"
	"os"

	"asqn/core"
)

// ResultFormat is the version of result.json and of the trace beside it.
const ResultFormat = 1

// A Result is what run and resume print and store. It holds finite numbers only.
type Result struct {
	Format  int         `json:"format"`
	Status  core.Status `json:"status"`
	Message string      `json:"message"`
	Method  string      `json:"method"`
	Seed    uint64      `json:"seed"`
	// Names and X are empty if the simulator never started.
	Names       []string       `json:"names"`
	X           []float64      `json:"x"`
	Estimate    *core.Estimate `json:"estimate"`
	Improvement *core.Estimate `json:"improvement"`
	Evaluations int            `json:"evaluations"`
	Iterations  int            `json:"iterations"`
	Failures    int            `json:"failures"`
	Warnings    []string       `json:"warnings"`
	TrueValue   *float64       `json:"true_value,omitempty"`
	Seconds     float64        `json:"seconds"`

	Notes    []string `json:"notes"`
	Maximize bool     `json:"maximize"`
	// Budget is the study's, or what resume raised it to.
	Budget  int        `json:"budget"`
	Samples int        `json:"samples"`
	Calls   core.Calls `json:"calls"`
	// AtLower and AtUpper name the variables that lie on that bound. A fixed one is in both.
	AtLower      []string `json:"at_lower,omitempty"`
	AtUpper      []string `json:"at_upper,omitempty"`
	BestKnown    *float64 `json:"best_known,omitempty"`
	FirstFailure *Failure `json:"first_failure,omitempty"`
	Folder       string   `json:"folder"`
}

// A Failure is one failed evaluation.
type Failure struct {
	X       []float64 `json:"x"`
	Seed    int64     `json:"seed"`
	Message string    `json:"message"`
	// Command is a shell command that repeats it.
	Command string `json:"command,omitempty"`
}

// WriteResult replaces result.json in one step.
func (f Folder) WriteResult(result Result) error {
	text, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		return err
	}
	return f.Replace(ResultFile, append(text, '\n'))
}

// ReadResult reads result.json. A run that has not stopped yet has none, which
// gives fs.ErrNotExist; one that was resumed keeps the last until it stops again.
func (f Folder) ReadResult() (Result, error) {
	path := f.Path(ResultFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return Result{}, err
	}
	var result Result
	err = json.Unmarshal(text, &result)
	if result.Format > ResultFormat {
		return Result{}, NewerFormat(path, result.Format, ResultFormat)
	}
	if err != nil {
		return Result{}, fmt.Errorf("%s is damaged (%w); `asqn resume` writes it again", path, err)
	}
	return result, nil
}
