package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"asqn/host/internal/catalog"
	"asqn/host/internal/discovery"
	"asqn/host/internal/exit"
	"asqn/host/internal/install"
	"asqn/host/internal/plain"
)

func init() { register(pluginsCommand) }

func pluginsCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "plugins",
		Short: "List, inspect, install and remove plugins",
		Long: "A plugin is an executable named asqn-plugin-NAME. It is looked for in the folders of\n" +
			"ASQN_PLUGIN_PATH, then in $XDG_DATA_HOME/asqn/plugins, then beside asqn.",
		Example: "  asqn plugins list\n  asqn plugins info chebyquad",
	}
	command.AddCommand(listCommand(a), infoCommand(a), installCommand(a), removeCommand(a))
	return command
}

func listCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:               "list",
		Short:             "List the plugins, and say which are broken or shadowed",
		Example:           "  asqn plugins list --json",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			entries, err := catalog.List(command.Context())
			if err != nil {
				return err
			}
			return a.print(entries, entries.Write)
		},
	}
}

func infoCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:               "info NAME",
		Short:             "Show a plugin's version and options",
		Example:           "  asqn plugins info chebyquad\n  asqn plugins info ./asqn-plugin-bakery",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completePlugins(func(discovery.Plugin) bool { return true }),
		RunE: func(command *cobra.Command, args []string) error {
			info, err := catalog.Inspect(command.Context(), args[0])
			if err != nil {
				return err
			}
			return a.print(info, info.Write)
		},
	}
}

func installCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "install FILE",
		Short: "Install a plugin from an executable or an archive",
		Long: "Install an executable, or each plugin in a .tar.gz, .tar or .zip archive, for this user.\n" +
			"FILE is checked against --sha256, or else against FILE.sha256 or SHA256SUMS beside it.\n" +
			"The plugin is started once, so install only what you trust.",
		Example: "  asqn plugins install ./asqn-plugin-bakery\n  asqn plugins install asqn-plugin-bakery_linux_amd64.tar.gz",
		Args:    cobra.ExactArgs(1),
	}
	sum := command.Flags().String("sha256", "", "the SHA-256 sum that FILE must have, in `HEX`")
	command.RunE = func(command *cobra.Command, args []string) error {
		if command.Flags().Changed("sha256") && *sum == "" { // as from a script's unset variable
			return exit.BadInput("--sha256 is empty; give the sum's 64 hexadecimal digits")
		}
		result, err := install.Install(command.Context(), install.Request{File: args[0], SHA256: *sum, Describe: catalog.Describe})
		if err != nil {
			return err
		}
		return a.print(result, result.Write)
	}
	return command
}

func removeCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:               "remove NAME",
		Short:             "Remove an installed plugin",
		Example:           "  asqn plugins remove bakery",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completePlugins(func(p discovery.Plugin) bool { return filepath.Dir(p.Path) == discovery.UserFolder() }),
		RunE: func(command *cobra.Command, args []string) error {
			path, err := install.Remove(command.Context(), args[0])
			if err != nil {
				return err
			}
			return a.print(map[string]string{"name": args[0], "path": path}, func(w io.Writer) error {
				_, err := fmt.Fprintln(w, "Removed", plain.Line(path))
				return err
			})
		},
	}
}

func completePlugins(wanted func(discovery.Plugin) bool) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		var names []string
		for _, plugin := range discovery.List() {
			if len(args) == 0 && wanted(plugin) {
				names = append(names, plugin.Name)
			}
		}
		return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
	}
}
