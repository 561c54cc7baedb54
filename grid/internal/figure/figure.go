// Package figure lets tests redraw the figures of docs/grid/verification.md from the
// same set-ups that they check:
//
//	FRESHET_FIGURES=$PWD/docs/img go test -count=1 ./grid/... -run Figure
package figure

import (
	"os"
	"path/filepath"
	"testing"
)

// The size of a figure, in CSS pixels, of which two fit side by side.
const Width, Height = 480, 340

// Path returns the file for a figure. It skips the test unless FRESHET_FIGURES names a folder.
func Path(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("FRESHET_FIGURES")
	if folder == "" {
		t.Skip("FRESHET_FIGURES is not set")
	}
	if !filepath.IsAbs(folder) {
		t.Fatalf("FRESHET_FIGURES = %q; want an absolute path, since each package is tested in its own folder", folder)
	}
	return filepath.Join(folder, "verify-"+name+".svg")
}

// Every returns every nth value, from the first, to keep the dots of a reference apart.
func Every(n int, values []float64) (kept []float64) {
	for i := 0; i < len(values); i += n {
		kept = append(kept, values[i])
	}
	return kept
}
