package notebooks_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	// With these, go test fetches what the offline builds need, and reruns when the library changes.
	_ "github.com/freshet-hydro/freshet/chart"
	_ "github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/internal/outside"
	_ "github.com/freshet-hydro/freshet/model"
	_ "github.com/freshet-hydro/freshet/series"
)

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
			folder := outside.Module(t, filepath.Join("..", ".."))
			source := must(os.ReadFile(filepath.Join(entry.Name(), "main.go"))) // alone, so it can need no other file
			if lines := strings.Count(string(source), "\n"); lines > 130 {
				t.Errorf("it has %d lines, and should have about 100", lines)
			}
			for _, spec := range must(parser.ParseFile(token.NewFileSet(), "main.go", source, parser.ImportsOnly)).Imports {
				if unwanted.MatchString(spec.Path.Value) {
					t.Errorf("it imports %s", spec.Path.Value)
				}
			}
			if printed := outside.Run(t, folder, string(source)); len(tableRow.FindAllString(printed, -1)) < 2 || strings.Contains(printed, "warning:") {
				t.Errorf("there is no table, or there is a warning, in\n%s", printed)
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

func hasFigure(folder string) (found bool) {
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if kind := filepath.Ext(path); kind == ".svg" || kind == ".png" {
			found = found || must(os.Stat(path)).Size() > 0
		}
		return err
	})
	return found && err == nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
