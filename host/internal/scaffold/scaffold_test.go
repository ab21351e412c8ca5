package scaffold

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"asqn/host/internal/exit"
)

var update = flag.Bool("update", false, "rewrite pins/ from this module's go.mod")

func goCommand(t *testing.T, dir string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", args...)
	command.Dir, command.Stderr = dir, t.Output()
	output, err := command.Output()
	if err != nil {
		t.Fatalf("go %v: %v", args, err)
	}
	return string(output)
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestPinsMatchThisModule(t *testing.T) {
	const format = `{{with .Module}}{{if not .Main}}	{{.Path}} {{.Version}} // indirect{{end}}{{end}}`
	listed := goCommand(t, ".", "list", "-deps", "-f", format, "asqn/pluginapi/plugintest")
	want := "go " + goCommand(t, ".", "list", "-m", "-f", "{{.GoVersion}}") +
		"\nrequire (\n" + strings.Join(slices.Compact(slices.Sorted(strings.Lines(listed))), "") + ")\n"
	if *update {
		requirements = want
		put(t, "pins/requirements.txt", requirements)
		dir := t.TempDir()
		if _, err := Write(dir, "go"); err != nil {
			t.Fatal(err)
		}
		goCommand(t, dir, "mod", "tidy")
		tidy, err := os.ReadFile(filepath.Join(dir, "go.sum"))
		if err != nil {
			t.Fatal(err)
		}
		put(t, "pins/sums.txt", string(tidy))
	}
	if requirements != want {
		t.Errorf("pins/ is out of date: run `make generate`. This module has\n%s", want)
	}
}

func TestPluginName(t *testing.T) {
	for folder, want := range map[string]string{
		"queue": "queue", "asqn-plugin-queue": "queue", "Mon Modèle (v2)": "mon-modele-v2", "模型": "model",
		`$(x)"; y`: "x-y", "model.py": "model-py", "/": "model",
	} {
		if got := pluginName(folder); got != want {
			t.Errorf("pluginName(%q) = %q, want %q", folder, got, want)
		}
	}
}

func TestNothingIsOverwritten(t *testing.T) {
	for _, language := range Languages {
		dir := t.TempDir()
		study := filepath.Join(dir, "study.toml")
		put(t, study, "mine")
		for _, target := range []string{dir, study} {
			if _, err := Write(target, language); exit.Status(err) != exit.Usage {
				t.Errorf("%s into %s: %v", language, target, err)
			}
		}
		text, _ := os.ReadFile(study)
		if entries, _ := os.ReadDir(dir); len(entries) != 1 || string(text) != "mine" {
			t.Errorf("%s changed the folder: %v", language, entries)
		}
	}
}
