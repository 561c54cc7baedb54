package signature

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Flashiness returns the Richards–Baker index, Σ|q(t) − q(t−1)|/Σq(t), over the
// pairs of days that both have a flow (Baker et al. 2004). It is 0 for a steady
// river, and near 2 for one that flows on single days.
func (r Record) Flashiness() (float64, error) {
	return r.measure("Flashiness", func(d daily) (float64, error) {
		var path, total float64
		paired := false
		for i := 1; i < len(d.flow); i++ {
			if change := d.flow[i] - d.flow[i-1]; !math.IsNaN(change) {
				path, total, paired = path+math.Abs(change), total+d.flow[i], true
			}
		}
		switch {
		case !paired:
			return 0, errors.New("no two days in a row have a flow")
		case total == 0:
			return 0, errDry
		}
		return path / total, nil
	})
}

// RecessionDays returns the time in which a receding flow falls by the factor e,
// in days: the K of q = q₀ exp(−t/K). It is the median over all recessions, of
// which there must be three. A recession is five or more days of falling flow
// above zero, after the first day's fall, which is dropped as stormflow. A day of
// equal flow does not end it, or a gauge's rounding would hide the slow ones.
func (r Record) RecessionDays() (float64, error) {
	const dropped, shortest, fewest = 1, 5, 3 // days; days; recessions
	return r.measure("RecessionDays", func(d daily) (float64, error) {
		var times []float64
		for peak := 0; peak < len(d.flow); {
			end := peak
			for end+1 < len(d.flow) && d.flow[end+1] <= d.flow[end] && d.flow[end+1] > 0 {
				end++
			}
			if days := end - peak - dropped; days >= shortest && d.flow[end] < d.flow[peak+dropped] {
				times = append(times, float64(days)/math.Log(d.flow[peak+dropped]/d.flow[end]))
			}
			peak = end + 1
		}
		if len(times) < fewest {
			return 0, fmt.Errorf("it takes %d spells in which the flow falls for %d days, and the record has %d", fewest, dropped+shortest, len(times))
		}
		slices.Sort(times)
		return exceeded(times, 0.5), nil
	})
}
