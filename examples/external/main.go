// External calibrates another program, which reads its parameters from a file or
// from its arguments and writes a series to a file. With no flags it calibrates a
// stand-in on a synthetic storm.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/metrics"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	if len(args) > 0 && args[0] == standInCommand {
		return standIn()
	}
	flags := flag.NewFlagSet("external", flag.ContinueOnError)
	var p program
	flags.StringVar(&p.path, "program", "", "`file` to run; without it, a stand-in")
	flags.Func("arg", "an `argument` for the program, which may hold {{parameters}}; repeat for each", func(arg string) error { p.args = append(p.args, arg); return nil })
	flags.StringVar(&p.inputs, "inputs", "", "`folder` that each worker gets a copy of; each NAME.tpl in it is filled in as NAME")
	flags.StringVar(&p.result, "result", "result.txt", "`file` of numbers that the program writes in that copy")
	observed := flags.String("observed", "", "`file` of the numbers to match, with NaN for a missing one")
	metricName := flags.String("metric", "nse", "`name` of the score")
	limit := flags.Duration("limit", time.Minute, "time after which a run is killed; 0 means never")
	var search calibrate.Settings
	flags.IntVar(&search.Budget, "budget", 300, "most runs of the program")
	flags.Uint64Var(&search.Seed, "seed", 1, "seed of the search")
	flags.IntVar(&search.Workers, "workers", 0, "runs at once; 0 means one for each core")
	flags.StringVar(&search.Journal, "journal", "", "`file` that keeps the runs, so that the same command resumes")
	out := flags.String("out", filepath.Join("out", "external"), "`folder` for the templates, filled with the best values")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	metric, err := metrics.Named(*metricName)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "freshet-external-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	// The program and its data.
	switch {
	case p.path == "" && p.inputs == "" && *observed == "" && p.args == nil:
		fmt.Fprintln(stdout, "A stand-in program, on a synthetic storm.")
		if p, *observed, err = setUpStandIn(filepath.Join(scratch, "inputs")); err != nil {
			return err
		}
	case p.path == "" || p.inputs == "" || *observed == "":
		return errors.New("-program, -inputs and -observed are all needed")
	}
	obs, err := readNumbers(*observed)
	if err != nil {
		return err
	}
	if err := p.prepare(); err != nil {
		return err
	}

	// A trial borrows a folder, so no two runs share one.
	if search.Workers == 0 {
		search.Workers = runtime.GOMAXPROCS(0)
	}
	folders := make(chan string, max(0, search.Workers))
	for worker := range search.Workers {
		folder := filepath.Join(scratch, fmt.Sprint("worker-", worker))
		if err := os.CopyFS(folder, os.DirFS(p.inputs)); err != nil {
			return fmt.Errorf("copying %s: %w", p.inputs, err)
		}
		folders <- folder
	}
	problem := calibrate.Problem{
		Params: p.params, TimeLimit: *limit, ID: fmt.Sprint(p.args, p.templates, p.result, obs, metric),
		FuncContext: func(ctx context.Context, x []float64) (float64, error) {
			folder := <-folders
			defer func() { folders <- folder }()
			sim, err := p.run(ctx, folder, x)
			if err != nil {
				return 0, err
			}
			return metric.Loss(obs, sim)
		},
	}
	var status cli.Status
	search.Progress = status.Calibration
	best, searchErr := calibrate.Minimize(ctx, problem, search)
	if status.Clear(); best == nil {
		return searchErr
	}

	// Results.
	cli.Warn(best.Warnings)
	fmt.Fprintf(stdout, "After %d runs, of which %d failed, %v is %.4g from its ideal of %g.\n", best.Runs, best.Failed, metric, best.Loss, metric.Ideal)
	for i, param := range p.params {
		fmt.Fprintf(stdout, "  %-12s %.6g\n", param.Name, best.X[i])
	}
	return errors.Join(searchErr, p.writeInputs(*out, best.X))
}
