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
	"github.com/freshet-hydro/freshet/grid/folder"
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
	warnings  []string // signs that the maps give the wrong basin
}

// source reads a basin from its files.
type source struct {
	dir               string
	settings          folder.Settings
	years             int
	waterTable        float64
	fill              uint
	latitude, station *float64

	basin
}

func (f *source) addFlags(flags *flag.FlagSet) {
	optional := func(number **float64) func(string) error {
		return func(text string) error {
			v, err := strconv.ParseFloat(text, 64)
			*number = &v
			return err
		}
	}
	flags.StringVar(&f.dir, "dir", "", "`folder` of maps and weather; without it, a synthetic basin")
	flags.IntVar(&f.years, "years", 0, "run only the first `N` years; 0 means all")
	flags.Float64Var(&f.settings.CellSize, "cell", 0, "cell size in `m`, a multiple of the DEM's; 0 keeps the DEM's")
	flags.Float64Var(&f.settings.Snap, "snap", 2, "how many `cells` the outlet may move to reach the stream")
	flags.BoolVar(&f.settings.Clipped, "clipped", false, "take all of the DEM as the basin, wherever it seems to drain")
	flags.Float64Var(&f.waterTable, "water-table", 2, "depth of the water table at the start, in `m`")
	flags.StringVar(&f.settings.Cover, "cover", "arable", "`vegetation` where no map gives it: arable, grass, forest or bare")
	flags.UintVar(&f.fill, "fill", 366, "longest gap in the weather to fill, in `days`; what is filled is reported")
	flags.Func("lat", "latitude in `degrees` north, for PET where the weather has none", optional(&f.latitude))
	flags.Func("station", "elevation of the weather station in `m`; by default that of the outlet", optional(&f.station))
}

func (f *source) load() (*basin, error) {
	if f.dir == "" {
		if f.settings.CellSize != 0 {
			return nil, errors.New("-cell needs -dir")
		}
		return syntheticBasin(f.years)
	}
	// To the library a Snap of 0 means the default.
	if f.settings.Snap == 0 {
		f.settings.Snap = math.SmallestNonzeroFloat64
	}
	maps, err := folder.Read(f.dir, f.settings)
	if err != nil {
		return nil, err
	}
	zones, err := maps.Codes("weather_zone")
	if err != nil {
		return nil, err
	}
	f.basin = basin{title: filepath.Base(f.dir), watershed: maps.Watershed, notes: maps.Notes, warnings: maps.Warnings}
	f.watershed.WaterTable = f.waterTable
	if f.station == nil {
		f.station = new(maps.DEM.At(maps.Outlet))
	}
	if err := f.readWeather(zones); err != nil {
		return nil, err
	}
	return &f.basin, f.watershed.Validate(f.weather[0].Step)
}

func (f *source) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// find returns the path of a file in the folder, or "" if it is not there.
func (f *source) find(name string) string {
	path := filepath.Join(f.dir, name)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	return path
}
