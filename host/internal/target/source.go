package target

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"asqn/host/internal/adapter"
	"asqn/host/internal/discovery"
	"asqn/host/internal/exit"
	"asqn/host/internal/process"
	"asqn/host/internal/study"
	"asqn/pluginapi"
)

const adapterCommand = "__adapter"

// ServeAdapterIfAsked must be called early in main. It returns unless this process
// was started as the plugin for a simulator that is not one itself.
func ServeAdapterIfAsked() {
	if len(os.Args) == 2 && os.Args[1] == adapterCommand {
		pluginapi.Serve(adapter.Plugin())
		os.Exit(0)
	}
}

// A source is how to start and configure the plugin behind a TARGET.
type source struct {
	command  process.Command
	options  map[string]string
	identity string
	// serial says that evaluations share a file, so that only one can run at a time.
	serial bool
}

func resolve(s *study.Study, config Config) (source, error) {
	if info, err := os.Stat(s.Dir); s.Plugin == "" && (err != nil || !info.IsDir()) {
		return source{}, exit.BadInput("the simulator's working folder %s is gone; restore it, or change dir in the study file", s.Dir)
	}
	if s.Plugin == "" {
		return resolveAdapter(s, config)
	}
	find := discovery.Find
	if s.PluginIsPath() {
		find = discovery.At
	}
	found, err := find(s.Plugin)
	if err != nil {
		return source{}, exit.BadInput("%w", err)
	}
	command := process.Command{Path: found.Path, SHA256: found.SHA256, Attach: os.Getenv("ASQN_REATTACH")}
	// Most plugins read no files, so one runs even if the study's folder is gone.
	if _, err := os.Stat(s.Dir); err == nil {
		command.Dir = s.Dir
	}
	return source{command: command, options: s.Options}, nil
}

func resolveAdapter(s *study.Study, config Config) (source, error) {
	spec := adapter.Spec{
		Exec: s.Exec, Stream: s.Stream, Model: s.Model, Python: s.Python, Options: s.Options,
		Templates: s.Templates, ResultFile: s.ResultFile, ResultRegex: s.ResultRegex, Dir: s.Dir, Timeout: s.Timeout,
	}
	if s.Model == "" {
		problem, err := s.Problem(pluginapi.Problem{})
		if err != nil {
			return source{}, err
		}
		spec.Names = problem.Names
	}
	var err error
	if config.KeepDir != "" {
		if spec.KeepDir, err = filepath.Abs(config.KeepDir); err != nil {
			return source{}, err
		}
	}
	if err := spec.Check(); err != nil {
		return source{}, exit.BadInput("%w", err)
	}
	self, err := os.Executable()
	if err != nil {
		return source{}, fmt.Errorf("cannot find asqn's own executable, which serves the adapters: %w", err)
	}
	command := process.Command{
		Path: self, Args: []string{adapterCommand}, Dir: s.Dir,
		Label: fmt.Sprintf("the adapter for `%s`", cmp.Or(s.Exec, s.Stream, s.Model)),
	}
	return source{command: command, options: spec.PluginOptions(), identity: spec.Identity(), serial: spec.Serial()}, nil
}
