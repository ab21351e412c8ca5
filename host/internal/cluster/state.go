package cluster

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/google/renameio/v2/maybe"

	"asqn/host/internal/exit"
	"asqn/host/internal/runfolder"
)

const (
	// TokenFile is where a run keeps a token that it made itself.
	TokenFile     = "token"
	tokenVariable = "ASQN_TOKEN"
	stateFile     = "cluster.json"
	stateFormat   = 1
)

// state is what a resumed run needs to meet its workers again.
type state struct {
	Format int    `json:"format"`
	Run    string `json:"run"`
	// Session is the latest one, whose stream a killed host leaves behind.
	Session session `json:"session"`
	// URL is where workers connect. It keeps a port that the system chose.
	URL string `json:"url"`
	// Digest is that of the problem on the host.
	Digest    string     `json:"digest"`
	Reference *reference `json:"reference,omitempty"`
}

// loadState returns the folder's state, or a new one if there is none.
func loadState(folder runfolder.Folder, digest string) (state, error) {
	s := state{Format: stateFormat, Run: newID(), Digest: digest}
	path := folder.Path(stateFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	}
	var stored state
	if err == nil {
		err = json.Unmarshal(data, &stored)
	}
	switch {
	case stored.Format > stateFormat:
		return s, runfolder.NewerFormat(path, stored.Format, stateFormat)
	case err != nil || !stored.valid():
		return s, exit.BadInput("%s is damaged; delete it, and the run will check its workers against a new value", path)
	case stored.Digest != digest:
		// The user insisted on a changed simulator, so the old one's workers and value do not count.
		s.Session, s.URL = stored.Session, stored.URL
		return s, nil
	}
	return stored, nil
}

func (s state) valid() bool {
	return s.Format == stateFormat && validID(s.Run) && validID(string(s.Session)) &&
		(s.Reference == nil || s.Reference.probe().valid() && len(s.Reference.Value) == 1)
}

func (s state) save(folder runfolder.Folder) error {
	data, err := json.MarshalIndent(s, "", "  ")
	if err != nil {
		return err
	}
	return folder.Replace(stateFile, append(data, '\n'))
}

// readToken returns the token in the environment, or else in the file, or nothing.
func readToken(path string) string {
	if token := strings.TrimSpace(os.Getenv(tokenVariable)); token != "" {
		return token
	}
	data, _ := os.ReadFile(path) // a worker may start before the file is there
	return strings.TrimSpace(string(data))
}

// runToken is readToken for the run, which makes a token if it has none.
func runToken(folder runfolder.Folder) (token string, made bool) {
	if token := readToken(folder.Path(TokenFile)); token != "" {
		return token, false
	}
	return rand.Text(), true
}

func saveToken(folder runfolder.Folder, token string) error {
	path := folder.Path(TokenFile)
	_ = os.Remove(path) // a file that is replaced would pass on its own permissions
	if err := maybe.WriteFile(path, []byte(token+"\n"), 0o600); err != nil {
		return fmt.Errorf("cannot store the cluster's token: %w", err)
	}
	return nil
}
