// Canagagigue runs the grid model with the set-up of Oogathoo (2006), who modelled
// the upper Canagagigue Creek, Ontario, with MIKE SHE. It sets monthly runoff
// beside the gauge's and MIKE SHE's, and runs the thesis's six scenarios.
//
// The thesis prints neither its maps nor its daily weather. Both are synthetic
// here, generated to match what it does print, unless -weather gives the days of
// a nearby station. The runoff is real.
//
// Usage:
//
//	canagagigue              coarse cells
//	canagagigue -weather FILE -cell 200 -json
//	                         the scores on a nearby station's real days
//	canagagigue -cell 100    the thesis's 5,250 cells
//	canagagigue -draws 10    the spread of the NSE over ten synthetic weathers
//	canagagigue -fit 60      first calibrate the soil, the aquifer, the snow and the frost again
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/page"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("canagagigue", flag.ContinueOnError)
	cell := flags.Int("cell", 500, "side of a cell in `m`, a multiple of 100 up to 1000")
	budget := flags.Int("fit", 0, "first calibrate again, from the fitted defaults, with this many `runs` for each variant")
	draws := flags.Int("draws", 1, "`number` of synthetic weathers to score, from -seed upward")
	withScenarios := flags.Bool("scenarios", true, "run the six scenarios")
	seed := flags.Uint64("seed", 1, "seed of the synthetic weather and of the searches")
	workers := flags.Int("workers", 0, "cores to use; 0 means all")
	record := flags.String("weather", "", "`file` of a nearby station's daily precipitation and temperature, October 1989 to September 1998; without it, synthetic days")
	colder := flags.Float64("colder", 1.3, "how many `°C` colder the creek is than that station")
	asJSON := flags.Bool("json", false, "print only the NSE and the baseflow's share of the runoff, with frozen soil, as JSON")
	out := flags.String("out", filepath.Join("out", "canagagigue"), "`folder` for the figures")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	if *budget < 0 || *draws < 0 || *workers < 0 {
		return fmt.Errorf("-fit is %d, -draws is %d and -workers is %d; none may be negative", *budget, *draws, *workers)
	}

	if *record != "" && *draws > 1 {
		return fmt.Errorf("-draws is %d, but -weather gives only one weather", *draws)
	}

	n := &notebook{Page: page.Page{Stdout: stdout, Folder: *out}, workers: *workers}
	defer n.status.Clear()
	if *asJSON {
		n.Stdout = io.Discard
	}
	terrain, err := syntheticTerrain(*cell)
	if err != nil {
		return err
	}
	if err := n.loadWeather(*record, *colder, *seed); err != nil {
		return err
	}
	variants, err := newVariants(terrain, n.weather)
	if err != nil {
		return err
	}
	if *asJSON {
		variants = variants[1:] // frozen soil fits the calibration years better
	}
	n.Printf("Canagagigue Creek: %d cells of %d m, %.1f km².\n", terrain.ground.Count(), *cell, variants[0].basin.Area())
	n.Printf("ILLUSTRATED on synthetic terrain and %s; only the monthly precipitation and the gauge are the creek's own.\n\n", n.days)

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
	if *asJSON {
		return variants[0].printJSON(stdout)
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
	days    string // says where the weather is from
	real    bool
	workers int
	status  cli.Status
}

// loadWeather reads a record, or with no path generates the days.
func (n *notebook) loadWeather(path string, colder float64, seed uint64) (err error) {
	if n.real = path != ""; !n.real {
		n.days = "synthetic daily weather"
		n.weather, err = syntheticWeather(seed)
		return err
	}
	if !(math.Abs(colder) <= 20) {
		return fmt.Errorf("-colder is %g; it must be from -20 to 20", colder)
	}
	var filled int
	n.weather, filled, err = recordedWeather(path, colder)
	n.days = "another station's days"
	if filled > 0 {
		fmt.Fprintf(os.Stderr, "note: filled %d values of %s: temperature by a straight line, and precipitation with 0.\n", filled, path)
	}
	return err
}

// months returns the weather between the starts of two months, counted from the first October.
func (n *notebook) months(from, to int) []freshet.Weather { return n.weather[daysTo(from):daysTo(to)] }
