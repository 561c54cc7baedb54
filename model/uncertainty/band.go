package uncertainty

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/awake"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/model"
)

// members is the number of draws that a band runs.
const members = 256

// partner pairs the rank of a member's flow with that of an error. The pairs form a lattice, at about the
// golden ratio, that covers the square evenly; random pairs would leave the band's width to chance.
func partner(rank int) int { return (99*rank + 49) % members }

// BandSettings adjusts [Posterior.Band].
type BandSettings struct {
	Level   float64 // the chance that a step's flow lies in the band, from 0.5 to 0.99; 0 means 0.9
	Workers int     // the most cores to use; 0 means all
}

// A Band is where the gauge's flow is expected to lie, in mm over each step of the weather.
// Each step stands alone: a sum along an edge is no bound on a volume.
type Band struct {
	Level                float64
	Lower, Median, Upper []float64

	// ParamLower and ParamUpper bound the simulated flow alone, without its errors.
	// They show what the parameters contribute, and hold far fewer observations.
	ParamLower, ParamUpper []float64

	Warnings []string // about the weather, a lack of warm-up, and the chains if they have not converged
}

// Band runs 256 of the draws through the weather, and adds to them the errors that their mean
// made in the record at a like flow, widened for how few independent errors the record holds.
// The runs start in the state that the process was given to [Fit] in, so begin the weather with a
// warm-up, and disregard the band over it. Its step must be that of the record.
func (p *Posterior) Band(ctx context.Context, weather []freshet.Weather, settings BandSettings) (*Band, error) {
	if p == nil || p.space == nil {
		return nil, errors.New("uncertainty: the posterior was not made by Fit")
	}
	level := cmp.Or(settings.Level, 0.9)
	if err := check.All("uncertainty", check.Range("Level", level, 0.5, 0.99), sameStep(weather, p.step)); err != nil {
		return nil, err
	}
	if settings.Workers < 0 {
		return nil, fmt.Errorf("uncertainty: Workers is %d; it must be 0 or more", settings.Workers)
	}
	flows, warnings, err := p.runMembers(ctx, weather, settings.Workers)
	if err != nil {
		return nil, err
	}
	b := &Band{Level: level, Warnings: screen.Merge(warnings, screen.Record(weather, nil), []string{p.coldStart(weather)})}
	if !p.Sampling.Converged {
		b.Warnings = screen.Merge(b.Warnings, p.chainWarnings())
	}
	for _, series := range []*[]float64{&b.Lower, &b.Median, &b.Upper, &b.ParamLower, &b.ParamUpper} {
		*series = make([]float64, len(weather))
	}
	lower, upper := (1-level)/2, (1+level)/2
	awake.Share(cmp.Or(settings.Workers, runtime.GOMAXPROCS(0)), len(weather), func(_, step int) {
		if ctx.Err() != nil {
			return
		}
		var alone, erring [members]float64
		for m, flow := range flows {
			alone[m] = flow[step]
		}
		slices.Sort(alone[:])
		for rank, flow := range alone {
			erring[rank] = p.noise.transform(flow)
		}
		middle := stat.Mean(erring[:], nil)
		for rank := range erring {
			erring[rank] += p.errors.at(middle, partner(rank))
		}
		slices.Sort(erring[:])
		at := func(probability float64) float64 { return p.noise.restore(quantile(erring[:], probability)) }
		b.Lower[step], b.Median[step], b.Upper[step] = at(lower), at(0.5), at(upper)
		b.ParamLower[step], b.ParamUpper[step] = quantile(alone[:], lower), quantile(alone[:], upper)
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return b, nil
}

// coldStart warns of weather that is no longer than the record's warm-up, or than a year if that had none.
func (p *Posterior) coldStart(weather []freshet.Weather) string {
	needed := fmt.Sprintf("the %d steps that the fit had", p.warmup)
	if p.warmup == 0 && screen.Days(weather) < screen.AboutAYear {
		needed = "a year"
	} else if len(weather) > p.warmup {
		return ""
	}
	return fmt.Sprintf("The weather is too short to hold a warm-up: all %d steps of the band depend on the water that the model starts with, "+
		"which the band does not allow for. Put a warm-up of %s before the steps that matter.", len(weather), needed)
}

// learnErrors measures the errors of the record from the middle of the members, to which a band adds
// them. Those of any one draw would carry its chance bias into the band.
func (p *Posterior) learnErrors(ctx context.Context, l *likelihood) error {
	p.noise = l.noiseAt([]float64{p.ErrorParams[0].Value, p.ErrorParams[1].Value, p.ErrorParams[2].Value})
	flows, _, err := p.runMembers(ctx, l.weather, l.workers)
	if err != nil {
		return err
	}
	middle := make([]float64, len(l.flow))
	for i := range middle {
		var sum float64
		for _, flow := range flows {
			sum += p.noise.transform(flow[l.warmup+i])
		}
		middle[i] = sum / members
	}
	p.errors = l.errorTable(middle, p.noise)
	return nil
}

// runMembers runs draws from all along every chain, and returns their flows and the first one's warnings.
func (p *Posterior) runMembers(ctx context.Context, weather []freshet.Weather, workers int) (flows [][]float64, warnings []string, err error) {
	chains := p.Sampling.Chains
	flows, failures := make([][]float64, members), make([]error, members)
	err = model.RunMany(ctx, p.space, model.Many{
		Count: members, Weather: [][]freshet.Weather{weather}, Workers: workers,
		X: func(m int) []float64 {
			return p.Sampling.Draws[m*(len(p.Sampling.Draws)/chains)/members*chains+m%chains][:len(p.Params)]
		},
		Done: func(m int, result *model.Result, err error) {
			if failures[m] = err; err == nil {
				if flows[m] = slices.Clone(result.Flow); m == 0 {
					warnings = slices.Clone(result.Warnings)
				}
			}
		},
	})
	return flows, warnings, cmp.Or(err, cmp.Or(failures...))
}

// sameStep refuses another step, at which the errors would have another size and correlation.
func sameStep(weather []freshet.Weather, step time.Duration) error {
	for i := range weather {
		// A day is an hour longer or shorter when the clocks change.
		if off := (weather[i].Step - step).Abs(); off > step/20 {
			return fmt.Errorf("the step of %s is %v; the errors are learnt for one step, which is %v", screen.When(weather, i), weather[i].Step, step)
		}
	}
	return nil
}

// Coverage says how well a band holds observed flow.
type Coverage struct {
	Held    float64 // the share of the observations within the band
	Highest float64 // the same among the highest 2% of them
	Width   float64 // the band's mean width over the mean observed flow; NaN if that is 0
}

// Coverage scores the band on the steps from first up to end. obs has a flow for every step of the band, or NaN,
// and so includes the warm-up. With an error, the scores are NaN.
func (b *Band) Coverage(obs []float64, first, end int) (Coverage, error) {
	none := Coverage{math.NaN(), math.NaN(), math.NaN()}
	if len(obs) != len(b.Lower) || first < 0 || first > end || end > len(obs) {
		return none, fmt.Errorf("uncertainty: steps %d to %d of %d observations do not fit a band of %d steps", first, end, len(obs), len(b.Lower))
	}
	var steps []int
	for i := first; i < end; i++ {
		if math.IsNaN(obs[i]) {
			continue
		}
		if err := check.NonNegative("the observed flow", obs[i]); err != nil {
			return none, fmt.Errorf("uncertainty: step %d: %w", i, err)
		}
		steps = append(steps, i)
	}
	if steps == nil {
		return none, fmt.Errorf("uncertainty: steps %d to %d have no observed flow", first, end)
	}
	slices.SortStableFunc(steps, func(i, j int) int { return cmp.Compare(obs[j], obs[i]) })
	held := func(steps []int) float64 {
		count := 0
		for _, i := range steps {
			if b.Lower[i] <= obs[i] && obs[i] <= b.Upper[i] {
				count++
			}
		}
		return float64(count) / float64(len(steps))
	}
	var width, flow float64
	for _, i := range steps {
		width, flow = width+b.Upper[i]-b.Lower[i], flow+obs[i]
	}
	if flow == 0 {
		flow = math.NaN()
	}
	return Coverage{Held: held(steps), Highest: held(steps[:(len(steps)+49)/50]), Width: width / flow}, nil
}
