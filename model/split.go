package model

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/metrics"
)

// Split divides a record into warm-up, calibration and validation, in that
// order. Each field is the index of a period's first step; validation runs to
// the end of the record.
type Split struct {
	Start       int // first step of the warm-up; earlier steps are not used
	Calibration int // first step that is calibrated on
	Validation  int // first step that is held back
}

// SplitRecord makes the usual split. It starts on the first 1 October and warms
// up for one water year. The first half of the rest, rounded down, calibrates.
func SplitRecord(weather []freshet.Weather) (Split, error) {
	return SplitByWaterYear(weather, time.October)
}

// SplitByWaterYear is [SplitRecord] for water years that start in another month.
// Choose one at the end of the dry or the warm season, when the stores are low.
func SplitByWaterYear(weather []freshet.Weather, month time.Month) (Split, error) {
	if _, err := checkWeather(weather); err != nil {
		return Split{}, err
	}
	_, disorder := screen.Times(weather, 0)
	if err := check.All("model", check.Range("the month of the water year", float64(month), 1, 12), disorder); err != nil {
		return Split{}, err
	}
	first := weather[0].Time
	if first.IsZero() {
		return Split{}, errors.New("model: the weather has no Time, which a split by water years needs")
	}
	start := func(year int) time.Time { return time.Date(year, month, 1, 0, 0, 0, 0, first.Location()) }
	from := func(year int) int { // the first step of the water year
		i, _ := slices.BinarySearchFunc(weather, start(year), func(w freshet.Weather, t time.Time) int { return w.Time.Compare(t) })
		return i
	}
	year := first.Year()
	if first.Month() > month || first.Month() == month && first.Day() > 1 {
		year++
	}
	split := Split{Start: from(year), Calibration: from(year + 1)}
	left := len(weather) - split.Calibration
	if left < 4 {
		return Split{}, fmt.Errorf("model: the record, %s to %s, is too short to split: it must run on past a whole water year of warm-up, which ends on %s",
			screen.When(weather, 0), screen.When(weather, len(weather)-1), start(year+1).AddDate(0, 0, -1).Format(time.DateOnly))
	}
	split.Validation = split.Calibration + left/2
	return split, nil
}

// SplitSettings adjusts [Recipe.SplitSample].
type SplitSettings struct {
	Split  Split              // the zero Split means that of [SplitRecord]
	Metric metrics.Metric     // what to calibrate on; the zero Metric is NSE
	Search calibrate.Settings // method, budget, seed, workers, progress and journal
}

// Assessment is a model that was calibrated on one period and tested on another.
type Assessment struct {
	Fitted *Fitted[freshet.Process] // the calibration; its Model is in the state at the start of Run
	Split  Split                    // counted in steps of the whole record

	Run      *Result   // one run of the fitted model, from the start of the warm-up to the end
	Observed []float64 // the observed flow for each step of Run, mm over the step

	Calibration Period // the steps that the model was fitted on
	Validation  Period // the steps that it had not seen

	Warnings []string // those of the calibration and of the run, and any about the flow of the validation
}

// Period is a stretch of an [Assessment]'s run, and the fit there.
type Period struct {
	From, To int     // its steps are Run.Flow[From:To]
	NSE      float64 // Nash–Sutcliffe efficiency
	KGE      float64 // Kling–Gupta efficiency, 2009; NaN if the simulated flow never varies
}

// SplitSample calibrates the recipe on one part of a record and scores it on
// the rest. obs is as for [Fit]; the calibration sees none of it from the
// validation period. If ctx ends during the search, SplitSample assesses the
// best so far and returns that together with the error.
func (r Recipe) SplitSample(ctx context.Context, weather []freshet.Weather, obs []float64, settings SplitSettings) (*Assessment, error) {
	split, err := settings.Split.resolve(weather, obs)
	if err != nil {
		return nil, err
	}
	weather, obs = weather[split.Start:], obs[split.Start:]
	warmup, end := split.Calibration-split.Start, split.Validation-split.Start
	fitted, searchErr := r.fit(ctx, weather, end, obs[:end], FitSettings{Metric: settings.Metric, Warmup: warmup, Search: settings.Search})
	if fitted == nil {
		return nil, searchErr
	}
	a := &Assessment{Fitted: fitted, Split: split, Observed: slices.Clone(obs)}
	if a.Run, err = Run(context.WithoutCancel(ctx), Clone(fitted.Model), weather, RunSettings{}); err != nil {
		return nil, err
	}
	if a.Calibration, err = a.period(warmup, end); err != nil {
		return nil, fmt.Errorf("model: the calibration period: %w", err)
	}
	if a.Validation, err = a.period(end, len(obs)); err != nil {
		return nil, fmt.Errorf("model: the validation period: %w", err)
	}
	times, _ := screen.Times(weather, warmup)
	a.Warnings = screen.Merge([]string{times}, screen.Record(weather, obs), fitted.Warnings,
		located("the validation period", append(screen.Record(weather[end:], obs[end:]), screen.Score(a.Validation.NSE))), runWarnings(needsOf(fitted.Model), weather, a.Run.Balance, longWithoutPET))
	return a, searchErr
}

// resolve fills in the default, and finds what would spoil the validation before the search is paid for.
func (s Split) resolve(weather []freshet.Weather, obs []float64) (_ Split, err error) {
	if s == (Split{}) {
		if s, err = SplitRecord(weather); err != nil {
			return s, err
		}
	}
	if s.Start < 0 || s.Calibration < s.Start || s.Validation <= s.Calibration || s.Validation >= len(weather) {
		return s, fmt.Errorf("model: the split is %+v; it must have 0 ≤ Start ≤ Calibration < Validation < %d", s, len(weather))
	}
	if err := checkObserved(weather, obs, s.Validation); err != nil {
		return s, err
	}
	if err := checkObserved(weather[:s.Validation], obs[:s.Validation], s.Calibration); err != nil {
		return s, err
	}
	for _, period := range [][2]int{{s.Calibration, s.Validation}, {s.Validation, len(obs)}} {
		flow := obs[period[0]:period[1]]
		if _, err := metrics.NSE(flow, flow); err != nil {
			return s, fmt.Errorf("model: the flow from %s to %s cannot be scored: %w", screen.When(weather, period[0]), screen.When(weather, period[1]-1), err)
		}
	}
	return s, nil
}

func (a *Assessment) period(from, to int) (Period, error) {
	obs, sim := a.Observed[from:to], a.Run.Flow[from:to]
	nse, err := metrics.NSE(obs, sim)
	// Where NSE is defined, KGE fails only for want of a correlation, and is then NaN.
	kge, _ := metrics.KGE(obs, sim)
	return Period{from, to, nse, kge}, err
}
