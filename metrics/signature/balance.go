package signature

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/metrics/internal/record"
)

var errDry = errors.New("there is no flow on the days that count")

// RunoffRatio returns Σflow/Σprecip over the steps that have both, which are
// depths in one unit. Storage distorts it unless they span whole years.
func RunoffRatio(precip, flow []float64) (float64, error) {
	const name = "RunoffRatio"
	if len(precip) != len(flow) {
		return fail(name, fmt.Errorf("precip has %s and flow has %d; the lengths must match", check.Count(len(precip), "value"), len(flow)))
	}
	if err := cmp.Or(record.CheckValues("precip", precip), record.CheckValues("flow", flow)); err != nil {
		return fail(name, err)
	}
	var fallen, flowed float64
	for i, q := range flow {
		if !math.IsNaN(q + precip[i]) {
			fallen, flowed = fallen+precip[i], flowed+q
		}
	}
	if !(flowed/fallen <= math.MaxFloat64) {
		return fail(name, errors.New("there is no precipitation on the steps that have a flow"))
	}
	return flowed / fallen, nil
}

// BaseflowIndex returns the share of the flow, from 0 to 1, that Lyne and
// Hollick's filter takes for baseflow. As Ladson et al. (2013) set it out, the
// filter has α = 0.925 and three passes, over a record reflected by 30 days at
// each end. Each stretch between gaps is filtered alone, and one of 30 days or
// less is left out. The stretches are pooled by volume. Gaps can move the index
// either way, so compare only series that have the same ones.
func (r Record) BaseflowIndex() (float64, error) {
	return r.measure("BaseflowIndex", func(d daily) (float64, error) {
		var base, total float64
		long := false
		for _, run := range record.Runs(d.flow) {
			if flow := d.flow[run[0]:run[1]]; len(flow) > reflected {
				base, total, long = base+floats.Sum(baseflow(flow, 0.925)), total+floats.Sum(flow), true
			}
		}
		switch {
		case !long:
			return 0, fmt.Errorf("the filter needs %d days in a row with a flow", reflected+1)
		case total == 0:
			return 0, errDry
		}
		return base / total, nil
	})
}

const reflected = 30 // days

// baseflow filters forward, backward and forward. Each pass removes the positive part of
//
//	f(t) = α f(t−1) + (1 + α)/2 (q(t) − q(t−1)).
func baseflow(flow []float64, alpha float64) []float64 {
	n := len(flow)
	base := slices.Concat(flow[1:reflected+1], flow, flow[n-1-reflected:n-1])
	slices.Reverse(base[:reflected])
	slices.Reverse(base[reflected+n:])
	for pass := range 3 {
		if pass > 0 {
			slices.Reverse(base)
		}
		quick, before := base[0], base[0]
		base[0] = 0
		for i := 1; i < len(base); i++ {
			quick, before = alpha*quick+(1+alpha)/2*(base[i]-before), base[i]
			base[i] = max(base[i]-max(quick, 0), 0)
		}
	}
	return base[reflected : reflected+n]
}
