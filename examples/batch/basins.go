package main

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/study"
)

// A basin is one row of the table.
type basin struct {
	name string
	load func() (*study.Basin, error)
	err  error // what is wrong with the row, if anything
}

// listBasins reads the table. A fault in one row belongs to that basin alone.
func listBasins(path string, reading record.Source) ([]basin, error) {
	if path == "" {
		return syntheticBasins(reading.WaterYearStart), nil
	}
	sheet, err := reading.ReadSheet(path)
	if err != nil {
		return nil, err
	}
	names, errNames := sheet.Text("name")
	areas, errAreas := numbers(sheet, "area_km2")
	latitudes, errLatitudes := numbers(sheet, "latitude")
	if err := cmp.Or(errNames, errAreas, errLatitudes); err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s lists no basins", path)
	}
	files, err := sheet.Text("file")
	if err != nil {
		files = make([]string, len(names)) // the column is optional
	}

	basins, taken := make([]basin, len(names)), map[string]bool{}
	for row, name := range names {
		file := filepath.FromSlash(cmp.Or(files[row], name+".csv"))
		if !filepath.IsAbs(file) {
			file = filepath.Join(filepath.Dir(path), file)
		}
		source := reading
		source.In, source.Area, source.Latitude = file, areas[row].value, &latitudes[row].value
		basins[row] = basin{name, source.Load, cmp.Or(claim(name, taken), areas[row].err, latitudes[row].err)}
	}
	return basins, nil
}

func syntheticBasins(waterYear time.Month) (basins []basin) {
	for seed := range uint64(4) {
		basins = append(basins, basin{
			name: fmt.Sprint("synthetic_", seed+1),
			load: func() (*study.Basin, error) {
				weather, flow, err := demo.Basin(7, seed+1)
				return &study.Basin{Weather: weather, Flow: flow, WaterYearStart: waterYear}, err
			},
		})
	}
	return basins
}

type number struct {
	value float64
	err   error
}

// numbers reads a column so that a bad cell spoils only its own row.
func numbers(sheet *series.Sheet, column string) ([]number, error) {
	cells, err := sheet.Text(column)
	if err != nil {
		return nil, err
	}
	values, errColumn := sheet.Floats(column)
	parsed := make([]number, len(cells))
	for row, cell := range cells {
		n := &parsed[row]
		if errColumn == nil {
			n.value = values[row]
		} else {
			n.value, n.err = strconv.ParseFloat(cell, 64)
		}
		if n.err != nil || math.IsNaN(n.value) {
			n.err = fmt.Errorf("%s is %q; it must be a number", column, cell)
		}
	}
	return parsed, nil
}

// claim accepts a name only if it makes a file of its own inside the output
// folder, on any file system.
func claim(name string, taken map[string]bool) error {
	const forbidden = `/\:*?"<>|`
	if !filepath.IsLocal(name) || strings.ContainsAny(name, forbidden) || name[0] == '.' || cli.Printable(name) != name {
		return fmt.Errorf("the name %q cannot name a file; it must not be empty, start with a dot or hold any of %s", name, forbidden)
	}
	folded := strings.ToLower(norm.NFC.String(name))
	if taken[folded] {
		return fmt.Errorf("the name %q is already used by an earlier row", name)
	}
	taken[folded] = true
	return nil
}

// addReadingFlags defines the flags that settle how every record is read, but
// not those for which the table speaks.
func addReadingFlags(flags *flag.FlagSet, source *record.Source) {
	var all flag.FlagSet
	source.AddFlags(&all)
	all.VisitAll(func(f *flag.Flag) {
		if !slices.Contains([]string{"in", "weather", "flow", "area", "lat"}, f.Name) {
			flags.Var(f.Value, f.Name, f.Usage)
		}
	})
}
