package main

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/study"
)

// A bench is one record and the models to try on it. The page holds the
// sliders' values and sends them with each request, so nothing here changes.
type bench struct {
	basin   *study.Basin
	weather []freshet.Weather // from the start of the warm-up
	obs     []float64         // mm a day
	warmup  int               // days
	held    int               // first day of the validation period

	subjects []*subject
	first    *subject
	search   calibrate.Settings
	out      string
	saving   sync.Mutex
}

// A subject is a model to tune: a freshet.Process or a *model.Network.
type subject struct {
	name, title string
	start       freshet.Store
	free        []model.Free // for the Calibrate button
	budget      int
}

func newBench(basin *study.Basin) (*bench, error) {
	split, err := basin.Split()
	if err != nil {
		return nil, err
	}
	b := &bench{
		basin: basin, weather: basin.Weather[split.Start:], obs: basin.Flow[split.Start:],
		warmup: split.Calibration - split.Start, held: split.Validation - split.Start,
	}
	for _, r := range model.Recipes() {
		b.subjects = append(b.subjects, &subject{r.Name, r.Title, r.New(b.weather), r.Free, r.Budget})
	}
	b.subjects = append(b.subjects, &subject{name: "redriver", title: "Red River network, at its outlet", start: model.RedRiver()})
	return b, nil
}

func (b *bench) named(name string) (*subject, error) {
	var names []string
	for _, s := range b.subjects {
		if strings.EqualFold(name, s.name) {
			return s, nil
		}
		names = append(names, s.name)
	}
	return nil, fmt.Errorf("there is no model called %q; choose from %s", name, strings.Join(names, ", "))
}

// sliders returns the parameters, each with the range that a calibration would search.
func (s *subject) sliders() ([]model.Param, error) {
	params, err := model.Params(s.start)
	for i, p := range params {
		for _, f := range s.free {
			if f.Min < f.Max && !f.Multiply && strings.HasSuffix("."+p.Path, "."+f.Path) {
				params[i].Min, params[i].Max, params[i].Log = f.Min, f.Max, f.Log
			}
		}
	}
	return params, err
}

// with returns a copy of the model with a value for each of its parameters.
// A value may lie outside its slider's range; the model's Validate judges it.
func (s *subject) with(values []float64) (freshet.Store, error) {
	params, err := model.Params(s.start)
	if err != nil {
		return nil, err
	}
	if len(values) != len(params) {
		return nil, fmt.Errorf("%s has %d parameters, not %d; reload the page", s.name, len(params), len(values))
	}
	var all []model.Free
	for _, p := range params {
		all = append(all, model.Free{Path: p.Path})
	}
	space, err := model.NewSpace(s.start, all)
	if err != nil {
		return nil, err
	}
	return space.At(values), nil
}

// simulate runs the model through the record, and returns its flow in mm a day.
func (b *bench) simulate(ctx context.Context, m freshet.Store) ([]float64, error) {
	network, ok := m.(*model.Network)
	if !ok {
		result, err := model.Run(ctx, m.(freshet.Process), b.weather, model.RunSettings{FlowOnly: true})
		if err != nil {
			return nil, err
		}
		return result.Flow, nil
	}
	forcing, outlet, area := asOneBasin(network, b.weather)
	result, err := model.RunNetwork(ctx, network, forcing, model.NetworkRunSettings{Gauges: []string{outlet}})
	if err != nil {
		return nil, err
	}
	flow := result.Flow[outlet]
	for i := range flow {
		flow[i] = series.FlowToDepth(flow[i], area, b.weather[i].Step)
	}
	return flow, nil
}

// calibrate returns the model fitted to the calibration period.
func (b *bench) calibrate(ctx context.Context, s *subject, m freshet.Store) (freshet.Store, error) {
	weather, obs := b.weather[:b.held], b.obs[:b.held]
	settings := model.FitSettings{Free: s.free, Warmup: b.warmup, Search: b.search}
	settings.Search.Budget = s.budget
	network, ok := m.(*model.Network)
	if !ok {
		fitted, err := model.Fit(ctx, m.(freshet.Process), weather, obs, settings)
		if err != nil {
			return nil, err
		}
		return fitted.Model, nil
	}
	forcing, outlet, area := asOneBasin(network, weather)
	discharge := make([]float64, len(obs))
	for i := range obs {
		discharge[i] = series.DepthToFlow(obs[i], area, weather[i].Step)
	}
	settings.Search.Budget = 3000 // the default grows with the many parameters, beyond what a button should wait for
	fitted, err := model.FitNetwork(ctx, network, forcing, map[string][]float64{outlet: discharge}, settings)
	if err != nil {
		return nil, err
	}
	return fitted.Model, nil
}

// asOneBasin gives every sub-basin the same weather, and returns the outlet and the whole area, km².
func asOneBasin(network *model.Network, weather []freshet.Weather) (forcing model.Forcing, outlet string, area float64) {
	forcing.Weather = map[string][]freshet.Weather{}
	for _, node := range network.Nodes {
		forcing.Weather[node.Name] = weather
		area += node.Area
		if node.To == "" {
			outlet = node.Name
		}
	}
	return forcing, outlet, area
}
