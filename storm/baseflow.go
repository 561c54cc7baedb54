package storm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// RecessionSettings adjusts [Recession]. The zero value suits a small basin.
type RecessionSettings struct {
	Wait time.Duration // dry time after which all flow is baseflow; 0 means 48 h
}

// Recession returns the time constant K of baseflow, in hours, such that flow
// falls as e^(−t/K). It is the time that the record spends in dry weather,
// divided by the fall in the logarithm of flow over that time.
func Recession(precip, flow []float64, step time.Duration, settings RecessionSettings) (float64, error) {
	wait := cmp.Or(settings.Wait, 48*time.Hour)
	if err := check.All("storm", checkRecord(precip, flow, step), check.Positive("Wait, in hours,", wait.Hours())); err != nil {
		return 0, err
	}
	var hours, fall float64
	var dry time.Duration
	for i := range precip {
		if dry += step; precip[i] > 0 {
			dry = 0
		}
		if dry-step >= wait && flow[i-1] > 0 && flow[i] > 0 {
			hours, fall = hours+step.Hours(), fall+math.Log(flow[i-1]/flow[i])
		}
	}
	if !(fall > 0) {
		return 0, fmt.Errorf("storm: the flow does not fall in the %g h that come over %v after rain; try a shorter Wait", hours, wait)
	}
	return hours / fall, nil
}

// BaseflowSettings adjusts [Baseflow].
type BaseflowSettings struct {
	Lag time.Duration // from a storm's peak to that of its baseflow; 0 means 24 h
}

// Baseflow returns the part of each flow that is baseflow, in the same unit. The
// rest is storm runoff. k is the time constant in hours, as from [Recession].
//
// As in Whiteley and Ghate (1978), each recession is carried back in time along
// e^(−t/k), never above the flow, to a crest one Lag after the storm's peak. From
// the start of the storm, baseflow runs straight to that crest. It is NaN where
// the flow is.
func Baseflow(flow []float64, events []Event, step time.Duration, k float64, settings BaseflowSettings) ([]float64, error) {
	lag := cmp.Or(settings.Lag, 24*time.Hour)
	err := check.All("storm", check.Step(step), checkGappy("flow", flow), check.Positive("k", k), check.Positive("Lag, in hours,", lag.Hours()))
	if err != nil {
		return nil, err
	}
	for i, e := range events {
		if !(0 <= e.From && e.From <= e.Peak && e.Peak < e.To && e.To <= len(flow)) || i > 0 && e.From < events[i-1].To {
			return nil, fmt.Errorf("storm: event %d has From %d, Peak %d and To %d; they must be in order, after the last event and within %d steps",
				i, e.From, e.Peak, e.To, len(flow))
		}
	}
	base := carryBack(flow, math.Exp(step.Hours()/k))
	for _, e := range events {
		start, crest := max(e.From-1, 0), min(e.Peak+int(lag/step), e.To-1)
		for start > 0 && math.IsNaN(base[start]) {
			start--
		}
		for crest < len(base)-1 && math.IsNaN(base[crest]) {
			crest++
		}
		rise := (base[crest] - base[start]) / float64(crest-start)
		for i := start + 1; i < crest; i++ {
			if line := base[start] + rise*float64(i-start); line < base[i] {
				base[i] = line
			}
		}
	}
	return base, nil
}

// carryBack returns the highest curve under the flow that falls by no more than
// a factor in each step. A dry stream is baseflow that has run out, and says
// nothing of the flow before it.
func carryBack(flow []float64, factor float64) []float64 {
	base, ceiling := slices.Clone(flow), math.Inf(1)
	for i := len(base) - 1; i >= 0; i-- {
		ceiling *= factor
		switch {
		case base[i] == 0:
			ceiling = math.Inf(1)
		case !math.IsNaN(base[i]):
			base[i] = min(base[i], ceiling)
			ceiling = base[i]
		}
	}
	return base
}
