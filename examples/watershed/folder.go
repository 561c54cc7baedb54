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
	streams           float64
	fill              uint
	latitude, station *float64
	waterTable        *float64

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
	flags.Float64Var(&f.streams, "streams", 0.5, "area in `km²` that drains to the source of a stream; 0 leaves all to overland flow")
	flags.Func("water-table", "depth of the water table at the start, in `m`; by default all starts in balance with the first years' weather", optional(&f.waterTable))
	flags.StringVar(&f.settings.Cover, "cover", "arable", "`vegetation` where no map gives it: arable, grass, forest or bare")
	flags.UintVar(&f.fill, "fill", 366, "longest gap in the weather to fill, in `days`; what is filled is reported")
	flags.Func("lat", "latitude in `degrees` north, for PET where the weather has none", optional(&f.latitude))
	flags.Func("station", "elevation of the weather station in `m`; by default that of the outlet", optional(&f.station))
}

// startYears of the weather give the climate that a run starts in balance with.
const startYears = 10

func (f *source) load() (*basin, error) {
	b, err := f.read()
	if err != nil {
		return nil, err
	}
	w := b.watershed
	if w.Streams.SourceArea = f.streams; f.streams == 0 {
		w.Streams = nil
	}
	switch days := float64(len(b.weather)) * b.weather[0].Step.Hours() / 24; {
	case f.waterTable != nil:
		w.WaterTable = *f.waterTable
	case days < 365:
		b.notes = append(b.notes, fmt.Sprintf("%.3g days are too few for a climate, so the water table starts %g m down (-water-table).", days, w.WaterTable))
	default:
		w.StartClimate = b.weather[:b.years[min(startYears, len(b.years))-1].To]
	}
	return b, nil
}

func (f *source) read() (*basin, error) {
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
	if f.station == nil {
		f.station = new(maps.DEM.At(maps.DEMOutlet))
	}
	return &f.basin, f.readWeather(zones)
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
