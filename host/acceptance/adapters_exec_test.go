//go:build unix

package acceptance

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"asqn/host/internal/testbin"
)

func TestExecSaysWhatWentWrong(t *testing.T) {
	t.Parallel()
	for command, want := range map[string]struct {
		status int
		phrase string
	}{
		"no-such-simulator {x}": {2, `"no-such-simulator" not found`},
		"echo {x} | tail -1":    {2, "sh -c"},
		"./headless {seed} {x}": {1, "#!/bin/sh"},
		"echo {x}":              {1, "two numbers"},
		"echo cost is {x1}":     {1, `"cost is 1.0" is not a number`},
		"true {x}":              {1, "stdout is empty"},
		"cat":                   {1, "hint: the simulator is not given {seed}"},
	} {
		u := testbin.NewUser(t)
		u.Write("headless", "echo 1\n")
		u.Run("eval", "--exec", command, "--x=1,2", "--seeds=7").Want(want.status, want.phrase)
	}
}

func TestCommandsAreReadAsSimulatorsPrint(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	for i, text := range []string{
		"+1.5E+03\r\n", "  1.5D+03  \n\n", "caf\xe9 \xff\n\x1b[1;32m1500\x1b[0m\n", "\xff\xfe1\x005\x000\x000\x00\r\x00\n\x00",
	} {
		u.Write("printed", text)
		for _, target := range []string{"--exec=cat printed", "--stream=sh -c 'while read request; do cat printed; done'"} {
			if got := evalSeeds(t, u, 3, target, "--x=1"); !slices.Equal(got.values, []float64{1500, 1500, 1500}) {
				t.Errorf("text %d with %s: %v", i, target, got)
			}
		}
	}
}

func TestExecRunsBesideItsStudy(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	u.Write("mon étude/sim", "#!/bin/sh\ntest \"$1 $MODE $ASQN_PLUGIN_COOKIE\" = 'a b; c 7 ' && test -f study.toml && echo $2\n")
	u.Write("mon étude/study.toml", "exec = 'MODE={n} ./sim {label} {rate}'\n[options]\nlabel = 'a b; c'\nn = 7\n"+
		"[[variable]]\nname = 'rate'\nstart = 2.5\n")
	if got := evalSeeds(t, u, 1, "mon étude/study.toml"); got.values[0] != 2.5 {
		t.Errorf("got %v", got)
	}
}

func TestExecWorkersDoNotShareAResultFile(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	got := evalSeeds(t, u, 8, "--exec=sh -c 'echo {seed} > out; sleep 0.03' {x}", "--result-file=out", "--x=1", "--workers=4")
	if !slices.Equal(got.values, []float64{1, 2, 3, 4, 5, 6, 7, 8}) {
		t.Errorf("got %v", got)
	}
}

func TestExecKeepsAFailedFolder(t *testing.T) {
	t.Parallel()
	u := testbin.NewUser(t)
	u.Write("deck", "size {x1}")
	u.Run("run", "--exec=sh -c 'echo no mesh; exit 1' {seed}", "--template=deck", "--x0=2", "--out=out").
		Want(1, "no mesh", "out/failed/")
	folders, _ := filepath.Glob(u.Path("out/failed/*"))
	if len(folders) == 0 {
		t.Fatal("no folder was kept")
	}
	deck, _ := os.ReadFile(filepath.Join(folders[0], "deck"))
	stdout, _ := os.ReadFile(filepath.Join(folders[0], "asqn-stdout.txt"))
	if string(deck) != "size 2.0" || !strings.Contains(string(stdout), "no mesh") {
		t.Errorf("the folder holds %q and %q", deck, stdout)
	}
}
