package acceptance

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"asqn/host/internal/testbin"
)

// A code block is a file if the sentence before it ends in that file's name.
var codeBlock = regexp.MustCompile("(?s)(?:`([\\w.]+)`:\n\n)?```(\\w+)\n(.*?)```")

// followPage does what a page says, in one shell. It returns what that printed, and
// the output that the page shows.
func followPage(t *testing.T, u *testbin.User, page string) (printed, shown string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testbin.Root(), page))
	must(t, err)
	// The tests cannot run themselves, so `make test` only has to exist.
	script := `make() { if [ "$1" = test ]; then command make -n "$@"; else command make "$@"; fi; }` + "\n"
	for _, block := range codeBlock.FindAllStringSubmatch(string(text), -1) {
		switch file, language, code := block[1], block[2], block[3]; {
		case file != "":
			u.Write(file, code)
		case language == "sh":
			script += strings.ReplaceAll(code, "$HOME", "$PWD/home")
		case language == "text":
			shown += code
		default:
			t.Fatalf("%s has a block of %s that nothing runs", page, language)
		}
	}
	return u.StartProgram("sh", "-ec", script).Wait().Want(0).Stdout, shown
}

func TestTheManualsCommandsWork(t *testing.T) {
	t.Parallel()
	testbin.NeedPython(t)
	u := testbin.NewUser(t)
	checkout := []string{"-R"}
	for name := range strings.FieldsSeq("Makefile go.mod go.sum core host pluginapi plugins") {
		checkout = append(checkout, filepath.Join(testbin.Root(), name))
	}
	u.StartProgram("cp", append(checkout, ".")...).Wait().Want(0)

	printed, shown := followPage(t, u, "README.md")
	seconds := regexp.MustCompile(`[\d.]+ s\n`)
	// Other processors round differently, which sends the search along another path.
	if runtime.GOARCH != "amd64" {
		shown, _, _ = strings.Cut(shown, "\n")
	}
	if shown == "" || !strings.Contains(seconds.ReplaceAllString(printed, ""), seconds.ReplaceAllString(shown, "")) {
		t.Errorf("the README shows\n%s\nbut its commands print\n%s", shown, printed)
	}
	followPage(t, u, "docs/getting-started.md")
	u.Read("both.html")
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	link := regexp.MustCompile(`\]\(([^)#:]+)[#)]`)
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/examples/*.md"} {
		pages, _ := filepath.Glob(filepath.Join(testbin.Root(), pattern))
		for _, page := range pages {
			text, err := os.ReadFile(page)
			must(t, err)
			for _, match := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(string(text), ""), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
					t.Errorf("%s: %v", page, err)
				}
			}
		}
	}
}
