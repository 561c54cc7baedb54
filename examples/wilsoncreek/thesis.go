package main

import (
	"context"
	"slices"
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

// tableOne is the storms of Harrison (1980), in inches, hours and cfs.
var tableOne = []struct {
	name, date                                  string
	hours, rain, wettestHour, deficit, recorded float64
}{
	{"69-6-1a", "1969-06-25", 48, 4.93, 0.41, 0.76, 700},
	{"74-5-1", "1974-05-11", 22.25, 2.42, 0.16, 0, 298},
	{"75-8-2", "1975-08-23", 53, 3.06, 0.57, 0.76, 330},
	{"75-9-1", "1975-09-19", 59.5, 9.86, 0.74, 0.35, 1580},
	{"77-7-1", "1977-07-10", 21.5, 5.39, 0.96, 1.10, 540},
}

// cfs converts mm over a step.
func cfs(depth float64, step time.Duration) float64 {
	return series.DepthToFlow(depth, area, step) / series.CMSPerCFS
}

// uniformPeaks returns Model A's peak in each storm under uniform rain, in cfs.
// The store is solved exactly, so all the rain can fall in one step, and the peak
// is the flow of the second after it.
func uniformPeaks(ctx context.Context) (peaks []float64, err error) {
	var storms []model.Storm
	for _, s := range tableOne {
		rain := freshet.Weather{Step: time.Duration(s.hours * float64(time.Hour)), Precip: s.rain * series.MMPerInch}
		storms = append(storms, model.Storm{Weather: []freshet.Weather{rain, {Step: time.Second}}, Deficit: s.deficit * series.MMPerInch})
	}
	results, err := model.RunStorms(ctx, model.WilsonCreekA(), storms, model.StormRunSettings{})
	for _, r := range results {
		peaks = append(peaks, cfs(r.Flow[1], time.Second))
	}
	return peaks, err
}

func reproduce(ctx context.Context, p page.Page) error {
	peaks, err := uniformPeaks(ctx)
	if err != nil {
		return err
	}
	p.Printf("REPRODUCED from Table 1: Model A (KD = 69.94 h) under uniform rain, with no baseflow\n")
	p.Printf("%-8s %9s %7s %14s %13s\n", "storm", "rain (in)", "hours", "recorded (cfs)", "Model A (cfs)")
	for i, s := range tableOne {
		p.Printf("%-8s %9.2f %7.2f %14.0f %13.1f\n", s.name, s.rain, s.hours, s.recorded, peaks[i])
	}
	p.Printf("The thesis finds Model A too low in all five. Its objective, 21,849, needs hourly records that it does not print.\n\n")
	return nil
}

// syntheticStorms returns Table 1's storms with rain of the printed depth, length
// and greatest intensity. Their "observed" flow is that of a two-reservoir basin.
func syntheticStorms(ctx context.Context) (storms []model.Storm, err error) {
	for _, s := range tableOne {
		start, err := time.Parse(time.DateOnly, s.date)
		if err != nil {
			return nil, err
		}
		rain := events.Burst{Start: start, Depth: s.rain * series.MMPerInch, Hours: s.hours, Peakiness: s.wettestHour * s.hours / s.rain}
		storms = append(storms, model.Storm{Name: s.name, Weather: rain.Weather(s.hours+96, time.Hour), Deficit: s.deficit * series.MMPerInch})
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
