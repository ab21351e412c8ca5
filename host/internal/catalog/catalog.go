// Package catalog shows the plugins that can be found, with what they say of themselves.
package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/sync/errgroup"

	"asqn/host/internal/discovery"
	"asqn/host/internal/plain"
	"asqn/host/internal/process"
	"asqn/host/internal/target"
	"asqn/pluginapi"
)

// listPatience keeps one plugin that hangs from holding up the list for long.
const listPatience = 10 * time.Second

// An Entry is a plugin in the list.
type Entry struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	Path    string `json:"path"`
	Summary string `json:"summary"`
	// SHA256 is the hash recorded at install.
	SHA256     string `json:"sha256,omitempty"`
	ShadowedBy string `json:"shadowed_by,omitempty"`
	// Error says why the plugin is broken.
	Error string `json:"error,omitempty"`
}

// Entries is every plugin, by name and then in the order of the search.
type Entries []Entry

// List starts each plugin to ask what it is. One that fails is listed with the cause.
func List(ctx context.Context) (Entries, error) {
	plugins := discovery.List()
	entries := make(Entries, len(plugins))
	var group errgroup.Group
	group.SetLimit(8)
	for i, plugin := range plugins {
		group.Go(func() error {
			var description pluginapi.Description
			err := plugin.Err
			if err == nil {
				description, err = describe(ctx, plugin, listPatience)
			}
			if entries[i] = entryOf(plugin, description); err != nil {
				entries[i].Error = err.Error()
			}
			return ctx.Err()
		})
	}
	return entries, group.Wait()
}

// patience is the time that one plugin gets when the user asks for it alone.
const patience = time.Minute

// Describe asks the executable at a path what it is.
func Describe(ctx context.Context, path string) (pluginapi.Description, error) {
	return describe(ctx, discovery.Plugin{Path: path}, patience)
}

func describe(ctx context.Context, plugin discovery.Plugin, limit time.Duration) (pluginapi.Description, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	description, err := target.Describe(ctx, process.Command{Path: plugin.Path, SHA256: plugin.SHA256})
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = fmt.Errorf("%s did not answer within %v: it hangs, or is not a plugin", plugin.Path, limit)
	}
	return description, err
}

func entryOf(plugin discovery.Plugin, description pluginapi.Description) Entry {
	return Entry{
		Name: cmp.Or(plugin.Name, description.Name), Version: description.Version, Summary: description.Summary,
		Path: plugin.Path, SHA256: plugin.SHA256, ShadowedBy: plugin.ShadowedBy,
	}
}

// Write shows a table, with each plugin's summary or trouble under its path.
func (entries Entries) Write(w io.Writer) error {
	if len(entries) == 0 {
		_, err := fmt.Fprintf(w, "There are no plugins in %s.\n", cell(strings.Join(discovery.Folders(), ", ")))
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tVERSION\tPATH")
	for _, entry := range entries {
		fmt.Fprintf(table, "%s\t%s\t%s\n", cell(entry.Name), cell(cmp.Or(entry.Version, "-")), cell(entry.Path))
		for _, note := range [][2]string{{"", entry.Summary}, {"shadowed by ", entry.ShadowedBy}, {"broken: ", entry.Error}} {
			if note[1] != "" {
				fmt.Fprintf(table, "\t\t%s%s\n", note[0], plain.Clip(cell(note[1]), 400))
			}
		}
	}
	return table.Flush()
}

// cell makes a plugin's text safe in a table on a terminal.
func cell(text string) string { return strings.ReplaceAll(plain.Line(text), "\t", " ") }
