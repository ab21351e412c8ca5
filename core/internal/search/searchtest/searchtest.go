// Package searchtest gives the searches' tests a task, as auto would. It imports search, testsim and the packages below them.
package searchtest

import (
	"asqn/core/internal/diagnose"
	"asqn/core/internal/driver"
	"asqn/core/internal/search"
	"asqn/core/internal/testsim"
	"asqn/core/internal/vec"
)

// Task starts on f with d inputs at 3, and has diagnosed its paths on the seed and the value that it returns too.
func Task(f testsim.Func, d, budget int) (task search.Task, seeds []int64, values []float64) {
	run := testsim.NewRun(f, vec.Filled(d, 3), driver.Config{Budget: budget, Seed: 1})
	seeds, values = run.FreshValues(driver.Diagnosis, run.X(), 1)
	task = search.Task{Run: run, Region: run.Region, Start: run.X()}
	task.Known.Origin, task.Known.Widths, task.Known.Paths.FirstValue = run.X(), vec.Filled(d, 1), values[0]
	task.Known.Paths.Classify(run, diagnose.Look{Seeds: seeds, Values: values})
	task.Known.Paths.Noise = 0
	return task, seeds, values
}
