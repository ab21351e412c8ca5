package adapter

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// maxKept caps the folders kept from failed evaluations.
const maxKept = 20

// keep moves a failed evaluation's folder under keepDir, and says what became of it.
func keep(folder, keepDir string, seed int64) string {
	if keepDir == "" {
		return ""
	}
	if isFull(keepDir) {
		return fmt.Sprintf("\nthe folders of the first %d failures are kept in %s", maxKept, keepDir)
	}
	target, err := claimFolder(keepDir, seed)
	if err == nil {
		err = moveContents(folder, target)
	}
	if err != nil {
		return fmt.Sprintf("\nits folder could not be kept: %v", err)
	}
	return "\nits folder is kept: " + target
}

// keepIfOverdue copies the folder shortly before the host would kill the adapter
// for a time-out. Calling finished means that the evaluation got by after all.
func keepIfOverdue(folder, keepDir string, seed int64, timeout time.Duration) (finished func()) {
	copied := make(chan string, 1)
	timer := time.AfterFunc(timeout*9/10, func() {
		defer close(copied)
		if keepDir == "" || isFull(keepDir) {
			return
		}
		if target, err := claimFolder(keepDir, seed); err == nil {
			logText([]byte("an evaluation is about to time out; its folder is kept: " + target))
			_ = os.CopyFS(target, os.DirFS(folder)) // a part of it is better than none
			copied <- target
		}
	})
	return func() {
		if !timer.Stop() {
			_ = os.RemoveAll(<-copied)
		}
	}
}

func isFull(keepDir string) bool {
	kept, _ := os.ReadDir(keepDir)
	return len(kept) >= maxKept
}

func claimFolder(keepDir string, seed int64) (string, error) {
	if err := os.MkdirAll(keepDir, 0o750); err != nil {
		return "", err
	}
	path := filepath.Join(keepDir, fmt.Sprintf("seed-%d", seed))
	for n := 2; ; n++ {
		if err := os.Mkdir(path, 0o750); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
		path = filepath.Join(keepDir, fmt.Sprintf("seed-%d-%d", seed, n))
	}
}

// moveContents copies if it must: the temporary folder is often on another file system.
func moveContents(from, to string) error {
	entries, err := os.ReadDir(from)
	for _, entry := range entries {
		if os.Rename(filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())) != nil {
			return os.CopyFS(to, os.DirFS(from))
		}
	}
	return err
}
