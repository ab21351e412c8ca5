package adapter

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"asqn/pluginapi"
)

const specOption = "spec"

// A simulator is one kind of adapter. Its constructor checks the input and starts nothing.
type simulator interface {
	open() (pluginapi.Problem, error)
}

// Plugin serves whichever simulator [Spec.PluginOptions] describes.
func Plugin() pluginapi.Plugin {
	return pluginapi.Plugin{
		Description: pluginapi.Description{
			Name:    "adapter",
			Version: "1",
			Summary: "Runs a command, a line-by-line program or a Python file",
			Options: []pluginapi.Option{{Name: specOption, Default: "", Help: "the simulator, as JSON"}},
		},
		Configure: configure,
	}
}

func configure(options pluginapi.Options) (pluginapi.Problem, error) {
	var spec Spec
	if err := json.Unmarshal([]byte(options.String(specOption)), &spec); err != nil {
		return pluginapi.Problem{}, fmt.Errorf("reading the simulator's description: %w", err)
	}
	sim, err := spec.simulator()
	if err != nil {
		return pluginapi.Problem{}, err
	}
	return sim.open()
}

// hint has the host show a line to the user at once. The first newline ends
// whatever the simulator left unfinished on the same stderr.
func hint(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "\nasqn hint: %s\n", fmt.Sprintf(format, args...))
}

// die ends the adapter, with a first line that the host reports as the cause. The
// host starts another adapter and tries the evaluation again.
func die(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "\nasqn cause: %s\n", fmt.Sprintf(format, args...))
	os.Exit(1)
}

// scratchFolder makes a folder that the host removes if the adapter cannot.
func scratchFolder(prefix string) (string, error) {
	return os.MkdirTemp(os.Getenv("ASQN_TEMP_DIR"), prefix)
}

// A simulator that saw these could mistake itself for the plugin.
var privateVariables = []string{
	"ASQN_PLUGIN_COOKIE", "ASQN_LIFELINE_FD", "ASQN_REATTACH", "ASQN_TOKEN",
	"PLUGIN_MIN_PORT", "PLUGIN_MAX_PORT", "PLUGIN_PROTOCOL_VERSIONS", "PLUGIN_CLIENT_CERT",
	"PLUGIN_UNIX_SOCKET_DIR", "PLUGIN_UNIX_SOCKET_GROUP", "PLUGIN_MULTIPLEX_GRPC",
}

// environment is what a simulator inherits, with settings (NAME=VALUE) on top.
func environment(settings ...string) []string {
	replaced := slices.Clone(privateVariables)
	for _, setting := range settings {
		name, _, _ := strings.Cut(setting, "=")
		replaced = append(replaced, name)
	}
	// Python orders sets by a hash that otherwise differs from process to process.
	if os.Getenv("PYTHONHASHSEED") == "" && !slices.Contains(replaced, "PYTHONHASHSEED") {
		replaced, settings = append(replaced, "PYTHONHASHSEED"), append(slices.Clip(settings), "PYTHONHASHSEED=0")
	}
	inherited := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(replaced, name)
	})
	return append(inherited, settings...)
}
