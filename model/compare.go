package model

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// A Scenario is a change to a process, to its weather, or to both.
type Scenario[P freshet.Process] struct {
	Name    string                // names it in the table and in errors
	Edit    func(process P) error // changes a clone of the process; nil for no change
	Weather []freshet.Weather     // replaces the baseline's, and has the same times; nil for no change
}

// CompareSettings adjusts [Compare].
type CompareSettings struct {
	Warmup  int // first steps that are run, after the edit, but not compared
	Peaks   int // how many of each run's highest peaks to average; 0 means 10
	Workers int // the most runs at once; 0 means all cores

	// Progress, if set, is called now and then with the steps done so far in all
	// the runs together, and never from two goroutines at once.
	Progress func(done, total int)
}

// Outcome is the run of one scenario, after the warm-up.
type Outcome struct {
	Name   string  // of the scenario
	Result *Result // its steps, its water balance and its warnings

	// HighPeaks is the mean of the highest local maxima of the flow, in mm over
	// the step. They are the run's own, so they need not fall when the baseline's
	// do. It is 0 if the flow has none.
	HighPeaks float64
}

// A Comparison is the outcome of the baseline, and then that of each scenario.
type Comparison []Outcome

// Compare runs the process as it is, and under each scenario. Every run starts
// from a clone in the process's present state, and the process is left as it is.
// All the edits are made and validated, in order, before any run begins.
func Compare[P freshet.Process](ctx context.Context, process P, weather []freshet.Weather, scenarios []Scenario[P], settings CompareSettings) (Comparison, error) {
	if _, err := checkWeather(weather); err != nil {
		return nil, err
	}
	if err := cmp.Or(settings.validate(len(weather)), checkStructure(process)); err != nil {
		return nil, err
	}
	scenarios = append([]Scenario[P]{{Name: "baseline"}}, scenarios...)
	edited := make([]P, len(scenarios))
	for i := range scenarios {
		var err error
		if edited[i], err = scenarios[i].prepare(process, weather); err != nil {
			return nil, fmt.Errorf("scenario %q: %w", scenarios[i].Name, err)
		}
	}

	comparison := make(Comparison, len(scenarios))
	progress := sharedProgress{report: settings.Progress, total: len(scenarios) * len(weather)}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(settings.Workers, runtime.GOMAXPROCS(0)))
	for i, scenario := range scenarios {
		group.Go(func() (err error) {
			defer check.Recover(&err)
			var result *Result
			warmup := new(Result)
			if settings.Warmup > 0 {
				warmup, err = Run(ctx, edited[i], scenario.Weather[:settings.Warmup], RunSettings{FlowOnly: true, Progress: progress.ofRun()})
			}
			if err == nil {
				result, err = Run(ctx, edited[i], scenario.Weather[settings.Warmup:], RunSettings{Progress: progress.ofRun()})
			}
			if err != nil {
				return fmt.Errorf("scenario %q: %w", scenario.Name, err)
			}
			times, _ := screen.Times(scenario.Weather, settings.Warmup)
			result.Warnings = screen.Merge([]string{times}, result.Warnings, warmup.Warnings)
			comparison[i] = Outcome{scenario.Name, result, meanOfHighPeaks(result.Flow, cmp.Or(settings.Peaks, 10))}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return comparison, nil
}

func (s CompareSettings) validate(steps int) error {
	switch {
	case s.Warmup < 0 || s.Warmup >= steps:
		return fmt.Errorf("model: Warmup is %d; it must be from 0 to %d, to leave a step to compare", s.Warmup, steps-1)
	case s.Peaks < 0:
		return fmt.Errorf("model: Peaks is %d; it must be at least 0", s.Peaks)
	case s.Workers < 0:
		return fmt.Errorf("model: Workers is %d; it must be at least 0", s.Workers)
	}
	return nil
}

// prepare fills in the scenario's weather, and returns its edited clone.
func (s *Scenario[P]) prepare(process P, baseline []freshet.Weather) (edited P, err error) {
	if s.Weather == nil {
		s.Weather = baseline
	}
	steps, err := checkWeather(s.Weather)
	if err != nil {
		return edited, err
	}
	if !slices.EqualFunc(s.Weather, baseline, func(a, b freshet.Weather) bool { return a.Time.Equal(b.Time) && a.Step == b.Step }) {
		return edited, fmt.Errorf("model: its %d steps of weather do not have the times of the baseline's %d", len(s.Weather), len(baseline))
	}
	edited = Clone(process)
	if s.Edit != nil {
		if err := s.Edit(edited); err != nil {
			return edited, err
		}
	}
	if err := checkStructure(edited); err != nil {
		return edited, err
	}
	return edited, validateAt(edited, steps)
}

// sharedProgress adds up the progress of runs that go on at once.
type sharedProgress struct {
	sync.Mutex
	report      func(done, total int)
	done, total int
}

func (p *sharedProgress) ofRun() func(done, total int) {
	if p.report == nil {
		return nil
	}
	counted := 0
	return func(done, _ int) {
		p.Lock()
		defer p.Unlock()
		p.done, counted = p.done+done-counted, done
		p.report(p.done, p.total)
	}
}

// meanOfHighPeaks counts a flat top once, and neither end of the series.
func meanOfHighPeaks(flow []float64, count int) float64 {
	flow = slices.Compact(slices.Clone(flow))
	var peaks []float64
	for i := 1; i+1 < len(flow); i++ {
		if flow[i] > flow[i-1] && flow[i] > flow[i+1] {
			peaks = append(peaks, flow[i])
		}
	}
	slices.Sort(peaks)
	peaks = peaks[max(0, len(peaks)-count):]
	return floats.Sum(peaks) / float64(max(1, len(peaks)))
}

// String returns a table with a row for each outcome: its totals and its high
// peaks in mm, each followed by its change from the first row. Any warnings follow.
func (c Comparison) String() string {
	width := 0
	for _, outcome := range c {
		width = max(width, len([]rune(outcome.Name)))
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 0, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%-*s\t   runoff\t\t   evaporation\t\t   baseflow\t\t   high peaks\t\t\n", width, "mm")
	for i, outcome := range c {
		fmt.Fprintf(table, "%-*s\t", width, outcome.Name)
		baseline := c[0].figures()
		for k, figure := range outcome.figures() {
			change := ""
			if percent := 100 * (figure/baseline[k] - 1); i > 0 && check.IsFinite(percent) {
				change = fmt.Sprintf("  %+.1f%%", percent)
			}
			fmt.Fprintf(table, "%.1f\t%s\t", figure, change)
		}
		fmt.Fprintln(table)
	}
	table.Flush()
	var trimmed strings.Builder
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(&trimmed, strings.TrimRight(line, " \n"))
	}
	var warnings []string
	for _, outcome := range c {
		warnings = screen.Merge(warnings, located(fmt.Sprintf("scenario %q", outcome.Name), cmp.Or(outcome.Result, new(Result)).Warnings))
	}
	for _, warning := range warnings {
		fmt.Fprintln(&trimmed, "warning:", warning)
	}
	return trimmed.String()
}

func (o Outcome) figures() [4]float64 {
	r := cmp.Or(o.Result, new(Result))
	return [...]float64{r.Balance.Runoff, r.Balance.Evaporated, floats.Sum(r.Baseflow), o.HighPeaks}
}
