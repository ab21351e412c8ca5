package adapter

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"
)

// A resultFile is where one evaluation is to leave its result.
type resultFile struct {
	name, path string
	// before is the file that was there already, if any.
	before fs.FileInfo
}

// expectResultFile notes a file left from earlier, which must not pass for this
// evaluation's. It is not removed, since the name may be a slip of the user's.
func expectResultFile(name, dir string) resultFile {
	// Some file systems keep times to two seconds, too coarse to show a rewrite.
	const tick = 3 * time.Second
	r := resultFile{name: name, path: resolve(dir, name)}
	if info, err := os.Stat(r.path); err == nil {
		if time.Since(info.ModTime()) < tick {
			_ = os.Chtimes(r.path, time.Time{}, info.ModTime().Add(-tick))
		}
		r.before, _ = os.Stat(r.path)
	}
	return r
}

func (r resultFile) copyTo(w io.Writer) error {
	info, err := os.Stat(r.path)
	switch {
	case errors.Is(err, fs.ErrNotExist) || err == nil && r.before != nil && info.ModTime().Equal(r.before.ModTime()):
		return fmt.Errorf("the command did not write the result file %s", r.name)
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("the result file %s is not a plain file", r.name)
	}
	file, err := os.Open(r.path)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, file)
	return errors.Join(err, file.Close())
}
