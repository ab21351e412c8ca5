package acceptance

import (
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"asqn/host/internal/runfolder"
	"asqn/host/internal/testbin"
)

// trouble returns the arguments that run the test plugin with these options.
func trouble(t *testing.T, options ...string) []string {
	t.Helper()
	args := []string{"run", testbin.Build(t, "host/internal/testbin/trouble", "trouble")}
	for _, option := range options {
		args = append(args, "--set", option)
	}
	return args
}

func with(args []string, more ...string) []string { return slices.Concat(args, more) }

// loggedCalls returns the lines that the test plugin wrote to the file "calls".
func loggedCalls(u *testbin.User) []string {
	text, _ := os.ReadFile(u.Path("calls"))
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
}

func wantNear(t *testing.T, result runfolder.Result, tolerance float64, want ...float64) {
	t.Helper()
	for i, x := range want {
		if math.Abs(result.X[i]-x) > tolerance {
			t.Fatalf("x = %v, want within %g of %v (%s: %s)", result.X, tolerance, want, result.Status, result.Message)
		}
	}
}

// folderContents maps each file below dir to its contents.
func folderContents(t *testing.T, dir string) map[string]string {
	t.Helper()
	contents := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(path)
		contents[path] = string(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantUnchanged(t *testing.T, before map[string]string, dir string) {
	t.Helper()
	if !maps.Equal(before, folderContents(t, dir)) {
		t.Errorf("a file in %s has changed", dir)
	}
}
