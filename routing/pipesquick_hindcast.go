package routing

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Hindcast issues a [PipesQuick.Forecast] at every step of a record, each from
// the flows up to that step alone. For each gauge that a reach leads to,
// result[gauge][h−1][i] is the forecast for step i that was issued h steps
// before, so it lines up with flow[gauge][i]. It is NaN where a flow that the
// forecast needs was missing.
//
// headwaters may be nil. headwaters[gauge][i] is the forecast that was issued at
// step i, as model.Outlooks makes them; where it is nil or the list has ended,
// the flow is held.
func (p PipesQuick) Hindcast(flow map[string][]float64, headwaters map[string][][]float64, lead int) (map[string][][]float64, error) {
	if err := cmp.Or(p.checkRecords(flow, nil), checkLead(lead), p.checkOutlooks(headwaters)); err != nil {
		return nil, check.All("routing.PipesQuick", err)
	}
	steps, gauges := len(flow[p[0].To]), p.gauges()
	result, windows := map[string][][]float64{}, map[string][]float64{}
	for _, reach := range p {
		for range lead {
			result[reach.To] = append(result[reach.To], slices.Repeat([]float64{math.NaN()}, steps))
		}
	}
	for _, gauge := range gauges {
		windows[gauge] = make([]float64, memory+lead)
	}
	for issue := range steps {
		lacksFlow := func(gauge string) bool {
			var ahead []float64
			if issue < len(headwaters[gauge]) {
				ahead = headwaters[gauge][issue]
			}
			return p.start(windows[gauge], flow[gauge][:issue+1], ahead) != nil
		}
		if slices.ContainsFunc(gauges, lacksFlow) {
			continue
		}
		p.advance(windows, lead)
		for gauge, byLead := range result {
			for h := range min(lead, steps-issue-1) {
				byLead[h][issue+1+h] = windows[gauge][memory+h]
			}
		}
	}
	return result, nil
}

func (p PipesQuick) checkOutlooks(headwaters map[string][][]float64) error {
	gauges := slices.Sorted(maps.Keys(headwaters))
	for _, gauge := range gauges {
		for issue, ahead := range headwaters[gauge] {
			if err := check.EachNonNegative("its forecast", ahead); err != nil {
				return fmt.Errorf("the gauge %q at step %d: %w", gauge, issue, err)
			}
		}
	}
	return p.checkHeadwaters(gauges)
}
