package events

import (
	"context"
	"errors"
	"flag"
	"io"
	"path/filepath"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/page"
)

// A Program is the command line of a paper about storms.
type Program struct {
	Name       string
	Checks     func(context.Context) ([]page.Check, error)     // the paper's figures beside ours
	Illustrate func(context.Context, page.Page) error          // what else there is to show without a record
	Apply      func(context.Context, page.Page, *Record) error // the paper's method on the record of -in
}

// Run is for [cli.Main].
func (g Program) Run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet(g.Name, flag.ContinueOnError)
	var source Source
	source.AddFlags(flags)
	out := flags.String("out", filepath.Join("out", g.Name), "`folder` for the figures")
	asJSON := flags.Bool("json", false, "print only the paper's figures beside ours, as JSON")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	p := page.Page{Stdout: stdout, Folder: *out}
	if source.In != "" {
		if *asJSON {
			return errors.New("-json prints the paper's checks, which use no record; leave out -in")
		}
		record, err := source.Load()
		if err != nil {
			return err
		}
		return finish(p, g.Apply(ctx, p, record))
	}
	checks, err := g.Checks(ctx)
	if err != nil {
		return err
	}
	if *asJSON {
		return page.PrintChecks(stdout, checks)
	}
	p.Printf("%-64s %8s %8s\n", "COMPARED with the paper, on synthetic rain", "paper", "ours")
	for _, c := range checks {
		p.Printf("%-64s %8.1f %8.1f\n", c.Name, c.Paper, c.Ours)
	}
	p.Printf("\n")
	return finish(p, g.Illustrate(ctx, p))
}

func finish(p page.Page, err error) error {
	if err == nil {
		p.Printf("The figures are in %s.\n", p.Folder)
	}
	return err
}
