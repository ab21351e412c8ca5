package catalog

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"asqn/host/internal/discovery"
	"asqn/host/internal/exit"
	"asqn/host/internal/plain"
)

// An Info is a plugin with its options.
type Info struct {
	Entry
	Options []Option `json:"options"`
}

// An Option is what --set takes.
type Option struct {
	Name string `json:"name"`
	// Type is string, int, float or bool.
	Type    string   `json:"type"`
	Default any      `json:"default"`
	Help    string   `json:"help"`
	Choices []string `json:"choices,omitempty"`
}

// Inspect describes the plugin of a name or at a path.
func Inspect(ctx context.Context, nameOrPath string) (Info, error) {
	find := discovery.Find
	if dir, _ := filepath.Split(nameOrPath); dir != "" {
		find = discovery.At
	}
	plugin, err := find(nameOrPath)
	if err != nil {
		return Info{}, exit.BadInput("%w", err)
	}
	description, err := describe(ctx, plugin, patience)
	if err != nil {
		return Info{}, err
	}
	info := Info{Entry: entryOf(plugin, description), Options: []Option{}}
	for _, o := range description.Options {
		option := Option{Name: o.Name, Type: fmt.Sprintf("%T", o.Default), Default: o.Default, Help: o.Help, Choices: o.Choices}
		if number, ok := o.Default.(float64); ok {
			option.Type = "float"
			if math.IsInf(number, 0) || math.IsNaN(number) { // JSON has no such numbers
				option.Default = fmt.Sprint(number)
			}
		}
		info.Options = append(info.Options, option)
	}
	return info, nil
}

// Write shows the plugin and a table of its options.
func (info Info) Write(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, line := range []string{info.Name + " " + info.Version, info.Summary, info.Path} {
		if line != "" {
			fmt.Fprintln(table, cell(line))
		}
	}
	if info.SHA256 != "" {
		fmt.Fprintln(table, "Installed, with SHA-256", info.SHA256)
	}
	if len(info.Options) == 0 {
		fmt.Fprintln(table, "\nIt takes no options.")
	} else {
		fmt.Fprintln(table, "\nOptions, for --set NAME=VALUE:\n  NAME\tTYPE\tDEFAULT\tMEANING")
	}
	for _, o := range info.Options {
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s\n", cell(o.Name), o.Type, cell(fmt.Sprint(o.Default)), cell(o.Help))
		if len(o.Choices) > 0 {
			for _, line := range plain.Wrap(cell("one of "+strings.Join(o.Choices, ", ")), 60) {
				fmt.Fprintf(table, "\t\t\t%s\n", line)
			}
		}
	}
	return table.Flush()
}
