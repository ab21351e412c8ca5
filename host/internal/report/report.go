// Package report writes a run's report, one HTML page that loads nothing from outside.
package report

import (
	"html"
	"strings"

	"asqn/host/internal/runfolder"
	"asqn/host/internal/summary"
)

// Write replaces the folder's report.html.
func Write(folder runfolder.Folder) error {
	result, err := folder.ReadResult()
	if err != nil {
		return err
	}
	var text strings.Builder
	if err := summary.Write(&text, result); err != nil {
		return err
	}
	page := `<!doctype html><meta charset="utf-8"><title>asqn</title><pre>` + html.EscapeString(text.String()) + "</pre>\n"
	return folder.Replace(runfolder.ReportFile, []byte(page))
}
