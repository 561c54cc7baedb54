package routing

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// PipesQuickSettings adjusts [PipesQuick.Fit]. The zero value fits the paper's
// method on the whole record.
type PipesQuickSettings struct {
	// Season marks the steps to fit on, such as April to September of the
	// calibration years. It is nil, or as long as the records.
	Season []bool

	// CorrectedLead, if above 0, also fits a [Correction] for every gauge at each
	// lead up to it, in steps.
	CorrectedLead int

	// Headwaters holds past forecasts, as for [PipesQuick.Hindcast]. Corrections
	// suit only the kind of headwater forecast that they were fitted with.
	Headwaters map[string][][]float64
}

// Fit returns a copy with Scale and K fitted, reach by reach. Scale makes the
// season's inflow equal its outflow in volume, and K gives the least squared
// error one step ahead, held within 0 to 1.
//
// flow holds each gauge's record over the same steps, with NaN where a value is
// missing. A step counts only if it and the two before it are all in season and
// have the flows that the formula needs.
func (p PipesQuick) Fit(flow map[string][]float64, settings PipesQuickSettings) (PipesQuick, error) {
	if err := p.checkRecords(flow, settings.Season); err != nil {
		return nil, check.All("routing.PipesQuick", err)
	}
	fitted := slices.Clone(p)
	for i := range fitted {
		fitted[i].From, fitted[i].Corrections = slices.Clone(p[i].From), nil
		if err := fitted[i].fit(flow, settings.Season); err != nil {
			return nil, fmt.Errorf("routing.PipesQuick: the reach to %q: %w", p[i].To, err)
		}
	}
	if settings.CorrectedLead != 0 {
		if err := fitted.fitCorrections(flow, settings); err != nil {
			return nil, err
		}
	}
	return fitted, nil
}

func (p PipesQuick) checkRecords(flow map[string][]float64, season []bool) error {
	if err := p.validate(); err != nil {
		return err
	}
	gauges := p.gauges()
	steps := len(flow[gauges[0]])
	for _, gauge := range gauges {
		record := flow[gauge]
		if len(record) == 0 {
			return fmt.Errorf("there is no record for the gauge %q", gauge)
		}
		if len(record) != steps {
			return fmt.Errorf("the gauge %q has %d flows and %q has %d", gauge, len(record), gauges[0], steps)
		}
		if j := slices.IndexFunc(record, func(q float64) bool { return q < 0 || math.IsInf(q, 0) }); j >= 0 {
			return check.NonNegative(fmt.Sprintf("the flow of %q at step %d", gauge, j), record[j])
		}
	}
	if season != nil && len(season) != steps {
		return fmt.Errorf("the Season has %d steps and the records have %d", len(season), steps)
	}
	return nil
}

func (r *GaugedReach) fit(flow map[string][]float64, season []bool) error {
	outflow := flow[r.To]
	var usable []int // j in the formula
	var volumeIn, volumeOut float64
	for j := 1; j+1 < len(outflow); j++ {
		inflow := r.inflow(flow, j)
		if season != nil && slices.Contains(season[j-1:j+2], false) || math.IsNaN(inflow+r.inflow(flow, j-1)+outflow[j]+outflow[j+1]) {
			continue
		}
		usable, volumeIn, volumeOut = append(usable, j), volumeIn+inflow, volumeOut+outflow[j+1]
	}
	if volumeIn == 0 || volumeOut == 0 {
		return errors.New("no three steps in a row are in season and have flow at all its gauges")
	}
	r.Scale = volumeOut / volumeIn
	var products, squares float64
	for _, j := range usable {
		last, next := outflow[j]-r.Scale*r.inflow(flow, j-1), outflow[j+1]-r.Scale*r.inflow(flow, j)
		products += last * next
		squares += last * last
	}
	if r.K = 0; products > 0 {
		r.K = min(products/squares, 1)
	}
	return nil
}
