// Canagagigue runs the grid model with the set-up of Oogathoo (2006), who modelled
// the upper Canagagigue Creek, Ontario, with MIKE SHE. It sets monthly runoff
// beside the gauge's and MIKE SHE's, and runs the thesis's six scenarios.
//
// The thesis prints neither its maps nor its daily weather. Both are synthetic
// here, generated to match what it does print. The runoff is real.
//
// Usage:
//
//	canagagigue              coarse cells
//	canagagigue -cell 100    the thesis's 5,250 cells
//	canagagigue -draws 10    the spread of the NSE over ten synthetic weathers
//	canagagigue -fit 60      first calibrate the soil, the aquifer and the frost
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"path/filepath"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/page"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("canagagigue", flag.ContinueOnError)
	cell := flags.Int("cell", 500, "side of a cell in `m`, a multiple of 100 up to 1000")
	budget := flags.Int("fit", 0, "first calibrate what the thesis does not print, with this many `runs` for each variant")
	draws := flags.Int("draws", 1, "`number` of synthetic weathers to score, from -seed upward")
	withScenarios := flags.Bool("scenarios", true, "run the six scenarios")
	seed := flags.Uint64("seed", 1, "seed of the synthetic weather and of the searches")
	workers := flags.Int("workers", 0, "cores to use; 0 means all")
	out := flags.String("out", filepath.Join("out", "canagagigue"), "`folder` for the figures")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	if *budget < 0 || *draws < 0 || *workers < 0 {
		return fmt.Errorf("-fit is %d, -draws is %d and -workers is %d; none may be negative", *budget, *draws, *workers)
	}

	n := &notebook{Page: page.Page{Stdout: stdout, Folder: *out}, workers: *workers}
	defer n.status.Clear()
	ground, err := syntheticTerrain(*cell)
	if err != nil {
		return err
	}
	if n.weather, err = syntheticWeather(*seed); err != nil {
		return err
	}
	variants, err := newVariants(ground)
	if err != nil {
		return err
	}
	n.Printf("Canagagigue Creek: %d cells of %d m, %.1f km².\n", ground.Count(), *cell, variants[0].basin.Area())
	n.Printf("ILLUSTRATED on synthetic terrain and synthetic daily weather; only the monthly precipitation and the gauge are real.\n\n")

	if *budget > 0 {
		if err := n.fit(ctx, variants, *budget, *seed); err != nil {
			return err
		}
	}
	for _, v := range variants {
		if v.history, err = n.simulate(ctx, v, n.weather); err != nil {
			return err
		}
	}
	if err := n.showMonths(variants); err != nil {
		return err
	}
	if *draws > 1 {
		if err := n.showDraws(ctx, variants, *seed, *draws); err != nil {
			return err
		}
	}
	if err := n.showMaps(variants[0]); err != nil {
		return err
	}
	if *withScenarios {
		if err := n.showScenarios(ctx, variants[0].spunUp); err != nil {
			return err
		}
	}
	n.Printf("The figures are in %s.\n", *out)
	return nil
}

// notebook is where the tables and figures go, and what every run shares.
type notebook struct {
	page.Page
	weather []freshet.Weather
	workers int
	status  cli.Status
}

// months returns the weather between the starts of two months, counted from the first October.
func (n *notebook) months(from, to int) []freshet.Weather { return n.weather[daysTo(from):daysTo(to)] }
