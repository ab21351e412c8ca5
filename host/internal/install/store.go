package install

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"asqn/host/internal/discovery"
)

const stagingPrefix = ".staging-"

// A store is the folder of installed plugins. Files are prepared in a folder within
// it, so that a rename can put each in place at once.
type store struct {
	folder, staging string
	unlock          func()
}

func openStore(ctx context.Context, folder string) (*store, error) {
	const cure = "cannot write to the plugin folder: %w; XDG_DATA_HOME chooses another"
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, fmt.Errorf(cure, err)
	}
	unlock, locked := lock(ctx, folder)
	if locked {
		removeAbandoned(folder)
	}
	staging, err := os.MkdirTemp(folder, stagingPrefix)
	if err != nil {
		unlock()
		return nil, fmt.Errorf(cure, err)
	}
	return &store{folder: folder, staging: staging, unlock: unlock}, nil
}

// lock waits for other installers. Some network file systems have no locks, which
// is no reason to refuse.
func lock(ctx context.Context, folder string) (unlock func(), locked bool) {
	guard := flock.New(folder, flock.SetFlag(os.O_RDONLY))
	locked, _ = guard.TryLockContext(ctx, 20*time.Millisecond)
	return func() { _ = guard.Close() }, locked
}

// removeAbandoned tidies up after installers that were killed.
func removeAbandoned(folder string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), stagingPrefix) {
			_ = os.RemoveAll(filepath.Join(folder, entry.Name()))
		}
	}
}

func (s *store) close() {
	_ = os.RemoveAll(s.staging)
	s.unlock()
}

// commit moves a staged executable into place and completes the plugin's entry.
// After a crash at any step, the record fits the executable that is there.
func (s *store) commit(staged string, plugin *Plugin) (err error) {
	plugin.Path = filepath.Join(s.folder, discovery.FileName(plugin.Name))
	if plugin.SHA256, err = discovery.HashFile(staged); err != nil {
		return err
	}
	_, err = os.Lstat(plugin.Path)
	plugin.Replaced = err == nil
	record := discovery.Record{Format: discovery.RecordFormat, Version: plugin.Version, SHA256: plugin.SHA256}
	if old, err := discovery.At(plugin.Path); err == nil {
		if record.Replaces = old.SHA256; old.SHA256 == "" {
			record.Replaces, _ = discovery.HashFile(old.Path) // copied in by hand
		}
	}
	if err := s.writeRecord(plugin.Path, record); err != nil {
		return err
	}
	if err := os.Rename(staged, plugin.Path); err != nil || record.Replaces == "" {
		return err
	}
	record.Replaces = ""
	return s.writeRecord(plugin.Path, record)
}

func (s *store) writeRecord(executable string, record discovery.Record) error {
	data, err := json.MarshalIndent(record, "", "  ")
	if err != nil {
		return err
	}
	staged := filepath.Join(s.staging, "record")
	if err := writeSynced(staged, strings.NewReader(string(data)+"\n"), 0o644); err != nil {
		return err
	}
	return os.Rename(staged, discovery.RecordPath(executable))
}

func writeSynced(path string, contents io.Reader, mode os.FileMode) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, contents)
	return errors.Join(err, file.Sync(), file.Close())
}
