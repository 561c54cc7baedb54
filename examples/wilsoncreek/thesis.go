package main

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// area is the watershed less what drains to its two dams, in km².
const area = (5400.7 - 716.2) * series.KM2PerAcre

// A spell is a row of Table 1 of Harrison (1980), in hours, inches and cfs.
type spell struct {
	name                                        string
	hours, rain, wettestHour, deficit, recorded float64
}

// tableOne is the thesis's five storms. It runs 69-6-1a and b as one, so b starts
// on what a has left in the store, and its printed deficit of 0 goes unused.
var tableOne = []struct {
	date   string
	spells []spell
}{
	{"1969-06-25", []spell{{"69-6-1a", 48, 4.93, 0.41, 0.76, 700}, {"69-6-1b", 25.5, 1.51, 0.16, 0, 311}}},
	{"1974-05-11", []spell{{"74-5-1", 22.25, 2.42, 0.16, 0, 298}}},
	{"1975-08-23", []spell{{"75-8-2", 53, 3.06, 0.57, 0.76, 330}}},
	{"1975-09-19", []spell{{"75-9-1", 59.5, 9.86, 0.74, 0.35, 1580}}},
	{"1977-07-10", []spell{{"77-7-1", 21.5, 5.39, 0.96, 1.10, 540}}},
}

// pause is the dry hours between two spells: "a day" in section 3.2.
const pause = 24

// cfs converts mm over a step.
func cfs(depth float64, step time.Duration) float64 {
	return series.DepthToFlow(depth, area, step) / series.CMSPerCFS
}

// checks sets Model A's peak in each spell under uniform rain beside the recorded one. The store is
// solved exactly, so all the rain can fall in one step, and the peak is the flow of the second after it.
func checks(ctx context.Context) (all []page.Check, err error) {
	var under, objective float64
	for _, s := range tableOne {
		storm := model.Storm{Deficit: s.spells[0].deficit * series.MMPerInch}
		for _, spell := range s.spells {
			rain := freshet.Weather{Step: time.Duration(spell.hours * float64(time.Hour)), Precip: spell.rain * series.MMPerInch}
			storm.Weather = append(storm.Weather, rain, freshet.Weather{Step: time.Second}, freshet.Weather{Step: pause * time.Hour})
		}
		results, err := model.RunStorms(ctx, model.WilsonCreekA(), []model.Storm{storm}, model.StormRunSettings{})
		if err != nil {
			return nil, err
		}
		var recorded, peak float64 // of the whole storm
		for i, spell := range s.spells {
			ours := cfs(results[0].Flow[3*i+1], time.Second)
			all = append(all, page.Check{Name: spell.name + " peak (recorded, and Model A), cfs", Paper: spell.recorded, Ours: ours})
			recorded, peak = max(recorded, spell.recorded), max(peak, ours)
		}
		if objective += math.Pow(100*(peak/recorded-1), 2); peak < recorded {
			under++
		}
	}
	return append(all,
		page.Check{Name: "storms in which Model A peaks under the record (as it would for any KD from 29 h up)", Paper: 5, Ours: under},
		page.Check{Name: "objective (ours lacks the volume terms)", Paper: 21849, Ours: objective}), nil
}

// syntheticStorms returns Table 1's storms with rain of the printed depth, length
// and greatest intensity. Their "observed" flow is that of a two-reservoir basin.
func syntheticStorms(ctx context.Context) (storms []model.Storm, err error) {
	for _, s := range tableOne {
		start, err := time.Parse(time.DateOnly, s.date)
		if err != nil {
			return nil, err
		}
		storm := model.Storm{Name: strings.TrimSuffix(s.spells[0].name, "a"), Deficit: s.spells[0].deficit * series.MMPerInch}
		for i, spell := range s.spells {
			rain := events.Burst{Start: start.Add(time.Duration(len(storm.Weather)) * time.Hour),
				Depth: spell.rain * series.MMPerInch, Hours: spell.hours, Peakiness: spell.wettestHour * spell.hours / spell.rain}
			dry := 96.0
			if i+1 < len(s.spells) {
				dry = pause
			}
			storm.Weather = append(storm.Weather, rain.Weather(spell.hours+dry, time.Hour)...)
		}
		storms = append(storms, storm)
	}
	space, err := model.NewSpace(model.WilsonCreek(), freeInTwo)
	if err != nil {
		return nil, err
	}
	truth, err := model.RunStorms(ctx, space.At(syntheticConstants), storms, model.StormRunSettings{})
	for i, r := range truth {
		storms[i].Observed = r.Flow
	}
	return storms, err
}

// syntheticConstants are those of freeInTwo, in hours. They are not the thesis's.
var syntheticConstants = []float64{25, 12, 150}

// fitAndRun calibrates a model on the storms as Harrison did.
func fitAndRun(ctx context.Context, process model.Stack, free []model.Free, storms []model.Storm) (*model.Fitted[model.Stack], []model.StormResult, error) {
	fitted, err := model.FitStorms(ctx, process, storms, model.StormFitSettings{Free: free, Search: calibrate.Settings{Method: calibrate.HookeJeeves{}}})
	if err != nil {
		return nil, nil, err
	}
	results, err := model.RunStorms(ctx, fitted.Model, storms, model.StormRunSettings{})
	return fitted, results, err
}

func illustrate(ctx context.Context, p page.Page) error {
	storms, err := syntheticStorms(ctx)
	if err != nil {
		return err
	}
	fittedA, one, err := fitAndRun(ctx, model.WilsonCreekA(), freeInA, storms)
	if err != nil {
		return err
	}
	fittedTwo, two, err := fitAndRun(ctx, model.WilsonCreek(), freeInTwo, storms)
	if err != nil {
		return err
	}
	p.Printf("ILLUSTRATED on synthetic rain and flow: both models fitted to a basin with constants of %g h\n", syntheticConstants)
	p.Printf("%-8s %10s %22s %22s\n", "storm", "peak (cfs)", "Model A: peak, volume", "two reservoirs")
	for i, s := range storms {
		p.Printf("%-8s %10.0f %+13.1f%% %+6.1f%% %+13.1f%% %+6.1f%%\n", s.Name, cfs(slices.Max(s.Observed), time.Hour),
			one[i].PeakError, one[i].VolumeError, two[i].PeakError, two[i].VolumeError)
	}
	p.Printf("Model A: KD = %.1f h, objective %.0f. Two reservoirs: %.1f h, objective %.2f.\n\n",
		fittedA.Search.X[0], fittedA.Score, fittedTwo.Search.X, fittedTwo.Score)

	const largest = 3
	inCFS := func(depths []float64) []float64 {
		return floats.ScaleTo(make([]float64, len(depths)), cfs(1, time.Hour), depths)
	}
	run := two[largest].Run
	return p.Save("synthetic", chart.Hydrograph{
		Title: "Storm 75-9-1 on synthetic rain", Unit: "cfs", Time: run.Time, Precip: run.Precip,
		Simulated: []chart.Series{
			{Name: "Two reservoirs", Values: inCFS(run.Flow)},
			{Name: "Their spring flow", Values: inCFS(run.Baseflow)},
			{Name: "Model A, fitted", Values: inCFS(one[largest].Flow)},
		},
	})
}
