// External calibrates another program, which reads its parameters from a file or
// from its arguments and writes a series to a file. With no flags it calibrates a
// stand-in on a synthetic storm.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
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
	flags.StringVar(&p.result, "result", "result.txt", "`file` that the program writes in that copy, with one number a line")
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
	obs, warnings, err := readObserved(*observed, metric)
	if err != nil {
		return err
	}
	if err := p.prepare(); err != nil {
		return err
	}
	cli.Warn(warnings)

	// The search.
	if search.Workers == 0 {
		search.Workers = runtime.GOMAXPROCS(0)
	}
	searching, giveUp := context.WithCancel(ctx)
	defer giveUp()
	runs := &trials{program: &p, obs: obs, metric: metric, folders: make(chan *folder, max(0, search.Workers)), giveUp: giveUp, fits: map[string]fit{}}
	for worker := range search.Workers {
		f := &folder{path: filepath.Join(scratch, fmt.Sprint("worker-", worker))}
		if err := f.reset(p.inputs, p.copied); err != nil { // now, lest it count against a run's time
			return fmt.Errorf("copying %s: %w", p.inputs, err)
		}
		runs.folders <- f
	}
	problem := calibrate.Problem{Params: p.params, FuncContext: runs.loss, TimeLimit: *limit, ID: fmt.Sprint(p.args, p.templates, p.result, obs, metric)}
	var status cli.Status
	search.Progress = status.Calibration
	best, searchErr := calibrate.Minimize(searching, problem, search)
	if status.Clear(); best == nil {
		return cmp.Or(runs.hopeless, searchErr)
	}

	// Results.
	if warnings, err = review(p.params, best); err != nil {
		return errors.Join(searchErr, err)
	}
	score := "unknown"
	found, err := runs.fitAt(ctx, best.X)
	if err == nil {
		score = fmt.Sprintf("%.6g", found.score)
	}
	if found.nse < 0 {
		warnings = append(warnings, fmt.Sprintf("The fit is worse than the mean of the observations: its NSE is %.3g. Check their unit, their order and the ranges.", found.nse))
	}
	cli.Warn(slices.Concat(best.Warnings, warnings))
	fmt.Fprintf(stdout, "After %d runs, of which %d failed, %v is %s; its ideal is %g.\n", best.Runs, best.Failed, metric, score, metric.Ideal)
	for i, param := range p.params {
		fmt.Fprintf(stdout, "  %-12s %.6g\n", param.Name, best.X[i])
	}
	return errors.Join(cmp.Or(runs.hopeless, searchErr, err), p.writeInputs(*out, best.X))
}
