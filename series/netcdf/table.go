package netcdf

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/freshet-hydro/freshet/series"
)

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

// absent returns the NaN with which package series fills a step that a file does
// not have, so that Table.Summarize can tell it from a missing value.
var absent = sync.OnceValue(func() float64 {
	table, err := series.Read(strings.NewReader("date,x\n2001-01-01,1\n2001-01-03,1\n2001-01-04,1\n"), series.Settings{})
	if err != nil || table.Len() != 4 {
		return math.NaN()
	}
	return table.Columns[0].Values[1]
})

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
			r.notef("%q is read as %s.", named(f.name), f.quantity)
		}
	}
	if float64(columns)*float64(length) > maxValues {
		return nil, tooLarge(float64(columns), length)
	}
	var tables []*series.Table
	for _, member := range groups {
		table := r.table
		columnsOf := map[string][]string{}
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
					c.Values = slices.Repeat([]float64{absent()}, length)
					for i, row := range rows {
						if row >= 0 {
							c.Values[row] = t.values[i]
						}
					}
				}
				table.Columns, columnsOf[f.name] = append(table.Columns, c), append(columnsOf[f.name], c.Name)
			}
		}
		table.Notes = slices.Clone(table.Notes)
		for i, note := range r.table.Notes {
			table.Notes[i].Columns = nil
			for _, name := range note.Columns {
				table.Notes[i].Columns = append(table.Notes[i].Columns, columnsOf[name]...)
			}
		}
		if !r.ours {
			table.Screen(r.settings.Keep...)
		}
		tables = append(tables, &table)
	}
	return tables, nil
}
