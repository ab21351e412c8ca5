package run

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"asqn/core"
	"asqn/host/internal/discovery"
	"asqn/host/internal/grid"
	"asqn/host/internal/journal"
	"asqn/host/internal/target"
)

// An identity is the contents of a simulator's files when it was started.
type identity struct {
	sim    *target.Simulator
	hashes map[string]string
}

func identify(sim *target.Simulator) *identity {
	id := &identity{sim: sim, hashes: map[string]string{}}
	for _, path := range append([]string{sim.Executable}, sim.Files...) {
		if hash := hashOf(path); hash != "" {
			id.hashes[path] = hash
		}
	}
	return id
}

func hashOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	hash, _ := discovery.HashFile(path)
	return hash
}

// inputs leaves out the files that the first evaluations changed: they are named on
// the simulator's command line, but are its output.
func (id *identity) inputs() map[string]string {
	inputs := maps.Clone(id.hashes)
	maps.DeleteFunc(inputs, func(path, hash string) bool { return path != id.sim.Executable && hashOf(path) != hash })
	return inputs
}

// changedSince lists the stored files whose contents the simulator no longer has, in any place.
func (id *identity) changedSince(stored *journal.Simulator) []string {
	current := slices.Collect(maps.Values(id.hashes))
	var changed []string
	for _, path := range slices.Sorted(maps.Keys(stored.Files)) {
		if !slices.Contains(current, stored.Files[path]) {
			changed = append(changed, path)
		}
	}
	return changed
}

// bundled reports whether the simulator lies beside the host, and so is upgraded with it.
func (id *identity) bundled() bool {
	host, err := os.Executable()
	if err != nil || id.sim.Executable == "" || len(id.sim.Files) > 0 {
		return false
	}
	here, errHere := os.Stat(filepath.Dir(host))
	there, errThere := os.Stat(filepath.Dir(id.sim.Executable))
	return errHere == nil && errThere == nil && os.SameFile(here, there)
}

// repeats reports whether the simulator still gives an early and a late stored value.
func (id *identity) repeats(ctx context.Context, state *journal.State) (bool, error) {
	witnesses := []journal.Witness{state.Simulator.Witness}
	if state.Progress != nil && state.Progress.Witness != nil {
		witnesses = append(witnesses, *state.Progress.Witness)
	}
	for _, witness := range witnesses {
		if len(witness.X) != len(id.sim.Problem.Start) {
			return false, nil
		}
		values, _, err := grid.Collect(ctx, id.sim.Pool, []core.Point{{Base: witness.X}}, []int64{witness.Seed})
		if err != nil || values[0] != witness.Value {
			return false, err
		}
	}
	return true, nil
}
