// Package report shows runs as one HTML page that loads nothing from outside.
package report

import (
	"bytes"
	_ "embed"
	"html/template"
	"sync"

	"asqn/host/internal/runfolder"
)

// Write replaces the report.html of a run that this process has just ended.
func Write(folder runfolder.Folder) error {
	run, err := read(folder, 1) // not Load, which would find this process still running
	if err != nil {
		return err
	}
	text, err := render(run.settle())
	if err != nil {
		return err
	}
	return folder.Replace(runfolder.ReportFile, text)
}

// render returns the report of one run, or the overlay of several.
func render(runs ...*Run) ([]byte, error) {
	build := func() page { return overlay(runs) }
	if len(runs) == 1 {
		build = runs[0].page
	}
	var text bytes.Buffer
	err := pageTemplate().Execute(&text, build())
	return text.Bytes(), err
}

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
)

// pageTemplate is parsed late, since every adapter process starts this executable too.
var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(pageStyle) },
		"prose": prose,
	}).Parse(pageSource))
})
