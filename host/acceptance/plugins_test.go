package acceptance

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"asqn/host/internal/catalog"
	"asqn/host/internal/install"
	"asqn/host/internal/testbin"
)

// bundledPlugin returns the contents of a bundled plugin's executable.
func bundledPlugin(t *testing.T, name string) string {
	t.Helper()
	contents, err := os.ReadFile(filepath.Join(filepath.Dir(testbin.Host(t)), "asqn-plugin-"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(contents)
}

func TestPluginsListReportsBrokenAndShadowedPlugins(t *testing.T) {
	t.Parallel()
	user := testbin.NewUser(t)
	user.Env = append(user.Env, "ASQN_PLUGIN_PATH="+user.Path("mine"))
	first := user.Write("mine/asqn-plugin-models", bundledPlugin(t, "chebyquad"))
	user.Write("mine/asqn-plugin-crash", "#!/bin/sh\nprintf '\\033[2Jno licence\\n' >&2\nexit 3\n")
	user.Write("asqn-plugin-local", "#!/bin/sh\n")

	var entries catalog.Entries
	user.Run("plugins", "list", "--json").Want(0).JSON(&entries)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name)
		if broken := entry.Name == "crash"; (entry.Error != "") != broken || (entry.Version == "") != broken {
			t.Errorf("%+v", entry)
		}
	}
	if !slices.Equal(names, []string{"chebyquad", "crash", "leastsquares", "models", "models"}) ||
		entries[3].Path != first || entries[4].ShadowedBy != first {
		t.Errorf("%+v", entries)
	}
	if text := user.Run("plugins", "list").Want(0, "broken", "no licence", "shadowed by").Stdout; strings.Contains(text, "\x1b") {
		t.Errorf("an escape code reached the terminal: %q", text)
	}
}

func TestPluginsInfo(t *testing.T) {
	t.Parallel()
	user := testbin.NewUser(t)
	var info catalog.Info
	user.Run("plugins", "info", "chebyquad", "--json").Want(0).JSON(&info)
	dimension := func(o catalog.Option) bool { return o.Name == "d" && o.Type == "int" && o.Default == 30.0 }
	if !slices.ContainsFunc(info.Options, dimension) {
		t.Errorf("%+v", info)
	}
	user.Run("plugins", "info", info.Path).Want(0, "sigma", "one of abs, rel")
	user.Run("plugins", "info", "chebiquad").Want(2, "did you mean chebyquad?", "leastsquares")
	user.Run("__complete", "plugins", "info", "").Want(0, "leastsquares")
}

func TestInstalledPluginIsVerifiedAtLaunch(t *testing.T) {
	t.Parallel()
	user := testbin.NewUser(t)
	plugin := bundledPlugin(t, "chebyquad")
	user.Write("asqn-plugin-mine", plugin)
	evaluate := []string{"eval", "mine", "--seeds", "1"}
	user.Run("plugins", "install", "asqn-plugin-mine", "--sha256", strings.Repeat("0", 64)).Want(2, "mismatch")
	user.Run(evaluate...).Want(2, "unknown plugin")

	var result install.Result
	user.Run("plugins", "install", "asqn-plugin-mine", "--json").Want(0).JSON(&result)
	user.Run(evaluate...).Want(0)

	if err := os.Rename(user.Write("changed", plugin+"x"), result.Plugins[0].Path); err != nil {
		t.Fatal(err)
	}
	user.Run(evaluate...).Want(1, "has changed since it was installed")
	user.Run("plugins", "list").Want(0, "has changed since it was installed")

	user.Run("plugins", "install", "asqn-plugin-mine", "--sha256", result.Plugins[0].SHA256).Want(0, "checksum matches")
	user.Write("asqn-plugin-mine", "#!/bin/sh\necho hello\n")
	user.Run("plugins", "install", "asqn-plugin-mine").Want(2, "was not installed", "hello")
	user.Run(evaluate...).Want(0)

	user.Run("plugins", "remove", "mine").Want(0)
	user.Run("plugins", "remove", "mine").Want(2, "unknown plugin")
	user.Run("plugins", "remove", "chebyquad").Want(2, "not installed")
	if left, err := os.ReadDir(filepath.Dir(result.Plugins[0].Path)); err != nil || len(left) > 0 {
		t.Errorf("left in the plugin folder: %v, %v", left, err)
	}
}
