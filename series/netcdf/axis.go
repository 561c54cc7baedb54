package netcdf

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// An axis is a file's times, in rising order.
type axis struct {
	clock
	dim      dimension
	times    []int64 // seconds on the clock
	reversed bool    // whether the file has them in falling order
	step     int64   // seconds
	bounded  bool    // whether times are the lower bounds that the file states
	uneven   bool    // whether the step is only a common measure, as a day is of months
}

func isTime(v *variable) bool {
	return v.isNumeric() && strings.Contains(strings.ToLower(v.units()), " since ")
}

// findTime returns the variable that dates the series.
func (r *reader) findTime() (*variable, error) {
	const issued = "forecast_reference_time"
	rank := func(v *variable) (rank int) {
		switch v.text("standard_name") {
		case "time":
			rank = 2
		case issued:
			rank = -2
		}
		if v.name == v.dims[0].name {
			rank++
		}
		return rank
	}
	var best []*variable
	for _, v := range r.file.variables {
		if v.text("sample_dimension") != "" || v.text("instance_dimension") != "" {
			return nil, fault("", "the stations are stored as ragged arrays, which are not read; save them with a dimension for stations and one for time")
		}
		if len(v.dims) != 1 || !isTime(v) {
			continue
		}
		if v.name == r.settings.TimeColumn {
			return v, nil
		}
		switch {
		case len(r.seriesOn(v.dims[0])) == 0:
		case best == nil || rank(v) > rank(best[0]) && v.dims[0] == best[0].dims[0]:
			best = append([]*variable{v}, best[min(1, len(best)):]...)
		case v.dims[0] != best[0].dims[0] || rank(v) == rank(best[0]):
			best = append(best, v)
		}
	}
	switch {
	case best == nil:
		return nil, fault("", "no variable in the file's root group runs along a time, which has one dimension and a unit such as \"days since 1990-01-01\"")
	case r.settings.TimeColumn != "":
		return nil, fault("Settings.TimeColumn", "no time is named %q; the file has %s", r.settings.TimeColumn, list(names(best)))
	case len(best) > 1:
		return nil, fault("Settings.TimeColumn", "the time could be any of %s", list(names(best)))
	case best[0].text("standard_name") == issued:
		return nil, fault("", "%q is when forecasts were issued, not the time that they are for; save one forecast, with its valid times", best[0].name)
	}
	return best[0], nil
}

func (r *reader) readAxis(v *variable) (*axis, error) {
	if v.text("climatology") != "" || v.numbers("month_lengths") != nil {
		return nil, fault("", "%q is a climatology or has months of its own, so its times are not dates", v.name)
	}
	c, err := parseClock(v.units(), v.text("calendar"))
	if err != nil {
		return nil, err
	}
	a := &axis{clock: c, dim: v.dims[0]}
	if a.times, err = c.seconds(v); err != nil {
		return nil, err
	}
	if len(a.times) == 0 {
		return nil, fault("", "the file has no times")
	}
	if bounds := v.bounds(); bounds != nil && r.settings.Stamps == "" {
		if err := a.readBounds(bounds); err != nil {
			return nil, err
		}
	}
	if a.reversed = a.times[0] > a.times[len(a.times)-1]; a.reversed {
		slices.Reverse(a.times)
	}
	width, shortest, regular := a.step, int64(1<<62), 0
	for i := 1; i < len(a.times); i++ {
		gap := a.times[i] - a.times[i-1]
		if gap <= 0 {
			return nil, fault("", "%q repeats a time or turns back at %s; times must run one way", v.name, a.text(a.times[i]))
		}
		if a.step = gcd(a.step, gap); gap < shortest {
			shortest, regular = gap, 0
		}
		if gap == shortest {
			regular++
		}
	}
	switch {
	case a.step < width && !a.uneven:
		return nil, fault(setStamps, "the bounds of %q overlap, or are not whole steps apart", v.name)
	case width == 0 && (a.step < shortest || 2*regular < len(a.times)-1 || shortest >= shortestMonth):
		a.uneven = true
	case a.step > daySeconds && (a.yearDays != 0 || a.step > 366*daySeconds):
		a.uneven = true
	}
	if a.uneven && shortest >= daySeconds && (width == 0 || width >= daySeconds) {
		a.step = daySeconds
	}
	if a.yearDays != 0 && daySeconds%a.step != 0 {
		return nil, fault("", "a step of %d seconds does not divide the days of a model's calendar", a.step)
	}
	return a, nil
}

const shortestMonth = 28 * daySeconds

// bounds returns the variable with both ends of each of a coordinate's cells, or nil.
func (v *variable) bounds() *variable {
	b := v.file.named(v.text("bounds"))
	if b == nil || len(b.dims) != 2 || b.dims[0] != v.dims[0] || b.dims[1].length != 2 {
		return nil
	}
	return b
}

// readBounds takes the times and the step from the bounds, unless they are instants.
func (a *axis) readBounds(v *variable) error {
	c := a.clock
	if isTime(v) { // CF wants the time's own unit here, but xarray may choose another
		own, err := parseClock(v.units(), cmp.Or(v.text("calendar"), v.file.find(func(t *variable) bool { return t.text("bounds") == v.name }).text("calendar")))
		if err != nil {
			return err
		}
		c.unit, c.origin = own.unit, own.origin+float64(c.zone-own.zone)
	}
	ends, err := c.seconds(v)
	if err != nil {
		return err
	}
	starts, shortest, longest := make([]int64, len(a.times)), int64(1<<62), int64(0)
	for i, stamp := range a.times {
		from, to := min(ends[2*i], ends[2*i+1]), max(ends[2*i], ends[2*i+1])
		if stamp < from-daySeconds || stamp > to+daySeconds {
			return fault(setStamps, "the time %s lies far outside its bounds in %q", a.text(stamp), v.name)
		}
		starts[i], shortest, longest = from, min(shortest, to-from), max(longest, to-from)
	}
	switch {
	case longest == 0:
		return nil
	case shortest != longest && shortest <= daySeconds:
		return fault(setStamps, "the bounds in %q give steps from %g to %g hours long, but a table has one step; if they are those of running totals, the times end their steps",
			v.name, float64(shortest)/3600, float64(longest)/3600)
	}
	// Bounds such as 00:00 to 23:00 or to 23:59:59 name the step's last instant.
	if len(starts) > 1 && shortest == longest {
		if gap := max(starts[1]-starts[0], starts[0]-starts[1]); gap > longest && 4*longest >= 3*gap {
			longest = gap
			shortest = gap
		}
	}
	a.times, a.step, a.bounded, a.uneven = starts, longest, true, shortest != longest
	return nil
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (c clock) text(seconds int64) string {
	at, _ := c.real(seconds)
	return time.Unix(at, 0).UTC().Format("2006-01-02 15:04")
}

// rows returns the start of the table, and the row of each time, or -1 where
// the real calendar has none. Steps of whole days become calendar dates.
func (r *reader) rows(stampsEnd bool) (start time.Time, rows []int, err error) {
	a := r.axis
	daily := a.step%daySeconds == 0
	var first int64
	placed := 0
	rows = make([]int, len(a.times))
	for i, at := range a.times {
		if stampsEnd {
			at -= a.step
		}
		if daily {
			hours := float64(at-floorDiv(at, daySeconds)*daySeconds) / 3600
			known := a.bounded || stampsEnd || r.settings.Stamps != ""
			switch {
			case hours == 0 || i > 0:
			case known:
				r.notef("Days begin %.4g hours after midnight; each has the date on which most of it falls.", hours)
			default:
				r.notef("Days are stamped %.4g hours after midnight; each has the date of its stamp.", hours)
			}
			if known {
				at += daySeconds/2 - 1
			}
			at = floorDiv(at, daySeconds) * daySeconds
		}
		at, ok := a.real(at)
		if rows[i] = -1; !ok {
			continue
		}
		if placed++; placed == 1 {
			first = at
		}
		row := (at - first) / a.step
		if row >= maxLength || row > 100_000 && row > 400*int64(len(rows)) {
			return start, nil, fault("", "%d times up to %s would spread over %d steps of %d seconds; they are not on a regular step, or one is wrong",
				len(rows), a.text(a.times[i]), row+1, a.step)
		}
		rows[i] = int(row)
	}
	if placed == 0 {
		return start, nil, fault("", "none of the file's dates is in the real calendar")
	}
	r.noteCalendar(len(rows)-placed, slices.Max(rows)+1-placed)
	if daily {
		return time.Unix(first, 0).UTC(), rows, nil
	}
	start = time.Unix(first-int64(a.zone), 0).UTC()
	if zone := r.settings.Zone; zone != nil {
		_, january := time.Date(start.Year(), 1, 1, 0, 0, 0, 0, zone).Zone()
		_, july := time.Date(start.Year(), 7, 1, 0, 0, 0, 0, zone).Zone()
		r.notef("The file's times are UTC or state their offset; they are shown on the standard time of %s.", zone)
		return start.In(time.FixedZone("", min(january, july))), rows, nil
	}
	if a.zone != 0 {
		start = start.In(time.FixedZone("", a.zone))
	}
	return start, rows, nil
}

func (r *reader) noteCalendar(dropped, empty int) {
	switch a := r.axis; {
	case a.uneven:
		r.warnf("The times are months, years, single or uneven, so the length of a step is not known and no variable is taken for weather or flow.")
	case dropped > 0:
		r.warnf("The calendar has 29 February in every year; %d steps on dates that do not exist are left out.", dropped)
	case a.yearDays == 360:
		r.warnf("The calendar has 360 days, which are spread evenly over each real year; %d steps between them are missing.", empty)
	case a.yearDays == 365 && empty > 0:
		r.warnf("The calendar has no 29 February; %d steps, those of that date among them, are missing.", empty)
	case empty > 0:
		r.warnf("The file has no time for %d steps, which are missing.", empty)
	}
}
