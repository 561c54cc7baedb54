// Kernels translates Go functions into vector assembly, for AVX2 and AVX-512,
// that does the same operations in the same order for many members at once.
//
// Usage, from the module's root:
//
//	go -C tools run ./kernels [-check]
//
// It translates each function marked //lanes:kernel, with all that it calls, into
// kernels_amd64.s and kernels_amd64.go beside it. With -check it writes nothing,
// and fails if those files are stale. docs/reference/kernels.md says what Go it reads.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/freshet-hydro/freshet"

// folders hold the kernels and all that they call.
var folders = []string{".", "./internal/...", "./snow", "./evaporation", "./infiltration", "./reservoir", "./routing", "./model", "./grid/richards"}

// code is the module's source.
type code struct {
	files     *token.FileSet
	info      types.Info
	functions map[types.Object]*ast.FuncDecl
	never     map[token.Position]bool // the lines that follow a lanes:never
	lanes     *types.Package
}

func main() {
	log.SetFlags(0)
	check := flag.Bool("check", false, "write nothing, and fail if a generated file is stale")
	flag.Parse()
	if why := attempt(func() { generate(*check) }); why != "" {
		log.Fatal(why)
	}
}

func generate(check bool) {
	src, loaded := load("..", nil)
	for _, pkg := range loaded {
		var kernels []*kernel
		for _, file := range pkg.Syntax {
			for _, decl := range file.Decls {
				if function, ok := decl.(*ast.FuncDecl); ok && marked(function, "//lanes:kernel") {
					kernels = append(kernels, translate(src, function))
				}
			}
		}
		if len(kernels) == 0 {
			continue
		}
		for name, text := range map[string][]byte{"kernels_amd64.s": assemble(kernels), "kernels_amd64.go": glue(pkg.Types, kernels)} {
			path := filepath.Join(pkg.Dir, name)
			if old, _ := os.ReadFile(path); bytes.Equal(old, text) {
				continue
			}
			if check {
				log.Fatalf("%s is stale; run go -C tools run ./kernels", path)
			}
			if err := os.WriteFile(path, text, 0o644); err != nil {
				log.Fatal(err)
			}
		}
	}
}

// load passes over type errors, since the generated files may be missing or stale.
func load(root string, overlay map[string][]byte) (*code, []*packages.Package) {
	src := &code{
		files: token.NewFileSet(), functions: map[types.Object]*ast.FuncDecl{}, never: map[token.Position]bool{},
		info: types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{},
			Uses: map[*ast.Ident]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		},
	}
	config := &packages.Config{Mode: packages.LoadSyntax, Dir: root, Overlay: overlay, Fset: src.files, Env: append(os.Environ(), "GOARCH=amd64")}
	loaded, err := packages.Load(config, folders...)
	if err != nil {
		log.Fatal(err)
	}
	for _, pkg := range loaded {
		if pkg.PkgPath == module+"/internal/lanes" {
			src.lanes = pkg.Types
		}
		maps.Copy(src.info.Types, pkg.TypesInfo.Types)
		maps.Copy(src.info.Defs, pkg.TypesInfo.Defs)
		maps.Copy(src.info.Uses, pkg.TypesInfo.Uses)
		maps.Copy(src.info.Selections, pkg.TypesInfo.Selections)
		for _, file := range pkg.Syntax {
			src.index(file)
		}
	}
	if src.lanes == nil {
		log.Fatal("found no module; run go -C tools run ./kernels from its root")
	}
	return src, loaded
}

func (s *code) index(file *ast.File) {
	for _, decl := range file.Decls {
		if function, ok := decl.(*ast.FuncDecl); ok {
			s.functions[s.info.Defs[function.Name]] = function
		}
	}
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if name, ok := strings.CutPrefix(comment.Text, "//lanes:"); ok && !slices.Contains([]string{"kernel", "never", "tap"}, name) {
				s.refuse(comment, "have the directive %s", comment.Text)
			}
		}
		if group.List[len(group.List)-1].Text == "//lanes:never" {
			line := s.line(group.End())
			line.Line++
			s.never[line] = true
		}
	}
}

func (s *code) line(at token.Pos) token.Position {
	position := s.files.Position(at)
	return token.Position{Filename: position.Filename, Line: position.Line}
}

func marked(function *ast.FuncDecl, directive string) bool {
	return function != nil && function.Doc != nil &&
		slices.ContainsFunc(function.Doc.List, func(c *ast.Comment) bool { return c.Text == directive })
}

// A refusal is the panic that ends a translation.
type refusal string

func (s *code) refuse(at ast.Node, format string, args ...any) {
	panic(refusal(fmt.Sprintf("%v: a kernel cannot %s", s.files.Position(at.Pos()), fmt.Sprintf(format, args...))))
}

// attempt returns why a job was refused, or "".
func attempt(job func()) (why refusal) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			why = cause
		default:
			panic(cause)
		}
	}()
	job()
	return ""
}

// quote returns the first line of some code.
func (s *code) quote(n ast.Node) string {
	var text strings.Builder
	printer.Fprint(&text, s.files, n)
	line, _, _ := strings.Cut(text.String(), "\n")
	return "`" + line + "`"
}

var sizes = types.SizesFor("gc", "amd64")

// runtime returns a type of package lanes.
func (s *code) runtime(name string) types.Type { return s.lanes.Scope().Lookup(name).Type() }

// offsetOf returns where a field lies in a struct, in bytes, or −1 if it has none.
func offsetOf(t types.Type, name string) int {
	fields := slices.Collect(t.Underlying().(*types.Struct).Fields())
	i := slices.IndexFunc(fields, func(f *types.Var) bool { return f.Name() == name })
	if i < 0 {
		return -1
	}
	return int(sizes.Offsetsof(fields)[i])
}

func sizeOf(t types.Type) int { return int(sizes.Sizeof(t)) }
