package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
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
	p.templates = map[string]string{}
	inputs := os.DirFS(p.inputs)
	err = fs.WalkDir(inputs, ".", func(path string, _ fs.DirEntry, err error) error {
		name, isTemplate := strings.CutSuffix(path, ".tpl")
		if err != nil || !isTemplate {
			return err
		}
		text, err := fs.ReadFile(inputs, path)
		p.templates[name] = string(text)
		return errors.Join(err, p.find(string(text)))
	})
	if err != nil {
		return fmt.Errorf("%s: %w", p.inputs, err)
	}
	for _, arg := range p.args {
		if err := p.find(arg); err != nil {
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
func (p *program) run(ctx context.Context, folder string, x []float64) ([]float64, error) {
	result := filepath.Join(folder, p.result)
	if err := os.Remove(result); err != nil && !errors.Is(err, fs.ErrNotExist) { // or the last run's might pass for this one's
		return nil, err
	}
	if err := p.writeInputs(folder, x); err != nil {
		return nil, err
	}
	command := exec.CommandContext(ctx, p.path)
	for _, arg := range p.args {
		command.Args = append(command.Args, p.fill(arg, x))
	}
	var printed tail
	command.Dir, command.Stdout, command.Stderr = folder, &printed, &printed
	command.WaitDelay = time.Second // for a child of its own, which may hold the output open
	if err := command.Run(); err != nil {
		return nil, fmt.Errorf("%s: %w, after printing %q", filepath.Base(p.path), err, printed)
	}
	return readNumbers(result)
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	*t = append(*t, data...)
	*t = (*t)[max(0, len(*t)-300):]
	return len(data), nil
}

// readNumbers reads a file of numbers with white space between them. Change it to suit your program.
func readNumbers(path string) (numbers []float64, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	for word := range strings.FieldsSeq(strings.TrimPrefix(string(text), "\uFEFF")) {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil, fmt.Errorf("%s: %.40q is not a number", path, word)
		}
		numbers = append(numbers, number)
	}
	if len(numbers) == 0 {
		return nil, fmt.Errorf("%s is empty", path)
	}
	return numbers, nil
}
