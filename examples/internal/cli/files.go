package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/freshet-hydro/freshet/internal/atomicfile"
)

// CheckFolder reports whether files could be written in a folder, which need not
// exist yet. It leaves nothing behind.
func CheckFolder(folder string) error {
	if folder == "" {
		return errors.New("-out is empty; it must name a folder, such as . for this one")
	}
	for existing := folder; ; existing = filepath.Dir(existing) {
		if _, err := os.Stat(existing); errors.Is(err, fs.ErrNotExist) && existing != filepath.Dir(existing) {
			continue
		}
		probe, err := os.CreateTemp(existing, ".freshet-*.tmp")
		if err != nil {
			return fmt.Errorf("cannot write in %s (-out): %w", folder, errors.Unwrap(err))
		}
		return errors.Join(probe.Close(), os.Remove(probe.Name()))
	}
}

// WriteFile replaces a file atomically, creating missing folders.
func WriteFile(path string, data []byte) error { return atomicfile.WriteBytes(path, data) }
