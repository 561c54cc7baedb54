package netcdf

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

// ReadFile reads the variables that vary in time, each in the file's own unit.
// A grid becomes its mean over the basin. Where there are several stations or
// members, each has a column whose name begins with it, as in "Amos pr" and
// "member 3 pr". Running totals become amounts per step.
//
// A table may have 20 million values. A grid is read in slabs, so its size
// does not count.
func ReadFile(path string, settings Settings) (*series.Table, error) {
	tables, err := read(path, settings, false)
	if err != nil {
		return nil, err
	}
	return tables[0], nil
}

// A reader holds what is known of a file so far.
type reader struct {
	file        *dataset
	settings    *Settings
	ours, ecmwf bool // who wrote it
	axis        *axis
	issued      int64 // when a forecast began, on the axis's clock
	labellings  map[dimension]*labelling
	coverages   map[[2]dimension]*coverage
	table       series.Table // without its columns
}

// named is a field's name among the arguments of a note, which then concerns its columns.
type named string

func (r *reader) notef(format string, args ...any) {
	r.addNote(false, fmt.Sprintf(format, args...), args)
}

// warnf notes a doubt, or values that were set to missing.
func (r *reader) warnf(format string, args ...any) {
	r.addNote(true, fmt.Sprintf(format, args...), args)
}

func (r *reader) addNote(warning bool, text string, args []any) {
	note := series.Note{Text: text, Warning: warning}
	for _, arg := range args {
		if name, ok := arg.(named); ok {
			note.Columns = append(note.Columns, string(name))
		}
	}
	if !slices.ContainsFunc(r.table.Notes, func(have series.Note) bool { return have.Text == text }) {
		r.table.Notes = append(r.table.Notes, note)
	}
}

func read(path string, settings Settings, byMember bool) (tables []*series.Table, err error) {
	if err := settings.validate(); err != nil {
		return nil, err
	}
	err = withLibrary(func() error {
		return withFile(path, func(d *dataset) (err error) {
			r := &reader{file: d, settings: &settings, ecmwf: d.fromECMWF(), table: series.Table{Source: path},
				labellings: map[dimension]*labelling{}, coverages: map[[2]dimension]*coverage{}}
			tables, err = r.read(byMember)
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return tables, nil
}

func (r *reader) read(byMember bool) ([]*series.Table, error) {
	version := r.file.global.text(versionAttribute)
	if r.ours = version != ""; r.ours && version != formatVersion {
		return nil, fault("", "the file is in version %.20q of Freshet's layout, and this release reads version %s", version, formatVersion)
	}
	for _, name := range r.settings.Variables {
		if r.file.named(name) == nil {
			return nil, fault(setVariables, "no variable is named %q; the file has %s", name, list(names(r.file.variables)))
		}
	}
	if unused := r.settings.onlyForText(); unused != nil {
		r.warnf("These settings are for text, and have no effect on NetCDF: %s.", strings.Join(unused, ", "))
	}
	times, err := r.findTime()
	if err != nil {
		return nil, err
	}
	if r.axis, err = r.readAxis(times); err != nil {
		return nil, err
	}
	r.findIssue()
	fields, err := r.planAll()
	if err != nil {
		return nil, err
	}
	if err := r.describeSite(fields); err != nil {
		return nil, err
	}
	for _, f := range fields {
		if err := r.fill(f); err != nil {
			return nil, err
		}
	}
	stampsEnd, err := r.settleTotals(fields)
	if err != nil {
		return nil, err
	}
	start, rows, err := r.rows(stampsEnd)
	if err != nil {
		return nil, err
	}
	r.table.Start, r.table.Step = start, time.Duration(r.axis.step)*time.Second
	for _, f := range fields {
		if r.axis.uneven {
			f.quantity = ""
		}
	}
	return r.tables(r.addRainAndSnow(fields), rows, byMember)
}

func names(variables []*variable) (names []string) {
	for _, v := range variables {
		names = append(names, v.name)
	}
	return names
}

// seriesOn returns the wanted variables that hold data along a dimension.
func (r *reader) seriesOn(dim dimension) (found []*variable) {
	describes := map[string]bool{}
	for _, v := range r.file.variables {
		for name := range strings.FieldsSeq(v.text("bounds") + " " + v.text("coordinates")) {
			describes[name] = true
		}
	}
	for _, v := range r.file.variables {
		wanted := slices.Contains(r.settings.Variables, v.name) || len(r.settings.Variables) == 0 && !describes[v.name] && !hasWord(v.name, "bnds bounds")
		if wanted && v.isNumeric() && slices.Contains(v.dims, dim) && v.name != dim.name && !isTime(v) {
			found = append(found, v)
		}
	}
	return found
}

// findIssue finds when a forecast began, which is when its totals were zero.
func (r *reader) findIssue() {
	r.issued = math.MinInt64
	v := r.file.find(func(v *variable) bool {
		return product(v.shape()) == 1 && v.text("standard_name") == "forecast_reference_time"
	})
	if v == nil {
		return
	}
	if c, err := parseClock(v.units(), v.text("calendar")); err == nil {
		if at, err := c.seconds(v); err == nil {
			r.issued = at[0] + int64(r.axis.zone-c.zone)
		}
	}
}

// planAll describes every series, and refuses too many before any is read.
func (r *reader) planAll() (fields []*field, err error) {
	variables := r.seriesOn(r.axis.dim)
	for _, name := range r.settings.Variables {
		if !slices.Contains(names(variables), name) {
			return nil, fault(setVariables, "%q is not a series of numbers along %q", name, r.axis.dim.name)
		}
	}
	if len(variables) == 0 {
		return nil, fault("Settings.TimeColumn", "no variable runs along %q", r.axis.dim.name)
	}
	unused := maps.Clone(r.settings.Units)
	var columns, scanned float64
	for _, v := range variables {
		f, err := r.plan(v)
		if err != nil {
			return nil, err
		}
		var given series.Unit
		for _, name := range slices.Sorted(maps.Keys(r.settings.Units)) {
			if strings.HasSuffix(strings.ToLower(" "+name), strings.ToLower(" "+f.name)) { // with or without its site
				given = r.settings.Units[name]
				delete(unused, name)
			}
		}
		f.meaning = r.meaningOf(v, given)
		if flags := v.text("ancillary_variables"); flags != "" && f.quantity != "" {
			r.notef("%q has flags or errors in %.80q, which are not applied.", named(f.name), flags)
		}
		fields, columns, scanned = append(fields, f), columns+float64(len(f.traces)), scanned+product(f.box.count)
		if columns > maxSeries || columns*float64(r.axis.dim.length) > maxValues {
			return nil, tooLarge(columns, r.axis.dim.length)
		}
	}
	switch {
	case len(unused) > 0:
		return nil, fault("Settings.Units", "no variable is named %s; the series are %s", list(slices.Sorted(maps.Keys(unused))), list(names(variables)))
	case scanned > maxScanned:
		return nil, fault(setOutline+" or "+setVariables, "the grids have %.3g values; the limit is %.3g", scanned, float64(maxScanned))
	case r.settings.Member != "" && labelsOf(fields, func(p place) string { return p.member }) == nil:
		return nil, fault(setMember, "the file has no members, so none is %q", r.settings.Member)
	case r.settings.Outline != "" && len(r.coverages) == 0:
		r.warnf("The file has no grid, so the basin's outline or mask is not used.")
	}
	return fields, nil
}

// labelsOf returns the sites or the members, in the file's order.
func labelsOf(fields []*field, label func(place) string) (labels []string) {
	seen := map[string]bool{"": true}
	for _, f := range fields {
		for _, t := range f.traces {
			if l := label(t.place); !seen[l] {
				labels, seen[l] = append(labels, l), true
			}
		}
	}
	return labels
}
