package events

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

// primed is a model whose soil starts drier the lower the river is. Its two
// parameters are calibrated with the model's own.
type primed struct {
	freshet.Process
	Drying  float64 `param:"0,30" unit:"mm" doc:"deficit for each factor of e by which the flow is under WetFlow"`
	WetFlow float64 `param:"0.02,5,log" unit:"mm/h" doc:"flow at which the soil is at field capacity"`
}

// startAt sets the soil from the flow before a storm, in mm/h.
func (p *primed) startAt(flow float64) {
	const driest = 1e-4 // mm/h, which stands in for a dry stream
	model.SetDeficit(p.Process, p.Drying*max(math.Log(p.WetFlow/max(flow, driest)), 0))
}

// A Trial is a model that was calibrated on a record's earlier storms.
type Trial struct {
	Name             string
	Params           []model.Param
	Fitting, Testing []model.StormResult
}

// Try calibrates a model with Hooke and Jeeves's search, and runs it through both halves.
func (r *Record) Try(ctx context.Context, name string, process freshet.Process, free []model.Free) (*Trial, error) {
	fitted, err := model.FitStorms(ctx, &primed{process, 10, 0.2}, r.Fitting, model.StormFitSettings{
		Free:   slices.Concat(free, []model.Free{{Path: "Drying"}, {Path: "WetFlow"}}),
		Search: calibrate.Settings{Method: calibrate.HookeJeeves{Tolerance: 0.02}, Budget: 500},
	})
	if err != nil {
		return nil, err
	}
	results, err := model.RunStorms(ctx, fitted.Model, slices.Concat(r.Fitting, r.Testing), model.StormRunSettings{})
	if err != nil {
		return nil, err
	}
	return &Trial{name, fitted.Params, results[:len(r.Fitting)], results[len(r.Fitting):]}, nil
}

// Score sums up the errors of some storms.
type Score struct {
	Peak, Volume float64 // median absolute error, percent
	Objective    float64 // Harrison's sum of squares
}

// ScoreOf scores storms that have observed flow.
func ScoreOf(results []model.StormResult) (s Score) {
	var peaks, volumes []float64
	for _, r := range results {
		peaks, volumes = append(peaks, math.Abs(r.PeakError)), append(volumes, math.Abs(r.VolumeError))
		s.Objective += r.PeakError*r.PeakError + r.VolumeError*r.VolumeError
	}
	s.Peak, s.Volume = median(peaks), median(volumes)
	return s
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// Show prints the trials side by side, and draws the highest flood that they had
// not seen and the last trial's peaks.
func (r *Record) Show(p page.Page, trials ...*Trial) error {
	p.Printf("APPLIED to %s: fitted on its first %d storms, tested on the last %d\n", r.Title, len(r.Fitting), len(r.Testing))
	p.Printf("Over the first half, baseflow is %.0f%% of the flow and recedes with K = %.0f h.\n\n", 100*r.BaseflowPart, r.Recession)
	p.Printf("%-16s %28s %28s\n", "", "fitting", "testing")
	p.Printf("%-16s %8s %8s %10[4]s %8[2]s %8[3]s %10[4]s\n", "median error", "peak", "volume", "objective")
	for _, t := range trials {
		p.Printf("%-16s", t.Name)
		for _, s := range []Score{ScoreOf(t.Fitting), ScoreOf(t.Testing)} {
			p.Printf(" %7.1f%% %7.1f%% %10.0f", s.Peak, s.Volume, s.Objective)
		}
		p.Printf("\n")
	}
	for _, t := range trials {
		p.Printf("\n%s\n", t.Name)
		for _, param := range t.Params {
			p.Printf("  %-18s %8.4g %s\n", param.Path, param.Value, param.Unit)
		}
	}
	p.Printf("\n")
	return r.draw(p, trials)
}

func (r *Record) draw(p page.Page, trials []*Trial) error {
	last, highest := trials[len(trials)-1], 0
	peaks := chart.Scatter{Title: last.Name + ": peaks of the test storms, " + r.Title, Unit: "mm per step", Log: true}
	for i, s := range r.Testing {
		peaks.Observed = append(peaks.Observed, slices.MaxFunc(s.Observed, cmp.Compare)) // which puts NaN lowest
		peaks.Simulated = append(peaks.Simulated, slices.Max(last.Testing[i].Flow))
		if peaks.Observed[i] > peaks.Observed[highest] {
			highest = i
		}
	}
	run := last.Testing[highest].Run
	flood := chart.Hydrograph{
		Title: "The highest flood among the test storms, " + r.Title, Unit: "mm per step",
		Time: run.Time, Precip: run.Precip, Observed: r.Testing[highest].Observed,
	}
	for _, t := range trials {
		flood.Simulated = append(flood.Simulated, chart.Series{Name: t.Name, Values: t.Testing[highest].Flow})
	}
	return cmp.Or(p.Save("flood", flood), p.Save("peaks", peaks))
}
