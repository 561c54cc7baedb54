package netcdf

import (
	"math"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series"
)

// fromECMWF reports whether a file was converted from ECMWF's GRIB, where a time
// ends its step and water that leaves the ground is negative.
func (d *dataset) fromECMWF() bool {
	return strings.Contains(d.global.text("history"), "grib_to_netcdf") || d.global.text("GRIB_centre") == "ecmf"
}

func (f *field) isDepth() bool {
	return (f.isFall() || f.quantity == series.PET || f.quantity == series.Flow) && converts(f.unit, series.MM)
}

// calledAccumulated reports whether a file says that a depth accumulates. It
// does not say since when: ERA5 and ERA5-Land have the same attributes, but one
// starts again every hour and the other every day.
func (r *reader) calledAccumulated(f *field) bool {
	return r.ecmwf || f.variable.text("GRIB_stepType") == "accum" ||
		hasWord(f.name+" "+f.variable.text("long_name"), "acc accum accumulated accumulation cum cumulative")
}

// A trend sums up how a depth changes from each step to the next. Amounts per
// step fall about as far as they rise, and a running total hardly falls.
type trend struct {
	rise, fall   float64
	level        float64 // the sum of the values that are followed by no fall
	rises, falls int
	holds        int // steps that follow a value above zero and are no lower
}

// restarts reports whether a time ends the first step of a day in UTC.
func (a *axis) restarts(i int) bool {
	return a.step < daySeconds && (a.times[i]-int64(a.zone)-a.step)%daySeconds == 0
}

func (a *axis) trend(f *field, daily bool) (t trend) {
	for _, trace := range f.traces {
		for i := 1; i < len(trace.values); i++ {
			change := trace.values[i] - trace.values[i-1]
			switch {
			case daily && a.restarts(i):
				continue
			case change > 0:
				t.rise, t.rises = t.rise+change, t.rises+1
			case change < 0:
				t.fall, t.falls = t.fall-change, t.falls+1
			}
			if change >= 0 && trace.values[i-1] > f.inUnit(0.005) {
				t.holds, t.level = t.holds+1, t.level+trace.values[i-1]
			}
		}
	}
	return t
}

// fallsUnder reports whether the falls come to no more than a share of the rises.
func (t trend) fallsUnder(share float64) bool { return t.rises > 0 && t.fall <= share*t.rise }

// settleTotals turns running totals into amounts per step, and reports whether
// the file's times end their steps.
func (r *reader) settleTotals(fields []*field) (stampsEnd bool, err error) {
	a, s := r.axis, r.settings
	if r.ours && s.Totals != Running || a.uneven {
		if s.Stamps == series.StepEnd {
			r.notef("The times are given as the ends of their steps, so every value is moved one step back, to the step's start.")
		}
		return s.Stamps == series.StepEnd, nil
	}
	depths := slices.DeleteFunc(slices.Clone(fields), func(f *field) bool {
		return !f.isDepth() || f.quantity == series.Flow && !r.ecmwf
	})
	for _, f := range fields {
		r.turnEvaporation(f)
	}
	running, daily, err := r.findRunning(depths)
	if err != nil {
		return false, err
	}
	for _, f := range running {
		r.difference(f, daily)
	}
	for _, f := range fields {
		if f.isFall() || f.quantity == series.PET && (r.ecmwf || slices.Contains(running, f)) {
			r.raiseToZero(f)
		}
	}
	fromGRIB := slices.ContainsFunc(fields, func(f *field) bool {
		return slices.Contains([]string{"accum", "avg"}, f.variable.text("GRIB_stepType"))
	})
	hasWater := slices.ContainsFunc(fields, func(f *field) bool { return f.isFall() || f.quantity == series.PET })
	switch {
	case s.Stamps != "" || a.bounded:
		if s.Stamps == series.StepEnd {
			r.notef("The times are given as the ends of their steps, so every value is moved one step back, to the step's start.")
		}
		return s.Stamps == series.StepEnd, nil
	case r.ecmwf && len(depths) > len(running) && a.step != 3600:
		return false, fault(setStamps, "the step is %g hours, but in ERA5 a value of %q covers only the hour before its time, so download every hour; "+
			"if these values do cover whole steps, say which end of a step the times mark", float64(a.step)/3600, depths[0].name)
	case a.step >= daySeconds && len(running) > 0 && !fromGRIB && !r.ecmwf:
		return false, fault(setStamps, "%q is a running total, which may have been read at the start or at the end of each date", running[0].name)
	case len(running) > 0 || a.step < daySeconds && (fromGRIB || r.ecmwf && hasWater):
		r.notef("The file's times end their steps, as those of accumulations do, so every value is moved one step back, to the step's start.")
		return true, nil
	case a.step < daySeconds && hasWater:
		r.warnf("The file does not say whether a time starts or ends its step; it is taken to start it.")
	}
	return false, nil
}

// findRunning returns the depths that are running totals, and whether they
// start again each day. It takes both the file's word and the values' shape to
// make one; where only one of them speaks for it, the caller must decide.
func (r *reader) findRunning(depths []*field) (running []*field, daily bool, err error) {
	const enough = 8 // steps without a fall, which amounts per step seldom manage
	if r.settings.Totals == PerStep {
		return nil, false, nil
	}
	var doubtful *field
	for _, f := range depths {
		whole, byDay := r.axis.trend(f, false), r.axis.trend(f, true)
		// A total that starts again each day falls there, if a day's end is in the record.
		restarts := whole.fall-byDay.fall > 0.02*byDay.rise && byDay.fallsUnder(0.1)
		t := whole
		if restarts {
			t = byDay
		}
		called := r.calledAccumulated(f)
		perStep := r.axis.bounded && f.variable.timeMethod() == "sum"
		noise := 0.02
		if f.quantity == series.PET {
			noise = 0.1 // dew
		}
		switch {
		case r.settings.Totals == Running, !perStep && called && t.fallsUnder(noise) && t.holds >= enough:
			running, daily = append(running, f), daily || restarts
		case perStep:
		case called && (t.holds > 0 && t.fallsUnder(0.1) || byDay.holds >= enough && byDay.fallsUnder(0.4)),
			called && t.rise+t.fall < 0.02*t.level, // a total that stands still in a dry spell
			t.holds >= enough && t.rises >= 3 && t.fallsUnder(0.02) && (!restarts || r.axis.step <= 3*3600),
			whole.rises >= 2*enough && whole.rises >= 10*whole.falls: // a gauge that is emptied now and then
			doubtful = f
		}
	}
	if r.ecmwf && running != nil { // all of a product's depths accumulate alike, even in a dry spell
		return depths, daily, nil
	}
	if doubtful != nil {
		return nil, false, fault(setTotals, "%q seldom falls, so it may be a running total and not the amount in each step", doubtful.name)
	}
	return running, daily, nil
}

// difference replaces a running total by its rise in each step. A small fall is
// noise, and is taken from the next rise so that the total stays the same.
func (r *reader) difference(f *field, daily bool) {
	a, lost := r.axis, 0
	for _, trace := range f.traces {
		before := math.NaN()
		for i, total := range trace.values {
			switch {
			case daily && a.restarts(i):
				before = 0
			case i > 0 && a.times[i]-a.times[i-1] != a.step:
				before = math.NaN()
			case i == 0 && a.times[0]-a.step == r.issued:
				before = 0
			}
			if trace.partial != nil && trace.partial[i] { // a mean of other cells than the step before
				total = math.NaN()
			}
			switch rise := total - before; {
			case rise >= 0 || f.quantity == series.PET && -rise < f.inUnit(1): // dew
				trace.values[i] = rise
			case -rise <= f.inUnit(noiseMM):
				trace.values[i], total = 0, before
			default:
				trace.values[i] = math.NaN()
				if i > 0 && !math.IsNaN(total) {
					lost++
				}
			}
			before = total
		}
	}
	since := "the start"
	if daily {
		since = "00:00 UTC"
	}
	r.warnf("%q is a running total since %s; it is read as its rise in each step, which is missing for a first value with no known beginning.", named(f.name), since)
	if lost > 0 {
		r.warnf("%q falls or follows a gap at %d steps, which are missing.", named(f.name), lost)
	}
}

// turnEvaporation makes potential evaporation positive upward.
func (r *reader) turnEvaporation(f *field) {
	if f.quantity != series.PET {
		return
	}
	sum := 0.0
	f.each(func(value *float64) { sum += *value })
	switch {
	case sum < 0 && r.ecmwf:
		f.each(func(value *float64) { *value = 0 - *value })
		r.notef("%q is negative for evaporation, as ECMWF has it; its sign is turned.", named(f.name))
	case sum > 0 && r.ecmwf && f.name == "pev":
		r.warnf("%q is mostly positive, which for ECMWF is condensation; it is taken to have had its sign turned already.", named(f.name))
	case sum < 0:
		f.quantity = ""
		r.warnf("%q is mostly negative, so it is not taken for potential evaporation.", named(f.name))
	}
}

func (r *reader) raiseToZero(f *field) {
	count, lowest := 0, 0.0
	f.each(func(value *float64) {
		if *value < 0 {
			count, lowest, *value = count+1, min(lowest, *value), 0
		}
	})
	if count > 0 {
		r.notef("%q has %d values below zero, down to %.3g %s, which are read as zero.", named(f.name), count, lowest, f.unit)
	}
}
