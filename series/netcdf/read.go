package netcdf

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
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

// An Ensemble holds a table for each member.
type Ensemble []*series.Table

// ReadEnsemble reads as [ReadFile] does, but gives each member a table of its
// own, in the file's order. A variable that has no members is in every table,
// and a file that has none is an ensemble of one.
func ReadEnsemble(path string, settings Settings) (Ensemble, error) {
	return read(path, settings, true)
}

// Weather returns each member's forcing, as [series.Table.Weather] does. It
// leaves out a first row for which no member has precipitation: the step before
// a forecast's running total begins.
func (e Ensemble) Weather(settings series.WeatherSettings) ([][]freshet.Weather, error) {
	tables, skip := make([]*series.Table, len(e)), true
	for i, table := range e {
		var err error
		if tables[i], err = table.WeatherColumns(settings); err != nil {
			return nil, err
		}
		skip = skip && table.Len() > 1 && slices.ContainsFunc(tables[i].Columns, func(c series.Column) bool {
			return c.Quantity == series.Precip && math.IsNaN(c.Values[0])
		})
	}
	members := make([][]freshet.Weather, len(e))
	for i, table := range tables {
		if skip {
			table = table.Between(table.Time(1), time.Time{})
		}
		var err error
		if members[i], err = table.Weather(series.WeatherSettings{AssumeTemp: settings.AssumeTemp}); err != nil {
			return nil, fmt.Errorf("member %d of %d: %w", i+1, len(e), err)
		}
	}
	return members, nil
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

func (r *reader) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.table.Notes, note) {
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
			r.notef("%q has flags or errors in %.80q, which are not applied.", f.name, flags)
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
		return nil, fault(setBasin+" or "+setVariables, "the grids have %.3g values; the limit is %.3g", scanned, float64(maxScanned))
	case r.settings.Member != "" && labelsOf(fields, func(p place) string { return p.member }) == nil:
		return nil, fault(setMember, "the file has no members, so none is %q", r.settings.Member)
	case r.settings.Basin != "" && len(r.coverages) == 0:
		r.notef("The file has no grid, so the basin's outline or mask is not used.")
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

// describeSite takes the name, latitude and area of the only site.
func (r *reader) describeSite(fields []*field) error {
	sites := labelsOf(fields, func(p place) string { return p.site })
	id := r.file.find(func(v *variable) bool {
		return v.text("cf_role") == "timeseries_id" && (v.along() || len(v.dims) > 0 && v.along(v.dims[0]) && v.dims[0].length == 1) && (v.kind != ncChar || len(v.dims) > 0)
	})
	if sites == nil && id != nil {
		var err error
		if sites, err = id.labels(); err != nil {
			return err
		}
		for _, f := range fields {
			for i := range f.traces {
				f.traces[i].site = sites[0]
			}
		}
	}
	if r.settings.Site != "" && !slices.Contains(sites, r.settings.Site) {
		return fault("Settings.Site", "the file has no site %q", r.settings.Site)
	}
	if len(sites) > 1 && !r.ours {
		return nil
	}
	at := func(test func(*variable) bool) (*variable, float64) {
		for _, v := range r.file.variables {
			index := 0
			if len(v.dims) > 1 || !v.isNumeric() || !test(v) {
				continue
			}
			if product(v.shape()) != 1 {
				l := r.labellings[v.dims[0]]
				if l == nil || l.role != siteRole || len(sites) != 1 {
					continue
				}
				index = slices.Index(l.labels, sites[0])
			}
			if values, err := v.values(); err == nil && index >= 0 {
				return v, values[index]
			}
		}
		return nil, math.NaN()
	}
	if _, latitude := at(isLatitude); math.Abs(latitude) <= 90 {
		r.table.Latitude = cmp.Or(r.table.Latitude, latitude)
	}
	if v, area := at(func(v *variable) bool {
		return slices.Contains([]string{"area", "basin_area", "drainage_area", "catchment_area"}, strings.ToLower(v.name))
	}); area > 0 && len(r.coverages) == 0 {
		var err error
		if r.table.Area, err = series.Convert(area, series.Unit(v.units()), series.KM2); err != nil {
			r.notef("%q is %.6g in no known unit, so it is not taken for the basin's area.", v.name, area)
		}
	}
	return nil
}

// tables puts the series on their rows, in one table or in one for each member.
func (r *reader) tables(fields []*field, rows []int, byMember bool) ([]*series.Table, error) {
	sites, members := labelsOf(fields, func(p place) string { return p.site }), labelsOf(fields, func(p place) string { return p.member })
	groups := []string{""}
	if byMember && members != nil {
		groups = members
	} else if len(members) > 1 {
		r.notef("The file is an ensemble of %d members, each with its own columns; a model takes one member.", len(members))
	}
	length, columns := slices.Max(rows)+1, 0
	for _, f := range fields {
		if columns += len(f.traces); f.traces[0].member == "" {
			columns += len(f.traces) * (len(groups) - 1)
		}
		if f.quantity != "" && !r.ours {
			r.notef("%q is read as %s.", f.name, f.quantity)
		}
	}
	if float64(columns)*float64(length) > maxValues {
		return nil, tooLarge(float64(columns), length)
	}
	var tables []*series.Table
	for _, member := range groups {
		table := r.table
		table.Notes = slices.Clone(table.Notes)
		for _, f := range fields {
			for _, t := range f.traces {
				if member != "" && t.member != "" && t.member != member {
					continue
				}
				c := series.Column{Name: strings.TrimSpace(t.level + " " + f.name), Unit: f.unit, Quantity: f.quantity, Site: t.site, Values: t.values}
				if member == "" && t.member != "" && len(members) > 1 {
					c.Name = "member " + t.member + " " + c.Name
				}
				if t.site != "" && len(sites) > 1 {
					c.Name = t.site + " " + c.Name
				}
				if length != len(rows) || slices.Contains(rows, -1) || member != t.member && member != "" {
					c.Values = slices.Repeat([]float64{math.NaN()}, length)
					for i, row := range rows {
						if row >= 0 {
							c.Values[row] = t.values[i]
						}
					}
				}
				table.Columns = append(table.Columns, c)
			}
		}
		tables = append(tables, &table)
	}
	return tables, nil
}
