// Package discovery finds plugin executables by name. It starts none of them.
package discovery

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/adrg/xdg"
)

// Prefix starts the file name of every plugin.
const Prefix = "asqn-plugin-"

// A Plugin is a file named like a plugin.
type Plugin struct {
	Name string
	// Path is absolute.
	Path string
	// SHA256 is the hexadecimal hash recorded when the plugin was installed, else "".
	SHA256 string
	// ShadowedBy is the path that Name stands for, if that is another file.
	ShadowedBy string
	// Err says why the file must not be started. Only [List] returns such plugins.
	Err error

	executable bool
}

// UserFolder is where plugins are installed.
func UserFolder() string { return filepath.Join(xdg.DataHome, "asqn", "plugins") }

// Folders lists the folders that are searched, in order, each once.
func Folders() []string {
	candidates := append(filepath.SplitList(os.Getenv("ASQN_PLUGIN_PATH")), UserFolder(), hostFolder())
	var folders []string
	seen := map[string]bool{}
	for _, candidate := range candidates {
		folder, err := filepath.Abs(candidate)
		// Unlike in PATH, an empty entry does not stand for the current folder.
		if candidate == "" || err != nil || seen[resolved(folder)] {
			continue
		}
		seen[resolved(folder)] = true
		folders = append(folders, folder)
	}
	return folders
}

func hostFolder() string {
	host, err := os.Executable()
	if err != nil {
		return ""
	}
	return filepath.Dir(resolved(host))
}

func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// FileName is the name of a plugin's executable.
func FileName(name string) string {
	if runtime.GOOS == "windows" {
		return Prefix + name + ".exe"
	}
	return Prefix + name
}

// NameOf is the inverse of [FileName]. It reports whether the file is named like a plugin.
func NameOf(fileName string) (string, bool) {
	name, found := strings.CutPrefix(fileName, Prefix)
	name = strings.TrimSuffix(name, ".exe")
	return name, found && name != ""
}

// List returns every file named like a plugin, by name and then in the order of the search.
func List() []Plugin {
	var plugins []Plugin
	inUse := map[string]string{}
	for _, folder := range Folders() {
		entries, _ := os.ReadDir(folder) // a folder that cannot be read offers nothing
		for _, entry := range entries {
			if _, ok := NameOf(entry.Name()); !ok {
				continue
			}
			plugin := inspect(filepath.Join(folder, entry.Name()))
			plugin.ShadowedBy = inUse[plugin.Name]
			if plugin.ShadowedBy == "" && plugin.executable {
				inUse[plugin.Name] = plugin.Path
			}
			plugins = append(plugins, plugin)
		}
	}
	slices.SortStableFunc(plugins, func(a, b Plugin) int { return cmp.Compare(a.Name, b.Name) })
	return plugins
}

// Find returns the first executable file of that name, which may carry the [Prefix].
func Find(name string) (Plugin, error) {
	plugins := List()
	var unusable error
	for _, plugin := range plugins {
		switch {
		case plugin.Name != name && Prefix+plugin.Name != name:
		case plugin.executable:
			return plugin, plugin.Err
		case unusable == nil:
			unusable = plugin.Err
		}
	}
	return Plugin{}, cmp.Or(unusable, notFound(name, plugins))
}

// At returns the plugin at a path, whatever the file's name.
func At(path string) (Plugin, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return Plugin{}, err
	}
	plugin := inspect(path)
	return plugin, plugin.Err
}

func inspect(path string) Plugin {
	name, _ := NameOf(filepath.Base(path))
	plugin := Plugin{Name: name, Path: path, Err: checkExecutable(path)}
	if plugin.executable = plugin.Err == nil; plugin.executable {
		plugin.SHA256, plugin.Err = recordedHash(path)
	}
	return plugin
}

func checkExecutable(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if target, err := os.Readlink(path); err == nil {
			return fmt.Errorf("%s is a link to %s, which does not exist", path, target)
		}
		return fmt.Errorf("%s does not exist", path)
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder, not an executable", path)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a regular file", path)
	case runtime.GOOS != "windows" && info.Mode()&0o111 == 0:
		return fmt.Errorf("%s is not executable: if it is a plugin, mark it with chmod +x", path)
	}
	return nil
}
