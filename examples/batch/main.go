// Batch calibrates every basin in a table, on all cores, and writes one result
// file for each. A basin that fails does not stop the rest, and a rerun skips
// what is done and resumes what was interrupted. With no flags it uses synthetic
// basins. batch.sbatch runs it as a Slurm job array.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"sync"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("batch", flag.ContinueOnError)
	in := flags.String("in", "", "`table` of basins, with name, area_km2 and latitude; synthetic basins if empty")
	name := flags.String("model", model.Default().Name, "the model's `name`")
	budget := flags.Int("budget", 0, "most `runs` for a basin; 0 means the model's own")
	seed := flags.Uint64("seed", 1, "seed of the search")
	workers := flags.Int("workers", 0, "trials to run at once; 0 means all cores")
	tasks := flags.Int("tasks", 1, "deal the basins to this `number` of tasks, as in a job array")
	task := flags.Int("task", 0, "which of those tasks this is, as an `index` from 0")
	out := flags.String("out", filepath.Join("out", "batch"), "`folder` for the results")
	asJSON := flags.Bool("json", false, "print only the outcomes, as JSON")
	var reading record.Source
	addReadingFlags(flags, &reading)
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	if *task < 0 || *task >= *tasks {
		return fmt.Errorf("-task is %d and -tasks is %d; the task must be from 0 to one less than the tasks", *task, *tasks)
	}
	if *workers < 0 || *budget < 0 {
		return fmt.Errorf("-workers is %d and -budget is %d; neither may be negative", *workers, *budget)
	}

	// Data: this task's share of the table.
	all, err := listBasins(*in, reading)
	if err != nil {
		return err
	}
	var basins []basin
	for row, b := range all {
		if row%*tasks == *task {
			basins = append(basins, b)
		}
	}

	// Model. Basins run side by side, and share out any cores that are left over.
	recipe, err := model.RecipeNamed(*name)
	if err != nil {
		return err
	}
	cores := cmp.Or(*workers, runtime.GOMAXPROCS(0))
	work := job{recipe: recipe, folder: *out, search: calibrate.Settings{
		Budget: cmp.Or(*budget, recipe.Budget), Seed: *seed, Workers: max(1, cores/max(1, len(basins))),
	}}

	// Run.
	outcomes := make([]outcome, len(basins))
	var group errgroup.Group
	var mu sync.Mutex
	var status cli.Status
	finished, failed := 0, 0
	group.SetLimit(cores)
	for i, b := range basins {
		group.Go(func() error {
			outcomes[i] = work.do(ctx, b)
			mu.Lock()
			defer mu.Unlock()
			if finished++; outcomes[i].Error != "" {
				failed++
			}
			status.Printf("%d of %d basins, %d failed", finished, len(basins), failed)
			return nil
		})
	}
	group.Wait()
	status.Clear()

	// Table.
	if *asJSON {
		err = json.NewEncoder(stdout).Encode(outcomes)
	} else {
		fmt.Fprintf(stdout, "%s: %s; results in %s\n\n", cmp.Or(*in, "Synthetic basins"), recipe.Title, *out)
		err = printTable(stdout, outcomes)
	}
	switch {
	case failed > 0 && ctx.Err() != nil:
		return fmt.Errorf("interrupted with %d of %d basins left; the same command resumes", failed, len(basins))
	case failed > 0:
		return fmt.Errorf("%d of %d basins failed", failed, len(basins))
	}
	return err
}

func printTable(w io.Writer, outcomes []outcome) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "basin\tcalibration NSE\tvalidation NSE\truns\tstatus")
	for _, o := range outcomes {
		if o.summary == nil {
			fmt.Fprintf(table, "%s\t\t\t\t%s: %s\n", cli.Printable(o.Basin), o.Status, cli.Printable(o.Error))
			continue
		}
		fmt.Fprintf(table, "%s\t%.3f\t%.3f\t%d\t%s\n", o.Basin, o.Calibration.NSE, o.Validation.NSE, o.Runs, o.Status)
	}
	for _, o := range outcomes {
		if o.summary != nil {
			for _, warning := range o.Warnings {
				fmt.Fprintf(table, "warning: %s: %s\n", o.Basin, cli.Printable(warning))
			}
		}
	}
	return table.Flush()
}
