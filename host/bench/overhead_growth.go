package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"asqn/host/internal/runfolder"
)

// MeasuredCommand goes before a command line, and makes the host call WriteUsage at its end.
const MeasuredCommand = "__measured"

// A usage is what one host process took, without its plugins.
type usage struct {
	CPUSeconds, PeakMB float64
}

// WriteUsage writes this process's usage as a JSON document.
func WriteUsage(w io.Writer) error { return json.NewEncoder(w).Encode(ownUsage()) }

type hostRun struct {
	usage
	runfolder.Result
}

func (r hostRun) microsPerCall() float64 { return 1e6 * r.CPUSeconds / float64(r.Evaluations) }

// measure runs the real command in a process of its own, and adds a row to the table.
func (o *overhead) measure(table *Table, label string, args ...string) (hostRun, error) {
	o.sayf("%s", label)
	self, err := os.Executable()
	if err != nil {
		return hostRun{}, err
	}
	cmd := exec.CommandContext(o.ctx, self, append([]string{MeasuredCommand, "--json", "--quiet"}, args...)...)
	cmd.Dir, cmd.Stderr = o.scratch, o.Progress
	output, err := cmd.Output()
	if err != nil {
		return hostRun{}, fmt.Errorf("%s: %w", label, err)
	}
	var r hostRun
	documents := json.NewDecoder(bytes.NewReader(output))
	if err := documents.Decode(&r.Result); err != nil {
		return hostRun{}, err
	}
	if err := documents.Decode(&r.usage); err != nil {
		return hostRun{}, err
	}
	table.add(label, r.Evaluations, r.CPUSeconds, r.microsPerCall(), r.PeakMB)
	return r, nil
}

func (o *overhead) growth() error {
	table := o.report.table("growth", "The host's own processor time and peak memory, without its plugins",
		"run", "calls", "seconds", "µs per call", "MB")
	million := 1_000_000
	if o.Quick {
		million = 2000
	}
	for _, method := range []string{"auto", "fd-norm"} {
		if err := o.growthWithBudget(table, method, million); err != nil {
			return err
		}
		if err := o.growthWithInputs(table, method, million); err != nil {
			return err
		}
	}
	peak := 0.0
	for _, method := range []string{"fd-norm", "fd-ipqn", "fd-sg"} {
		r, err := o.measure(table, method+", Chebyquad", "run", "chebyquad", "--method", method, "--samples", "64",
			"--budget", strconv.Itoa(million))
		if err != nil {
			return err
		}
		peak = max(peak, r.PeakMB)
	}
	o.report.target("the paper's runs keep the host under 100 MB", peak < 100, "%.0f MB", peak)
	return nil
}

func (o *overhead) measureSynthetic(table *Table, method string, d, budget int) (hostRun, error) {
	return o.measure(table, fmt.Sprintf("%s, d = %d, budget %.0e", method, d, float64(budget)),
		"run", o.plugin, "--set", fmt.Sprint("d=", d), "--method", method, "--budget", strconv.Itoa(budget))
}

// slack allows for the noise of one measurement, and for the garbage collector's whims.
const slack = 1.5

func (o *overhead) growthWithBudget(table *Table, method string, budget int) error {
	small, err := o.measureSynthetic(table, method, 30, budget)
	if err != nil {
		return err
	}
	large, err := o.measureSynthetic(table, method, 30, 10*budget)
	if err != nil {
		return err
	}
	time, memory := large.microsPerCall()/small.microsPerCall(), large.PeakMB/small.PeakMB
	o.report.target(method+": ten times the budget leaves the time per call and the memory as they were (within 1.5×)",
		time <= slack && memory <= slack, "%.2f× and %.2f×", time, memory)

	// Without its last byte the state is that of a run killed at its very end.
	state := filepath.Join(o.scratch, large.Folder, runfolder.StateFile)
	info, err := os.Stat(state)
	if err != nil {
		return err
	}
	if err := os.Truncate(state, info.Size()-1); err != nil {
		return err
	}
	resumed, err := o.measure(table, method+", resuming the run above", "resume", large.Folder)
	if err != nil {
		return err
	}
	seconds := resumed.Seconds - large.Seconds
	o.report.target(fmt.Sprintf("%s: resuming %.0e calls takes under 10 s", method, float64(10*budget)),
		seconds < 10, "%.1f s", seconds)
	return nil
}

func (o *overhead) growthWithInputs(table *Table, method string, budget int) error {
	var previous hostRun
	var time, memory float64
	for i, d := range []int{100, 1000, 10_000} {
		if o.Quick {
			d /= 100
		}
		r, err := o.measureSynthetic(table, method, d, budget)
		if err != nil {
			return err
		}
		if i > 0 {
			time, memory = max(time, r.microsPerCall()/previous.microsPerCall()), max(memory, r.PeakMB/previous.PeakMB)
		}
		previous = r
	}
	o.report.target(method+": ten times the inputs take at most ten times the time per call and the memory",
		time <= 10 && memory <= 10, "at worst %.2f× and %.2f×", time, memory)
	return nil
}
