package uncertainty

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/model"
)

// Settings adjusts [Fit]. The zero value frees every tagged parameter, with no warm-up.
type Settings struct {
	Free   []model.Free // what may change, and the range of its prior; see [model.NewSpace] for the default
	Warmup int          // first steps that are run but not scored

	// Sampling sets the budget, the seed, the workers, the progress and the journal.
	// By default it has 32 Chains and a Keep of 10,000.
	Sampling calibrate.SampleSettings
}

// Fit draws from the posterior of the process's parameters, and never changes the process.
// The weather and obs are as for [model.Fit], and are refused or warned of in the same way.
// Every step must be of one length, and at least 30 must have a flow above 0.
//
// The prior is uniform over each range, or over its logarithm where the range has Log. The errors
// are a normal autoregression after a Box–Cox transform, and their three parameters are drawn too.
//
// Two short calibrations come first, outside the budget, the progress and the journal. Each makes a
// twentieth of the budget's runs, or 200 if that is more. If the chains do not converge, that is a warning.
func Fit(ctx context.Context, process freshet.Process, weather []freshet.Weather, obs []float64, settings Settings) (*Posterior, error) {
	sampling := settings.Sampling
	sampling.Chains = cmp.Or(sampling.Chains, 32) // which fill the lanes, and need half the draws of 64 to be judged
	sampling.Keep = cmp.Or(sampling.Keep, max(10_000, 32*sampling.Chains))
	first := calibrate.Settings{Seed: sampling.Seed, Workers: sampling.Workers}
	if sampling.Budget > 0 {
		first.Budget = max(200, sampling.Budget/20)
	}
	fitted, err := model.Fit(ctx, process, weather, obs, model.FitSettings{Free: settings.Free, Warmup: settings.Warmup, Search: first})
	if err != nil {
		return nil, err
	}
	scored := obs[settings.Warmup:]
	if err := check.All("uncertainty", sameStep(weather, weather[0].Step), enoughFlow(scored)); err != nil {
		return nil, err
	}
	space, err := model.NewSpace(process, settings.Free)
	if err != nil {
		return nil, err
	}
	l := &likelihood{newRecord(scored), space, weather, settings.Warmup, sampling.Workers}

	start := slices.Clone(fitted.Search.X)
	for _, p := range errorParams {
		start = append(start, p.Value)
	}
	likeliest, err := calibrate.Minimize(ctx, l.problem(ctx, start, 1), first)
	if err != nil {
		return nil, err
	}
	n := len(fitted.Params)
	run, err := model.Run(ctx, space.At(likeliest.X[:n]), weather, model.RunSettings{FlowOnly: true})
	if err != nil {
		return nil, err
	}
	p := &Posterior{Discount: l.discount(run.Flow[l.warmup:], l.noiseAt(likeliest.X[n:])), space: space, step: weather[0].Step, warmup: settings.Warmup}

	problem := l.problem(ctx, likeliest.X, p.Discount)
	if sampling.Journal != "" {
		problem.ID = l.digest()
	}
	var least float64 // of any trial's loss
	sampling.Progress = func(progress calibrate.Progress) {
		if least = progress.Loss; settings.Sampling.Progress != nil {
			settings.Sampling.Progress(progress)
		}
	}
	if p.Sampling, err = calibrate.Sample(ctx, problem, sampling); err != nil {
		return nil, err
	}
	// The sign is right here, and each parameter's finding says whether it is on a bound.
	p.Sampling.Warnings = slices.DeleteFunc(p.Sampling.Warnings, func(w string) bool { return strings.HasPrefix(w, "The draws crowd the bounds") })
	if len(p.Sampling.Draws) == 0 {
		return nil, fmt.Errorf("uncertainty: %d trials gave no draws. %s", p.Sampling.Runs, p.Sampling.Warnings[0])
	}
	p.summarize(slices.Concat(fitted.Params, errorParams), least)
	if err := p.learnErrors(ctx, l); err != nil {
		return nil, err
	}
	p.Warnings = screen.Merge(fitted.Warnings, []string{shortRecord(weather[settings.Warmup:], scored)}, p.chainWarnings())
	return p, nil
}

func enoughFlow(obs []float64) error {
	const fewest = 30
	if flowing := floats.Count(func(q float64) bool { return q > 0 }, obs); flowing < fewest {
		return fmt.Errorf("%d steps after the warm-up have a flow above 0; at least %d are needed to learn the errors from", flowing, fewest)
	}
	return nil
}

// shortRecord warns if the flow cannot have shown the errors of every season twice.
func shortRecord(weather []freshet.Weather, obs []float64) string {
	observed := func(q float64) bool { return q >= 0 }
	last := len(obs) - 1
	for !observed(obs[last]) {
		last--
	}
	if days := screen.Days(weather[slices.IndexFunc(obs, observed) : last+1]); days < 2*screen.AboutAYear {
		return fmt.Sprintf("The flow is too short to show how wrong the model can be: it spans %.0f days, and with less than two years the intervals and bands are likely to be too narrow.", days)
	}
	return ""
}

// A likelihood scores the model's parameters, followed by the errors'.
type likelihood struct {
	*record
	space           *model.Space[freshet.Process]
	weather         []freshet.Weather
	warmup, workers int
}

// problem has the negative log-likelihood, divided by discount, as its loss.
func (l *likelihood) problem(ctx context.Context, start []float64, discount float64) calibrate.Problem {
	params := l.space.Params()
	n := len(params)
	for _, p := range errorParams {
		params = append(params, calibrate.Param{Name: p.Path, Min: p.Min, Max: p.Max, Log: p.Log})
	}
	curves := sync.Pool{New: func() any { return new(make([]piece, l.pieces)) }}
	return calibrate.Problem{Params: params, Start: start, Batch: func(trials []calibrate.Trial) error {
		return model.RunMany(ctx, l.space, model.Many{
			Count: len(trials), Weather: [][]freshet.Weather{l.weather}, Workers: l.workers,
			X: func(i int) []float64 { return trials[i].X[:n] },
			Done: func(i int, result *model.Result, err error) {
				if trials[i].Err = err; err == nil {
					curve := curves.Get().(*[]piece)
					defer curves.Put(curve)
					trials[i].Loss = l.loss(result.Flow[l.warmup:], l.noiseAt(trials[i].X[n:]), *curve) / discount
				}
			},
		})
	}}
}

// digest identifies the data for a journal.
func (l *likelihood) digest() string {
	var data []byte
	add := func(values ...float64) {
		for _, v := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	for _, w := range l.weather {
		add(float64(w.Time.Unix()), float64(w.Step), w.Precip, w.PET, w.Temp, w.TempMax)
	}
	for i, q := range l.flow {
		if q >= 0 {
			add(float64(l.warmup+i), q)
		}
	}
	return fmt.Sprintf("posterior %x", sha256.Sum256(data))
}
