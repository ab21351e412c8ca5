package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"asqn/host/internal/plain"
	"asqn/host/internal/scaffold"
)

func init() { register(newCommand) }

func newCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:     "new DIR --lang go|python|shell",
		Short:   "Write a working example to start a simulator from",
		Long:    "Write a small working simulator and its study.toml into DIR. No file is overwritten.",
		Example: "  asqn new bakery --lang python\n  asqn run bakery/study.toml",
		Args:    cobra.ExactArgs(1),
	}
	language := command.Flags().String("lang", "python", "the simulator's `LANGUAGE`: go, python or shell")
	_ = command.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions(scaffold.Languages, cobra.ShellCompDirectiveNoFileComp))
	command.RunE = func(_ *cobra.Command, args []string) error {
		dir, language := args[0], strings.ToLower(*language)
		files, err := scaffold.Write(dir, language)
		if err != nil {
			return err
		}
		next := []string{"cd " + plain.PathWord(dir), "asqn check study.toml", "asqn run study.toml"}
		if language == "go" {
			next = slices.Insert(next, 1, "make")
		}
		return a.print(map[string]any{"folder": dir, "lang": language, "files": files, "next": next}, func(w io.Writer) error {
			own := slices.DeleteFunc(files, func(name string) bool { return strings.HasPrefix(name, scaffold.APIFolder) })
			if len(own) < len(files) {
				own = append(own, "and the plugin API in "+scaffold.APIFolder)
			}
			_, err := fmt.Fprintf(w, "Wrote %s. Next:\n\n  %s\n", strings.Join(own, ", "), plain.Text(strings.Join(next, "\n  ")))
			return err
		})
	}
	return command
}
