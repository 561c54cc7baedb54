package netcdf

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A field is one variable's series.
type field struct {
	meaning
	variable *variable
	name     string
	box      box       // the part that is read
	y, x     int       // which of its dimensions are a grid's, or -1
	cover    *coverage // of that grid
	strides  []int     // from an index in each dimension to a trace; 0 for time and the grid
	traces   []trace
}

// A place tells the series of a variable apart.
type place struct{ site, member, level string }

// A trace is one series, with a value for each of the file's times.
type trace struct {
	place
	values  []float64
	partial []bool // for a grid's mean, where some cells had no value
}

func (f *field) each(visit func(value *float64)) {
	for _, t := range f.traces {
		for i := range t.values {
			if !math.IsNaN(t.values[i]) {
				visit(&t.values[i])
			}
		}
	}
}

type role int

const (
	levelRole role = iota // anything else, such as a depth in the soil
	siteRole
	memberRole
)

// A labelling is what a dimension stands for, and the name of each place on it.
type labelling struct {
	role   role
	labels []string
}

func (r *reader) labelling(dim dimension) (*labelling, error) {
	if l := r.labellings[dim]; l != nil {
		return l, nil
	}
	find := func(test func(*variable) bool) *variable {
		return r.file.find(func(v *variable) bool { return v.along(dim) && test(v) })
	}
	l := &labelling{}
	own := find(func(v *variable) bool { return v.name == dim.name })
	id := find(func(v *variable) bool { return v.text("cf_role") == "timeseries_id" })
	realization := find(func(v *variable) bool { return v.text("standard_name") == "realization" })
	switch {
	case realization != nil || hasWord(dim.name, "member members realization realisation number ens ensemble"):
		l.role, own = memberRole, cmp.Or(realization, own)
	case id != nil || find(isLatitude) != nil || own != nil && !own.isNumeric() ||
		hasWord(dim.name, "station stations nstations site sites basin basins nbasins gauge gauges catchment location locations id hru point points"):
		l.role = siteRole
		own = cmp.Or(id, own, find(func(v *variable) bool { return hasWord(v.name, "id ids") }), find(func(v *variable) bool { return !v.isNumeric() }))
	}
	if own != nil {
		var err error
		if l.labels, err = own.labels(); err != nil {
			return nil, err
		}
	}
	sorted := slices.Sorted(slices.Values(l.labels))
	if own == nil || sorted[0] == "" || len(slices.Compact(sorted)) < dim.length {
		if own != nil {
			r.notef("The labels in %q are blank or repeated, so its places are numbered from 1.", own.name)
		}
		l.labels = make([]string, dim.length)
		for i := range l.labels {
			l.labels[i] = strconv.Itoa(i + 1)
		}
	}
	r.labellings[dim] = l
	return l, nil
}

// plan finds which part of a variable to read, and the series that it holds.
func (r *reader) plan(v *variable) (*field, error) {
	f := &field{variable: v, name: v.name, box: v.whole(), strides: make([]int, len(v.dims)), y: -1, x: -1, traces: []trace{{}}}
	if r.ours {
		f.name = cmp.Or(v.text("long_name"), v.name)
	}
	if product(f.box.count) == 0 {
		return nil, fault(setVariables, "variable %q is empty", v.name)
	}
	for d, dim := range v.dims {
		if slices.Contains(v.dims[:d], dim) {
			return nil, fault(setVariables, "variable %q runs along %q twice", v.name, dim.name)
		}
	}
	if g := findGrid(v); g != nil {
		var err error
		if f.cover, err = r.coverage(g); err != nil {
			return nil, err
		}
		f.y, f.x = slices.Index(v.dims, g.y), slices.Index(v.dims, g.x)
		w := f.cover.window
		f.box.start[f.y], f.box.count[f.y], f.box.start[f.x], f.box.count[f.x] = w.start[0], w.count[0], w.start[1], w.count[1]
	}
	taken := map[role]bool{}
	for d, dim := range slices.Backward(v.dims) {
		if dim == r.axis.dim || d == f.y || d == f.x {
			continue
		}
		l, err := r.labelling(dim)
		if err != nil {
			return nil, err
		}
		role, labels := l.role, l.labels
		if taken[role] {
			role = levelRole
		}
		taken[role] = true
		if want := [...]string{siteRole: r.settings.Site, memberRole: r.settings.Member}[role]; want != "" {
			i := slices.Index(labels, want)
			if i < 0 {
				return nil, fault([...]string{siteRole: "Settings.Site", memberRole: setMember}[role], "%q is not in %q, which has %s", want, dim.name, list(labels))
			}
			f.box.start[d], f.box.count[d], labels = i, 1, labels[i:i+1]
		}
		if len(labels) > maxSeries/len(f.traces) {
			return nil, tooLarge(float64(len(labels))*float64(len(f.traces)), r.axis.dim.length)
		}
		f.strides[d] = len(f.traces)
		var traces []trace
		for _, label := range labels {
			for _, t := range f.traces {
				switch {
				case role == siteRole:
					t.site = label
				case role == memberRole:
					t.member = label
				case dim.length > 1:
					t.level = strings.TrimSpace(dim.name + "=" + label + " " + t.level)
				}
				traces = append(traces, t)
			}
		}
		f.traces = traces
	}
	return f, nil
}

func tooLarge(columns float64, rows int) error {
	return fault("Settings.Site or "+setVariables+" or "+setMember, "%.0f series of %d steps are beyond the limits of %d series and %d million values",
		columns, rows, maxSeries, maxValues/1_000_000)
}

// leastCover is the share of a basin that must have values for a mean to be given.
const leastCover = 0.9

// fill reads a field's values. A grid's cells are added up as they come.
func (r *reader) fill(f *field) error {
	steps, timeDim, last := r.axis.dim.length, slices.Index(f.variable.dims, r.axis.dim), len(f.strides)-1
	sums := make([]float64, len(f.traces)*steps)
	var weights []float64
	if f.cover != nil {
		weights = make([]float64, len(sums))
	}
	strides := make([]int, len(f.strides))
	for d := range strides {
		strides[d] = f.strides[d] * steps
	}
	strides[timeDim] = 1
	screened, example := 0, 0.0
	err := f.variable.eachRun(f.box, func(index []int, values []float64) {
		if n, value := f.screen(values); n > 0 {
			screened, example = screened+n, value
		}
		at := 0
		for d, i := range index {
			at += (i - f.box.start[d]) * strides[d]
		}
		for k, value := range values {
			to := at + k*strides[last]
			if f.cover == nil {
				sums[to] = value
				continue
			}
			row, column := index[f.y], index[f.x]
			if f.x == last {
				column += k
			} else if f.y == last {
				row += k
			}
			if w := f.cover.weight(row, column); w > 0 && !math.IsNaN(value) {
				sums[to] += w * value
				weights[to] += w
			}
		}
	})
	if err != nil {
		return err
	}
	if screened > 0 {
		r.warnf("%q has %d values such as %.6g that mark a gap or cannot be; they are missing.", named(f.name), screened, example)
	}
	var partial []bool
	if f.cover != nil {
		if partial, err = r.average(f, sums, weights); err != nil {
			return err
		}
	}
	for i := range sums {
		sums[i] *= f.times
	}
	for i := range f.traces {
		t := &f.traces[i]
		if t.values = sums[i*steps : (i+1)*steps : (i+1)*steps]; partial != nil {
			t.partial = partial[i*steps : (i+1)*steps]
		}
		if r.axis.reversed {
			slices.Reverse(t.values)
			slices.Reverse(t.partial)
		}
	}
	return nil
}

// average turns weighted sums into means, and returns which of them lack cells that other steps have.
func (r *reader) average(f *field, sums, weights []float64) (partial []bool, err error) {
	best := slices.Max(weights)
	needed := leastCover * best
	if r.settings.Outline != "" {
		needed = leastCover * f.cover.total
		if best < needed && f.quantity != "" {
			return nil, fault(setOutline, "%q has values for only %.1f%% of the basin; it needs %.0f%%", f.name, 100*best/f.cover.total, 100*leastCover)
		}
	}
	if best < 0.999*f.cover.total {
		r.warnf("%q has values for %.1f%% of the area, and is their mean.", named(f.name), 100*best/f.cover.total)
	}
	partial = make([]bool, len(sums))
	thin, void := 0, 0
	for i, weight := range weights {
		sums[i] /= weight
		switch partial[i] = weight < best*(1-1e-9); {
		case weight < needed:
			sums[i], void = math.NaN(), void+1
		case partial[i]:
			thin++
		}
	}
	if thin+void > 0 {
		r.warnf("%q lacks cells at some steps: %d with under %.0f%% of the area are missing, and %d are means of the rest.", named(f.name), void, 100*leastCover, thin)
	}
	return partial, nil
}
