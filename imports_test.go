package freshet_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/freshet-hydro/freshet"

// floors gives each top-level folder its floor; see docs/reference/architecture.md.
var floors = map[string]int{
	".": 0, "calibrate": 0, "metrics": 0, "internal": 0,
	"reservoir": 1, "infiltration": 1, "snow": 1, "evaporation": 1, "routing": 1, "series": 1, "storm": 1, "freshettest": 1,
	"grid":  2,
	"model": 3, "chart": 3,
	"study":    4,
	"examples": 5,
}

// importGraph maps each package's folder to its imports, with this module's own
// written as folders after "./". It covers every build tag, and leaves out tests.
func importGraph(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	err := filepath.WalkDir(".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && (file == "tools" || file == "out" || entry.Name() == "testdata" || entry.Name() == ".git") {
			return fs.SkipDir
		}
		if !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") {
			return nil
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		folder := filepath.ToSlash(filepath.Dir(file))
		imports := graph[folder]
		for _, spec := range parsed.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if rest, own := strings.CutPrefix(imported, module); own {
				imported = "./" + path.Clean("."+rest)
			}
			imports = append(imports, imported)
		}
		graph[folder] = imports
		return nil
	})
	if err != nil || len(graph) < len(floors) {
		t.Fatalf("found %d packages, error %v", len(graph), err)
	}
	return graph
}

func top(folder string) string {
	first, _, _ := strings.Cut(folder, "/")
	return first
}

func TestPackagesImportOnlyFromLowerFloors(t *testing.T) {
	for folder, imports := range importGraph(t) {
		floor, known := floors[top(folder)]
		if !known {
			t.Errorf("%s is on no floor", folder)
		}
		for _, imported := range imports {
			if imported == "C" {
				t.Errorf("%s uses cgo", folder)
			}
			if strings.HasPrefix(imported, "gonum.org/v1/plot") && top(folder) != "chart" {
				t.Errorf("%s imports %s, which only chart may", folder, imported)
			}
			if folder == "study" && imported == "./chart" || imported == "./series/netcdf" && top(folder) != "examples" {
				t.Errorf("%s imports %s, which only those who ask for it should compile", folder, imported)
			}
			if folder == "." && strings.Contains(top(imported), ".") {
				t.Errorf("the root package imports %s, which is not in the standard library", imported)
			}
			target, own := strings.CutPrefix(imported, "./")
			// On floor 0, anything may use internal, and internal may use the vocabulary.
			ground := top(target) == "internal" || top(folder) == "internal" && target == "."
			if own && top(target) != top(folder) && floors[top(target)] >= floor && !ground {
				t.Errorf("%s, on floor %d, imports %s, on floor %d", folder, floor, target, floors[top(target)])
			}
			if own && top(target) == "internal" && top(folder) == "examples" && !strings.HasPrefix(folder, "examples/internal/") {
				t.Errorf("%s imports %s, but an example uses the public API only", folder, target)
			}
		}
	}
}

func TestOptimisersAndMetricsKnowNothingOfWater(t *testing.T) {
	graph := importGraph(t)
	for _, start := range []string{"calibrate", "metrics"} {
		for queue := []string{start}; len(queue) > 0; queue = queue[1:] {
			for _, imported := range graph[queue[0]] {
				target, own := strings.CutPrefix(imported, "./")
				if own && !slices.Contains([]string{"internal", start}, top(target)) {
					t.Fatalf("%s reaches %q through %s", start, target, queue[0])
				} else if own {
					queue = append(queue, target)
				}
			}
		}
	}
}
