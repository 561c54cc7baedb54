package main

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/series"
)

// basin is all that a run needs.
type basin struct {
	title     string
	watershed *grid.Watershed
	weather   []freshet.Weather
	observed  []float64 // mm over each step; nil if there is no gauge
	years     []series.Period
	notes     []string // on what was assumed or filled
}

// folder reads a basin from its files.
type folder struct {
	dir, cover        string
	years             int
	cell, snap        float64
	waterTable        float64
	fill              uint
	latitude, station *float64

	basin
	catchment *raster.Map // on the maps' own cells
	factor    int         // by which they are coarsened
}

func (f *folder) addFlags(flags *flag.FlagSet) {
	optional := func(number **float64) func(string) error {
		return func(text string) error {
			v, err := strconv.ParseFloat(text, 64)
			*number = &v
			return err
		}
	}
	flags.StringVar(&f.dir, "dir", "", "`folder` of maps and weather; without it, a synthetic basin")
	flags.IntVar(&f.years, "years", 0, "run only the first `N` years; 0 means all")
	flags.Float64Var(&f.cell, "cell", 0, "cell size in `m`, a multiple of the maps' own; 0 keeps theirs")
	flags.Float64Var(&f.snap, "snap", 2, "how many `cells` the outlet may move to reach the stream, if the DEM is not clipped")
	flags.Float64Var(&f.waterTable, "water-table", 2, "depth of the water table at the start, in `m`")
	flags.StringVar(&f.cover, "cover", "arable", "`vegetation` where no map gives it: arable, grass, forest or bare")
	flags.UintVar(&f.fill, "fill", 366, "longest gap in the weather to fill, in `days`; what is filled is reported")
	flags.Func("lat", "latitude in `degrees` north, for PET where the weather has none", optional(&f.latitude))
	flags.Func("station", "elevation of the weather station in `m`; by default that of the outlet", optional(&f.station))
}

func (f *folder) load() (*basin, error) {
	if f.dir == "" {
		if f.cell != 0 {
			return nil, errors.New("-cell needs -dir")
		}
		return syntheticBasin(f.years)
	}
	f.title, f.watershed = filepath.Base(f.dir), &grid.Watershed{WaterTable: f.waterTable}
	for _, read := range []func() error{f.readTerrain, f.readSoils, f.readLand, f.readWeather} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return &f.basin, f.watershed.Validate(f.weather[0].Step)
}

func (f *folder) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// find returns the path of the first of the files that exists, or "".
func (f *folder) find(names ...string) string {
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(f.dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return filepath.Join(f.dir, name)
		}
	}
	return ""
}

func (f *folder) findMap(name string) string { return f.find(name+".asc", name+".tif", name+".tiff") }

// readMap returns a map on the model's cells, or nil if the folder has none of that name.
// A map of amounts gets its mean wherever the basin has no data.
func (f *folder) readMap(name string, codes bool) (*raster.Map, error) {
	path := f.findMap(name)
	if path == "" {
		return nil, nil
	}
	m, err := raster.ReadFile(path, raster.ReadSettings{})
	if err != nil {
		return nil, err
	}
	if m, err = m.Clip(f.catchment); err != nil {
		return nil, fmt.Errorf("%s and the DEM: %w", path, err)
	}
	if m.Count() == 0 {
		return nil, fmt.Errorf("%s has no data in the basin", path)
	}
	if missing := f.catchment.Count() - m.Count(); missing > 0 && !codes {
		mean := meanOf(m)
		f.notef("%s has no data in %d cells of the basin; they take its mean, %.3g.", filepath.Base(path), missing, mean)
		for i, inside := range f.catchment.Values {
			if !math.IsNaN(inside) && math.IsNaN(m.Values[i]) {
				m.Values[i] = mean
			}
		}
	}
	return m.Coarsen(f.factor, raster.CoarsenSettings{Codes: codes})
}

func meanOf(m *raster.Map) (mean float64) {
	count := float64(m.Count())
	for _, v := range m.Values {
		if !math.IsNaN(v) {
			mean += v / count
		}
	}
	return mean
}

// readColumns returns columns of numbers from a table, with no value missing.
func readColumns(path string, names ...string) (*series.Sheet, map[string][]float64, error) {
	sheet, err := series.ReadSheetFile(path, series.Settings{})
	if err != nil {
		return nil, nil, err
	}
	if sheet.Len() == 0 {
		return nil, nil, fmt.Errorf("%s has no rows", path)
	}
	columns := map[string][]float64{}
	for _, name := range names {
		if columns[name], err = sheet.Floats(name); err != nil {
			return nil, nil, err
		}
		for row, v := range columns[name] {
			if math.IsNaN(v) {
				return nil, nil, fmt.Errorf("%s: row %d below the header has no %s", path, row+1, name)
			}
		}
	}
	return sheet, columns, nil
}
