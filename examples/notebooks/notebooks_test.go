package notebooks_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	// With these, go test fetches what the offline builds need, and reruns when the library changes.
	_ "github.com/freshet-hydro/freshet/chart"
	_ "github.com/freshet-hydro/freshet/grid"
	_ "github.com/freshet-hydro/freshet/model"
	_ "github.com/freshet-hydro/freshet/series"
)

const module = "github.com/freshet-hydro/freshet"

var (
	unwanted = regexp.MustCompile(`^"flag"$|/(internal|examples)[/"]`)
	tableRow = regexp.MustCompile(`(?m)^.*\d\S* +(\S+ +)?[-+−]?\d.*[^.\n]$`) // two numbers side by side, and not a sentence
)

func TestEachNotebookRunsInAnEmptyModule(t *testing.T) {
	notebooks := 0
	for _, entry := range must(os.ReadDir(".")) {
		if !entry.IsDir() {
			continue
		}
		notebooks++
		t.Run(entry.Name(), func(t *testing.T) {
			t.Parallel()
			folder := emptyModule(t)
			source := must(os.ReadFile(filepath.Join(entry.Name(), "main.go"))) // alone, so it can need no other file
			if lines := strings.Count(string(source), "\n"); lines > 130 {
				t.Errorf("it has %d lines, and should have about 100", lines)
			}
			for _, spec := range must(parser.ParseFile(token.NewFileSet(), "main.go", source, parser.ImportsOnly)).Imports {
				if unwanted.MatchString(spec.Path.Value) {
					t.Errorf("it imports %s", spec.Path.Value)
				}
			}
			write(t, filepath.Join(folder, "main.go"), source)
			if printed := goCommand(t, folder, "run", "."); len(tableRow.FindAllString(printed, -1)) < 2 {
				t.Errorf("there is no table in\n%s", printed)
			}
			if !hasFigure(folder) {
				t.Error("it wrote no SVG or PNG file")
			}
		})
	}
	if notebooks == 0 {
		t.Error("there are no notebooks")
	}
}

// emptyModule returns the folder of a module that requires this copy of Freshet.
// Freshet's own requirements stand in for those that go mod tidy would look up.
func emptyModule(t *testing.T) string {
	folder, root := t.TempDir(), must(filepath.Abs(filepath.Join("..", "..")))
	for _, name := range []string{"go.mod", "go.sum"} {
		write(t, filepath.Join(folder, name), must(os.ReadFile(filepath.Join(root, name))))
	}
	goCommand(t, folder, "mod", "edit", "-module=notebook", "-require="+module+"@v0.0.0", "-replace="+module+"="+root)
	return folder
}

// goCommand runs the go tool offline, and returns what it prints.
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

func hasFigure(folder string) (found bool) {
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if kind := filepath.Ext(path); kind == ".svg" || kind == ".png" {
			found = found || must(os.Stat(path)).Size() > 0
		}
		return err
	})
	return found && err == nil
}

func write(t *testing.T, path string, data []byte) {
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
