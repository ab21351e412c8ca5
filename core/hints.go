package core

import (
	"encoding/json"
	"math"
	"slices"
)

// hintsVersion changes whenever the meaning of stored hints does. Others are ignored.
const hintsVersion = 1

// storedHints is what auto leaves in a Checkpoint, to spare a continued run from finding it out again.
type storedHints struct {
	Version int     `json:"auto"`
	Texture texture `json:"texture"`
	// Jump is in the simulator's units.
	Jump   float64   `json:"jump,omitempty"`
	Widths []float64 `json:"widths,omitempty"`
}

func (a *auto) hints() []byte {
	stored, err := json.Marshal(storedHints{hintsVersion, a.findings.texture, a.jump * math.Abs(a.unit), a.widths})
	if err != nil {
		return nil
	}
	return stored
}

// continues reports whether the current point is an earlier run's result, not just a place to start.
func (a *auto) continues() bool { return a.settings.From != nil && a.settings.From.Samples > 0 }

// recall takes up an earlier run: its point becomes the rival, and its hints are used if they make sense.
func (a *auto) recall() {
	from := a.settings.From
	if !a.continues() {
		return
	}
	a.challenge(a.x, from.Calls.Total()-from.Calls.Validation)
	var h storedHints
	if json.Unmarshal(from.Hints, &h) != nil || h.Version != hintsVersion || h.Texture <= smoothPaths || h.Texture > jumpingPaths {
		return
	}
	a.findings.texture, a.jump = h.Texture, math.Abs(h.Jump)
	if len(h.Widths) == len(a.x) && slices.Min(h.Widths) > 1000*narrowest && slices.Max(h.Widths) < maxLicence {
		a.widths = h.Widths
	}
}
