// Package events is what the storm examples share: an hourly record cut into
// storms, and a trial of a model on storms that it has not seen.
package events

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/storm"
)

// A Source says where a record is. It works as a literal, or is set by flags.
type Source struct {
	In        string  // a file of rain and flow
	Area      float64 // km²; needed only if the flow is not a depth
	MinPrecip float64 // of a storm, mm; 0 means 20

	reading readflags.Flags
}

// AddFlags defines -in, -area, -min-rain and the flags that settle how the file is read.
func (s *Source) AddFlags(flags *flag.FlagSet) {
	flags.StringVar(&s.In, "in", "", "`file` of hourly rain and flow")
	flags.Float64Var(&s.Area, "area", 0, "area of the basin in `km²`, if the flow is not a depth")
	flags.Float64Var(&s.MinPrecip, "min-rain", 20, "least rain of a storm, in `mm`")
	s.reading.Add(flags)
}

// A Record is the storms of one basin, in two halves.
type Record struct {
	Title        string
	Fitting      []model.Storm // the earlier half
	Testing      []model.Storm // the later half
	Recession    float64       // of baseflow, up to the end of the earlier half, h
	BaseflowPart float64       // of the flow over the same time
}

// Load reads the record and finds its storms. Each one's baseflow and starting
// moisture come from the flow of the step before it, so a storm without that
// flow is left out.
func (s *Source) Load() (*Record, error) {
	weather, flow, err := s.read()
	if err != nil {
		return nil, err
	}
	step, precip := weather[0].Step, make([]float64, len(weather))
	for i, w := range weather {
		precip[i] = w.Precip
	}
	found, err := storm.Separate(precip, flow, step, storm.SeparateSettings{MinPrecip: s.MinPrecip})
	if err != nil {
		return nil, err
	}
	found = slices.DeleteFunc(found, func(e storm.Event) bool { return e.From == 0 || math.IsNaN(flow[e.From-1]) || flow[e.Peak] == 0 })
	if len(found) < 4 {
		return nil, fmt.Errorf("%s has %d storms with flow, and a trial takes 4; try a lower -min-rain", s.In, len(found))
	}
	half := len(found) / 2
	end := found[half-1].To
	r := &Record{Title: filepath.Base(s.In)}
	if r.Recession, err = storm.Recession(precip[:end], flow[:end], step, storm.RecessionSettings{}); err != nil {
		return nil, err
	}
	base, err := storm.Baseflow(flow[:end], found[:half], step, r.Recession, storm.BaseflowSettings{})
	if err != nil {
		return nil, err
	}
	r.BaseflowPart = sumKnown(base) / sumKnown(flow[:end])

	var storms []model.Storm
	for _, e := range found {
		storms = append(storms, newStorm(weather[e.From:e.To], flow[e.From:e.To], flow[e.From-1], r.Recession))
	}
	r.Fitting, r.Testing = storms[:half], storms[half:]
	return r, nil
}

func (s *Source) read() (weather []freshet.Weather, flow []float64, err error) {
	table, err := s.reading.ReadFile(s.In, "")
	if err != nil {
		return nil, nil, err
	}
	if table.Step > 6*time.Hour {
		return nil, nil, fmt.Errorf("%s has a step of %v; storms need one of 6h or less", s.In, table.Step)
	}
	weather, weatherErr := table.Weather(series.WeatherSettings{AssumeTemp: new(10.0)}) // without a temperature, all is rain
	flow, flowErr := table.Flow(series.MM, series.FlowSettings{Area: s.Area})
	if err := cmp.Or(weatherErr, flowErr); err != nil {
		return nil, nil, readflags.Explain(err, "", map[string]string{"FlowSettings.Area": "-area"})
	}
	return weather, flow, nil
}

// newStorm lets the flow before the storm recede beneath it, with a time constant in hours.
func newStorm(weather []freshet.Weather, observed []float64, before, recession float64) model.Storm {
	hours := weather[0].Step.Hours()
	baseflow := make([]float64, len(weather))
	for i := range baseflow {
		baseflow[i] = before * math.Exp(-float64(i+1)*hours/recession)
	}
	return model.Storm{
		Weather: weather, Observed: observed, Added: baseflow,
		Start: func(process freshet.Process) { process.(*primed).startAt(before / hours) },
	}
}

func sumKnown(values []float64) (sum float64) {
	for _, v := range values {
		if !math.IsNaN(v) {
			sum += v
		}
	}
	return sum
}
