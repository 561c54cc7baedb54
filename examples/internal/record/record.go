// Package record gives a program the flags that name a basin's files, and
// words the errors of package study in terms of those flags.
package record

import (
	"errors"
	"flag"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/study"
)

// A Source says where a record is. It works as a literal, or is set by flags.
type Source struct {
	In            string // a file of weather and flow, or else
	Weather, Flow string // one file of each
	FlowOptional  bool
	study.Settings
	readflags.Flags
}

var inFlags = strings.NewReplacer(
	"study.Settings.Columns.Precip", "-precip-column NAME", "study.Settings.Columns.PET", "-pet-column NAME",
	"study.Settings.Columns.TempMin", "-tmin-column NAME", "study.Settings.Columns.TempMax", "-tmax-column NAME",
	"study.Settings.Columns.Temp", "-temp-column NAME", "study.Settings.Columns.AssumeTemp", "-assume-temp °C",
	"study.Settings.FlowColumn", "-flow-column NAME", "study.Settings.Area", "-area KM2", "study.Settings.Latitude", "-lat DEG",
	"study.Settings.FillDays =", "-fill", "study.Settings.FillDays", "-fill DAYS", "study.Settings.From", "-from", "study.Settings.To", "-to",
	"study.Settings.WaterYearStart", "-water-year")

// AddFlags defines -in, -weather, -flow, -area, -lat and the flags that settle
// how the files are read.
func (s *Source) AddFlags(flags *flag.FlagSet) {
	flags.StringVar(&s.In, "in", "", "`file` of weather and flow; with no file, the basin is synthetic")
	flags.StringVar(&s.Weather, "weather", "", "`file` of weather, to go with -flow")
	flags.StringVar(&s.Flow, "flow", "", "`file` of flow, to go with -weather")
	flags.Float64Var(&s.Area, "area", 0, "drainage area, `km²`; by default, from a file's header")
	flags.Func("lat", "latitude, `degrees` north; by default, from a file's header", number(&s.Latitude))
	flags.Func("from", "first `date` to use, as 2001-10-01", date(&s.From))
	flags.Func("to", "last `date` to use", date(&s.To))
	flags.IntVar((*int)(&s.WaterYearStart), "water-year", 10, "first `month` of the water year, from 1 to 12; 4 suits the southern hemisphere")
	flags.Func("fill", "longest gap in the weather to fill, in `days` (default 7 with -weather, 0 with -in)", func(text string) error {
		days, err := strconv.Atoi(text)
		if s.FillDays = &days; err != nil {
			return errors.New("it must be a whole number of days")
		}
		return nil
	})
	flags.StringVar(&s.Columns.Precip, "precip-column", "", "`name` of the column of precipitation")
	flags.StringVar(&s.Columns.Temp, "temp-column", "", "`name` of the column of mean temperature")
	flags.StringVar(&s.Columns.TempMin, "tmin-column", "", "`name` of the column of minimum temperature")
	flags.StringVar(&s.Columns.TempMax, "tmax-column", "", "`name` of the column of maximum temperature")
	flags.StringVar(&s.Columns.PET, "pet-column", "", "`name` of a column of potential evaporation, to use in place of Oudin's formula")
	flags.StringVar(&s.FlowColumn, "flow-column", "", "`name` of the column of flow")
	flags.Func("assume-temp", "temperature of every day, in `°C`, for a record that has none", number(&s.Columns.AssumeTemp))
	s.Flags.Add(flags, "weather", "flow")
}

func number(into **float64) func(string) error {
	return func(text string) error {
		v, err := strconv.ParseFloat(text, 64)
		if *into = &v; err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return errors.New("it must be a number")
		}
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
func (s *Source) Load() (*study.Basin, error) {
	switch {
	case s.In != "" && (s.Weather != "" || s.Flow != ""):
		return nil, errors.New("give either -in, or -weather and -flow, but not both")
	case s.In != "":
		return s.read(s.In, "")
	case s.Weather != "" && (s.Flow != "" || s.FlowOptional):
		return s.read(s.Weather, "weather")
	case s.Weather != "" || s.Flow != "":
		return nil, errors.New("-weather and -flow go together; for one file that has both, use -in")
	case s.Area != 0 || s.Latitude != nil || !s.From.IsZero() || !s.To.IsZero():
		return nil, errors.New("-area, -lat, -from and -to describe a record; name it with -in, or with -weather and -flow")
	}
	weather, flow, err := demo.Basin(11, 1)
	return &study.Basin{Title: "Synthetic basin", Synthetic: true, Weather: weather, Flow: flow, Area: demo.Area, Latitude: demo.Latitude,
		WaterYearStart: s.WaterYearStart, Notes: []string{"The weather and the flow are synthetic: they were generated, not observed."}}, err
}

func (s *Source) read(path, role string) (basin *study.Basin, err error) {
	var flow *series.Table
	weather, err := s.ReadFile(path, role)
	isFlow := func(c series.Column) bool { return c.Quantity == series.Flow || s.FlowColumn != "" }
	if err == nil && s.Flow != "" {
		flow, err = s.ReadFile(s.Flow, "flow")
	} else if err == nil && s.In != "" && (!s.FlowOptional || slices.ContainsFunc(weather.Columns, isFlow)) {
		flow = weather
	}
	if err == nil {
		basin, err = study.Prepare(weather, flow, s.Settings)
	}
	if e, ok := errors.AsType[*series.Error](err); ok && e.File != path && s.Flow != "" {
		role = "flow"
	}
	if err != nil {
		return nil, errors.New(inFlags.Replace(readflags.Explain(err, role, nil).Error()))
	}
	return basin, nil
}
