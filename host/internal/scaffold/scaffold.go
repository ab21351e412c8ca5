// Package scaffold writes a working example for an author to start from.
package scaffold

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"asqn/host/internal/discovery"
	"asqn/host/internal/exit"
)

// Languages lists the values of --lang.
var Languages = []string{"go", "python", "shell"}

// A template that ends in .txt loses that ending; it hides the file from this module's tools.
//
//go:embed templates/go/* templates/python/*.py templates/python/*.toml templates/shell
var templates embed.FS

// files maps paths with slashes to contents.
type files map[string]string

// Write writes the example into dir, and returns the paths of its files within dir.
// It overwrites nothing, and on failure leaves no file.
func Write(dir, language string) ([]string, error) {
	if !slices.Contains(Languages, language) {
		return nil, exit.BadInput("unknown language %q; --lang takes %s", language, strings.Join(Languages, ", "))
	}
	if dir == "" {
		return nil, exit.BadInput("DIR is empty; name a folder, or . for the current one")
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	example, err := render(language, pluginName(filepath.Base(absolute)))
	if err != nil {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(example))
	if err := checkRoom(dir, names); err != nil {
		return nil, err
	}
	for i, name := range names {
		if err := create(filepath.Join(dir, name), example[name]); err != nil {
			for _, written := range names[:i] {
				_ = os.Remove(filepath.Join(dir, written))
			}
			return nil, err
		}
	}
	return names, nil
}

var (
	accents = regexp.MustCompile(`\pM`)
	unfit   = regexp.MustCompile(`[^a-z0-9_]+`)
)

// pluginName makes a folder's name fit for a module path, a Makefile and a command line.
func pluginName(folder string) string {
	name := strings.TrimPrefix(strings.ToLower(folder), discovery.Prefix)
	name = unfit.ReplaceAllString(accents.ReplaceAllString(norm.NFD.String(name), ""), "-")
	return cmp.Or(strings.Trim(name[:min(len(name), 40)], "-_"), "model")
}

func render(language, name string) (files, error) {
	example := files{}
	root := path.Join("templates", language)
	entries, err := templates.ReadDir(root)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		text, err := templates.ReadFile(path.Join(root, entry.Name()))
		if err != nil {
			return nil, err
		}
		example[strings.TrimSuffix(entry.Name(), ".txt")] = strings.ReplaceAll(string(text), "__NAME__", name)
	}
	if language == "go" {
		return example, example.addPluginAPI(name)
	}
	return example, nil
}

func checkRoom(dir string, names []string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return exit.BadInput("%s is a file; name a folder for the example", dir)
	}
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return exit.BadInput("%s exists already, and nothing is overwritten; name a new folder", filepath.Join(dir, name))
		}
	}
	return nil
}

func create(name, contents string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return exit.BadInput("%w; name a folder that you can write to", err)
	}
	mode := fs.FileMode(0o644)
	if strings.HasPrefix(contents, "#!") {
		mode = 0o755
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return exit.BadInput("%w; name a folder that you can write to", err)
	}
	_, err = file.WriteString(contents)
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(name)
		return fmt.Errorf("writing the example: %w", err)
	}
	return nil
}
