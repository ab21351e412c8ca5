package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2/maybe"

	"asqn/host/internal/exit"
	"asqn/host/internal/runfolder"
)

// OverlayFile is where an overlay goes by default, in the current folder.
const OverlayFile = "asqn-overlay.html"

// Destination is the file for the page of these runs. Out is the user's choice of
// a file or a folder, or empty. It is checked now, before any call is spent on slices.
func Destination(out string, runs []*Run) (string, error) {
	own, name := "", OverlayFile
	if len(runs) == 1 {
		own, name = runs[0].Folder.Path(runfolder.ReportFile), runfolder.ReportFile
	}
	if out == "" && own != "" {
		return own, nil
	}
	if info, err := os.Stat(out); out == "" || err == nil && info.IsDir() || strings.HasSuffix(out, "/") {
		out = filepath.Join(out, name)
	}
	dir := filepath.Dir(out)
	parent, err := os.Stat(dir)
	if err != nil || !parent.IsDir() {
		return "", exit.BadInput("there is no folder %s; make it, or choose another --out", dir)
	}
	if _, err := os.Stat(filepath.Join(dir, runfolder.TraceFile)); err == nil && filepath.Base(out) == runfolder.ReportFile {
		if home, err := os.Stat(filepath.Dir(own)); own == "" || err != nil || !os.SameFile(home, parent) {
			return "", exit.BadInput("%s is the report of the run in that folder; choose another --out", out)
		}
	}
	if !replaceable(out) {
		return "", exit.BadInput("%s is there already, and is not a report; remove it, or choose another --out", out)
	}
	return out, nil
}

// replaceable reports whether path is free, an empty file, or a page that asqn wrote.
func replaceable(path string) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return errors.Is(err, fs.ErrNotExist)
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, 1024))
	return info.Size() == 0 || bytes.Contains(head, []byte(`<meta name="generator" content="asqn">`))
}

// Save writes the page of the runs to path in one step.
func Save(path string, runs []*Run) error {
	text, err := render(runs...)
	if err != nil {
		return err
	}
	if err := maybe.WriteFile(path, text, 0o666); err != nil {
		return fmt.Errorf("cannot write the report (%w); choose another place with --out", err)
	}
	// A run that has ended meanwhile has written its final report, which must not stay replaced.
	if run := runs[0]; len(runs) == 1 && run.State == Running && !run.Folder.Running() {
		if runs, err = Load(run.Folder.Dir); err != nil {
			return err
		}
		return Save(path, runs)
	}
	return nil
}
