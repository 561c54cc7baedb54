package cli_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
)

func TestCheckFolderLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	if err := cli.CheckFolder(filepath.Join(dir, "new", "deeper")); err != nil {
		t.Error(err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("it left %v", entries)
	}
}

func TestCheckFolderRefusesAFile(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := cli.WriteFile(file, nil); err != nil {
		t.Fatal(err)
	}
	for _, folder := range []string{file, filepath.Join(file, "below"), ""} {
		if cli.CheckFolder(folder) == nil {
			t.Errorf("%q was accepted", folder)
		}
	}
}
