package install

import (
	"fmt"
	"io"
	"strings"

	"asqn/host/internal/plain"
)

// Write says what was installed, and whether a checksum vouched for it.
func (r Result) Write(w io.Writer) error {
	lines := []string{"No checksum was given or found beside the file, so none was checked."}
	if r.VerifiedBy != "" {
		lines[0] = "The checksum matches " + r.VerifiedBy + "."
	}
	for _, plugin := range r.Plugins {
		line := fmt.Sprintf("Installed %s as %s", strings.TrimSpace(plugin.Name+" "+plugin.Version), plugin.Path)
		if plugin.Replaced {
			line += ", in place of the one there"
		}
		lines = append(lines, line)
	}
	for _, warning := range r.Warnings {
		lines = append(lines, "Warning: "+warning)
	}
	_, err := fmt.Fprintln(w, plain.Text(strings.Join(lines, "\n")))
	return err
}
