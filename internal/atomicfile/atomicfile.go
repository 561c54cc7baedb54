// Package atomicfile writes files so that a reader, or a crash, finds either
// the old content or the whole of the new.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes, creating missing
// folders. If anything fails, a file already at path is left as it was.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func write(path string, fill func(io.Writer) error) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	mode := os.FileMode(0o644)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return errors.New("it exists and is not a regular file")
		}
		mode = old.Mode().Perm()
	}
	tmp, err := os.CreateTemp(dir, ".freshet-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(tmp.Name()) // finds nothing once the rename has happened

	buffered := bufio.NewWriter(tmp)
	if err = fill(buffered); err == nil {
		err = errors.Join(buffered.Flush(), tmp.Sync())
	}
	if err = errors.Join(err, tmp.Close()); err != nil {
		return err
	}
	if err := os.Chmod(tmp.Name(), mode); err != nil {
		return err
	}
	return os.Rename(tmp.Name(), path)
}
