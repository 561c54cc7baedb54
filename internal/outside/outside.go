// Package outside lets a test run a program as a user would, in a module of its own.
package outside

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/freshet-hydro/freshet"

// Module returns the folder of a new module that requires the Freshet at root.
// Freshet's own requirements stand in for those that go mod tidy would look up.
func Module(t *testing.T, root string) string {
	folder := t.TempDir()
	root, err := filepath.Abs(root)
	for _, name := range []string{"go.mod", "go.sum"} {
		var data []byte
		if err == nil {
			data, err = os.ReadFile(filepath.Join(root, name))
		}
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name), data, 0o600)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	goCommand(t, folder, "mod", "edit", "-module=outside", "-require="+module+"@v0.0.0", "-replace="+module+"="+root)
	return folder
}

// Run makes the source the module's main.go, runs it offline, and returns what it prints.
func Run(t *testing.T, folder, source string) string {
	if err := os.WriteFile(filepath.Join(folder, "main.go"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	return goCommand(t, folder, "run", ".")
}

func goCommand(t *testing.T, folder string, args ...string) string {
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), "go", args...)
	command.Dir, command.Stderr = folder, &stderr
	command.Env = append(command.Environ(), "GOPROXY=off", "GOWORK=off", "FRESHET_DATA=")
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", args[0], err, &stderr)
	}
	return string(stdout)
}
