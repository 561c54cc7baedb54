package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
)

// A program is the model to calibrate, and how to run it.
type program struct {
	path   string
	args   []string
	inputs string // the folder that each worker copies
	result string // the file that it writes there

	parameters
	templates map[string]string // the text of each, by the file that it is filled in as
	copied    []input           // what every run starts from
}

// prepare finds the program, and the parameters in its templates and its arguments.
func (p *program) prepare() (err error) {
	if !filepath.IsLocal(p.result) {
		return fmt.Errorf("-result is %q; it must be a path within the worker's folder", p.result)
	}
	if p.path, err = exec.LookPath(p.path); err != nil {
		return err
	}
	if p.path, err = filepath.Abs(p.path); err != nil { // since it is run from another folder
		return err
	}
	inputs, err := list(p.inputs, ".")
	if err != nil {
		return err
	}
	p.templates = map[string]string{}
	for _, in := range inputs {
		if name, isTemplate := strings.CutSuffix(in.name, ".tpl"); isTemplate && !in.IsDir() {
			path := filepath.Join(p.inputs, in.name)
			text, err := os.ReadFile(path)
			if err := cmp.Or(err, p.find(path, string(text))); err != nil {
				return err
			}
			p.templates[name] = string(text)
		}
	}
	// An old result might pass for a run's own.
	p.copied = slices.DeleteFunc(inputs, func(in input) bool { return in.name == filepath.Clean(p.result) })
	for i, arg := range p.args {
		if err := p.find(fmt.Sprint("-arg ", i+1), arg); err != nil {
			return err
		}
	}
	return p.check()
}

func (p *program) writeInputs(folder string, x []float64) error {
	for name, text := range p.templates {
		if err := cli.WriteFile(filepath.Join(folder, name), []byte(p.fill(text, x))); err != nil {
			return err
		}
	}
	return nil
}

// run runs the program in a folder, with no shell between, and kills it if ctx ends.
func (p *program) run(ctx context.Context, folder *folder, x []float64) ([]float64, error) {
	if err := folder.reset(p.inputs, p.copied); err != nil {
		return nil, err
	}
	if err := p.writeInputs(folder.path, x); err != nil {
		return nil, err
	}
	command := exec.CommandContext(ctx, p.path)
	for _, arg := range p.args {
		command.Args = append(command.Args, p.fill(arg, x))
	}
	var printed tail
	command.Dir, command.Stdout, command.Stderr = folder.path, &printed, &printed
	command.WaitDelay = time.Second // for a child of its own, which may hold the output open
	if err := command.Run(); err != nil {
		return nil, fmt.Errorf("%s: %w, after printing %q", filepath.Base(p.path), err, printed)
	}
	text, err := os.ReadFile(filepath.Join(folder.path, p.result))
	if err != nil {
		return nil, err
	}
	return parseSeries(p.result, string(text))
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	*t = append(*t, data...)
	*t = (*t)[max(0, len(*t)-300):]
	return len(data), nil
}
