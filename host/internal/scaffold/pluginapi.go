package scaffold

import (
	_ "embed"
	"errors"
	"io/fs"
	"path"
	"strings"

	"asqn/host/internal/discovery"
	"asqn/pluginapi"
)

// APIFolder is where a Go example keeps its copy of pluginapi, as a module of its own.
const APIFolder = "third_party/asqn"

// The versions and sums of what pluginapi imports. A test holds them to this module's.
//
//go:generate go test -run TestPinsMatchThisModule -update
var (
	//go:embed pins/requirements.txt
	requirements string
	//go:embed pins/sums.txt
	sums string
)

const apiRequirement = `
// The plugin API, as copied by "asqn new".
require asqn v0.0.0

replace asqn => ./` + APIFolder + "\n"

// addPluginAPI makes the example a module that needs no checkout of asqn.
func (f files) addPluginAPI(name string) error {
	f["go.mod"] = "module " + discovery.Prefix + name + "\n\n" + requirements + apiRequirement
	f["go.sum"] = sums
	f[path.Join(APIFolder, "go.mod")] = "module asqn\n\n" + requirements
	sources, err := apiSources()
	if err != nil {
		return err
	}
	return fs.WalkDir(sources, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir() || name == "sources.go" || strings.HasSuffix(name, "_test.go") || path.Ext(name) == ".yaml":
			return nil
		}
		text, err := fs.ReadFile(sources, name)
		f[path.Join(APIFolder, "pluginapi", name)] = string(text)
		return err
	})
}

// apiSources returns what pluginapi/sources.go embeds.
func apiSources() (fs.FS, error) {
	for _, binding := range pluginapi.ClientConfig().Plugins {
		if carrier, ok := binding.(interface{ Sources() fs.FS }); ok {
			return carrier.Sources(), nil
		}
	}
	return nil, errors.New("this build of asqn lacks the sources of pluginapi")
}
