// Package record turns the files named on a command line into one basin's daily
// weather and flow.
//
//	var source record.Source
//	source.AddFlags(flags)
//	cli.Parse(flags, args)
//	basin, err := source.Load()
package record

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/series"
)

const day = 24 * time.Hour

// A Basin is a daily record, ready for a model.
type Basin struct {
	Title     string
	Synthetic bool
	Weather   []freshet.Weather // with PET, and no gaps
	Flow      []float64         // mm a day, one for each step of Weather; NaN where missing
	Area      float64           // km²; 0 if it was neither given nor needed
	Latitude  float64           // degrees north

	Notes    []string // where each input came from
	Warnings []string // what was filled or left out, and what looks wrong
}

// A Source says where a record is. It works as a literal, or is set by flags.
type Source struct {
	In            string // a file of weather and flow, or else
	Weather, Flow string // one file of each

	Area     float64  // km²; 0 takes it from a file's header
	Latitude *float64 // degrees north; nil takes it from a file's header

	// Ahead keeps the weather that follows the last flow, as a forecast needs.
	Ahead bool

	from, to   time.Time
	fillDays   *int
	columns    series.WeatherSettings
	flowColumn string
	reading    readflags.Flags
}

// flagFor names the flags here that settle an error from package series.
var flagFor = map[string]string{
	"WeatherSettings.Precip":     "-precip-column NAME",
	"WeatherSettings.Temp":       "-temp-column NAME",
	"WeatherSettings.TempMin":    "-tmin-column NAME",
	"WeatherSettings.TempMax":    "-tmax-column NAME",
	"WeatherSettings.PET":        "-pet-column NAME",
	"WeatherSettings.AssumeTemp": "-assume-temp °C",
	"FlowSettings.Column":        "-flow-column NAME",
	"FlowSettings.Area":          "-area KM2",
	"Table.Fill":                 "-fill DAYS",
}

// AddFlags defines -in, -weather, -flow, -area, -lat and the flags that settle
// how the files are read.
func (s *Source) AddFlags(flags *flag.FlagSet) {
	flags.StringVar(&s.In, "in", "", "`file` of weather and flow; with no file, the basin is synthetic")
	flags.StringVar(&s.Weather, "weather", "", "`file` of weather, to go with -flow")
	flags.StringVar(&s.Flow, "flow", "", "`file` of flow, to go with -weather")
	flags.Float64Var(&s.Area, "area", 0, "drainage area, `km²`; by default, from a file's header")
	flags.Func("lat", "latitude, `degrees` north; by default, from a file's header", number(&s.Latitude))
	flags.Func("from", "first `date` to use, as 2001-10-01", date(&s.from))
	flags.Func("to", "last `date` to use", date(&s.to))
	flags.Func("fill", fmt.Sprintf("longest gap in the weather to fill, in `days` (default %d with -weather, 0 with -in)", shortGap), func(text string) error {
		days, err := strconv.Atoi(text)
		if err != nil || days < 0 || days > 100_000 {
			return errors.New("it must be a whole number of days, from 0 to 100000")
		}
		s.fillDays = &days
		return nil
	})
	flags.StringVar(&s.columns.Precip, "precip-column", "", "`name` of the column of precipitation")
	flags.StringVar(&s.columns.Temp, "temp-column", "", "`name` of the column of mean temperature")
	flags.StringVar(&s.columns.TempMin, "tmin-column", "", "`name` of the column of minimum temperature")
	flags.StringVar(&s.columns.TempMax, "tmax-column", "", "`name` of the column of maximum temperature")
	flags.StringVar(&s.columns.PET, "pet-column", "", "`name` of a column of potential evaporation, to use in place of Oudin's formula")
	flags.StringVar(&s.flowColumn, "flow-column", "", "`name` of the column of flow")
	flags.Func("assume-temp", "temperature of every day, in `°C`, for a record that has none", number(&s.columns.AssumeTemp))
	s.reading.Add(flags, "weather", "flow")
}

func number(into **float64) func(string) error {
	return func(text string) error {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return errors.New("it must be a number")
		}
		*into = &v
		return nil
	}
}

func date(into *time.Time) func(string) error {
	return func(text string) (err error) {
		if *into, err = time.Parse(time.DateOnly, text); err != nil {
			return errors.New("it must be a date, such as 2001-10-01")
		}
		return nil
	}
}

// Load reads the record, or generates the synthetic basin if no file is named.
func (s *Source) Load() (*Basin, error) {
	switch {
	case !(s.Area >= 0) || math.IsInf(s.Area, 0):
		return nil, fmt.Errorf("the area (-area) is %g; it must be above 0 km²", s.Area)
	case s.Latitude != nil && !(math.Abs(*s.Latitude) <= 90):
		return nil, fmt.Errorf("the latitude (-lat) is %g; it must be from -90 to 90", *s.Latitude)
	case s.In != "" && (s.Weather != "" || s.Flow != ""):
		return nil, errors.New("give either -in, or -weather and -flow, but not both")
	case (s.Weather == "") != (s.Flow == ""):
		return nil, errors.New("-weather and -flow go together; for one file that has both, use -in")
	case s.In != "" || s.Weather != "":
		return s.read()
	case s.Area != 0 || s.Latitude != nil || !s.from.IsZero() || !s.to.IsZero():
		return nil, errors.New("-area, -lat, -from and -to describe a record; name it with -in, or with -weather and -flow")
	}
	weather, flow, err := demo.Basin(11, 1)
	if err != nil {
		return nil, err
	}
	return &Basin{Title: "Synthetic basin", Synthetic: true, Weather: weather, Flow: flow, Area: demo.Area, Latitude: demo.Latitude,
		Notes: []string{"The weather and the flow are synthetic: they were generated, not observed."}}, nil
}

func (b *Basin) notef(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *Basin) warnf(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}

func dateText(t time.Time) string { return t.Format(time.DateOnly) }

// count writes "1 day" or "3 days".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// ReadSheet reads a table that goes with the record, such as a list of basins.
func (s *Source) ReadSheet(path string) (*series.Sheet, error) { return s.reading.ReadSheet(path) }
