package netcdf

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/internal/atomicfile"
	"github.com/freshet-hydro/freshet/series"
)

// The attributes that CF has no place for.
const (
	versionAttribute  = "freshet_layout"
	formatVersion     = "1"
	quantityAttribute = "freshet_quantity"
)

// WriteFile writes a table, or several with the same times and columns as the
// members of an ensemble, creating missing folders. Times start their steps and
// have bounds, sites become a dimension, and values read back exactly. If it
// fails, a file already at the path is left as it was.
func WriteFile(path string, members ...*series.Table) error {
	if err := checkMembers(members); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		folder, err := os.MkdirTemp("", "freshet-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(folder)
		draft := filepath.Join(folder, "table.nc") // the library writes only to a path
		if err := withLibrary(func() error { return write(draft, members) }); err != nil {
			return err
		}
		f, err := os.Open(draft)
		if err != nil {
			return err
		}
		defer f.Close()
		_, err = io.Copy(w, f)
		return err
	})
}

func checkMembers(members []*series.Table) error {
	if len(members) == 0 || slices.Contains(members, nil) || members[0].Len() == 0 {
		return errors.New("there are no values to write")
	}
	first := members[0]
	if first.Step <= 0 || first.Step%time.Second != 0 || first.Start.Nanosecond() != 0 || first.Start.Year() < 1 || first.Time(first.Len()).Year() > 9999 {
		return fmt.Errorf("the table starts at %v with a step of %v; times must be whole seconds in the years 1 to 9999, and the step above 0", first.Start, first.Step)
	}
	for i, t := range members {
		if !t.Start.Equal(first.Start) || t.Step != first.Step || !slices.EqualFunc(t.Columns, first.Columns, func(a, b series.Column) bool {
			return a.Name == b.Name && a.Unit == b.Unit && a.Site == b.Site
		}) {
			return fmt.Errorf("member %d differs from the first in its times or its columns", i+1)
		}
		for _, c := range t.Columns {
			if len(c.Values) != first.Len() {
				return fmt.Errorf("column %q has %d values, but %q has %d", c.Name, len(c.Values), first.Columns[0].Name, first.Len())
			}
			if row := slices.IndexFunc(c.Values, func(v float64) bool { return math.IsInf(v, 0) }); row >= 0 {
				return fmt.Errorf("column %q is infinite at %v", c.Name, t.Time(row))
			}
		}
	}
	return nil
}

// A writer defines a file, and keeps its values until that is done.
type writer struct {
	id     int32
	status int32 // the first failure
	taken  map[string]bool
	puts   []func() int32
}

func (w *writer) check(status int32) { w.status = cmp.Or(w.status, status) }

func (w *writer) dimension(name string, length int) (id int32) {
	w.check(nc.defDim(w.id, name, length, &id))
	return id
}

// attributes takes names and texts in turn, and leaves out empty texts.
func (w *writer) attributes(v int32, pairs ...string) {
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			w.check(nc.putAttText(w.id, v, pair[0], len(pair[1]), pair[1]))
		}
	}
}

func (w *writer) numbers(name string, dims []int32, values func() []float64, attributes ...string) (id int32) {
	w.check(nc.defVar(w.id, name, ncDouble, int32(len(dims)), dims, &id))
	w.attributes(id, attributes...)
	w.puts = append(w.puts, func() int32 { return nc.putVarDouble(w.id, id, values()) })
	return id
}

func sequence(n int, value func(i int) float64) func() []float64 {
	return func() []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = value(i)
		}
		return values
	}
}

func write(path string, members []*series.Table) error {
	w := &writer{taken: map[string]bool{}}
	for name := range strings.FieldsSeq("time time_bnds bnds realization station station_name name_strlen lat basin_area") {
		w.taken[name] = true
	}
	if w.check(nc.create(path, nc64BitOffset, &w.id)); w.status == 0 {
		w.define(members)
		w.check(nc.enddef(w.id))
		for _, put := range w.puts {
			if w.status == 0 {
				w.check(put())
			}
		}
		w.check(nc.close(w.id))
	}
	if w.status != 0 {
		return errors.New(nc.strerror(w.status))
	}
	return nil
}

func (w *writer) define(members []*series.Table) {
	t := members[0]
	var notes []string
	for _, note := range t.Notes {
		notes = append(notes, note.String())
	}
	w.attributes(ncGlobal, "Conventions", "CF-1.8", "source", "Freshet", "comment", strings.Join(notes, "\n"), versionAttribute, formatVersion)
	timeDim := w.defineTime(t)
	var outer []int32
	if len(members) > 1 {
		outer = []int32{w.dimension("realization", len(members))}
		w.numbers("realization", outer, sequence(len(members), func(i int) float64 { return float64(i + 1) }), "standard_name", "realization", "units", "1")
	}
	if t.Latitude != 0 {
		w.numbers("lat", nil, sequence(1, func(int) float64 { return t.Latitude }), "standard_name", "latitude", "units", "degrees_north")
	}
	if t.Area != 0 {
		w.numbers("basin_area", nil, sequence(1, func(int) float64 { return t.Area }), "long_name", "area of the basin", "units", "km2")
	}
	sites, groups := groupColumns(t.Columns)
	var siteDim int32
	if len(sites) > 0 {
		siteDim = w.defineSites(sites)
	}
	for _, g := range groups {
		dims, places, coordinates := slices.Clone(outer), []string{""}, ""
		if g.Site != "" {
			dims, places, coordinates = append(dims, siteDim), sites, "station_name"
		}
		standard, method := describe(g.Column)
		id := w.numbers(w.freeName(g.Name), append(dims, timeDim), func() (values []float64) {
			for _, member := range members {
				for _, site := range places {
					if i, ok := g.columns[site]; ok {
						values = append(values, member.Columns[i].Values...)
					} else {
						values = append(values, slices.Repeat([]float64{math.NaN()}, t.Len())...)
					}
				}
			}
			return values
		}, "long_name", g.Name, "standard_name", standard, "units", cmp.Or(udunits[usualUnit(g.Unit)], string(usualUnit(g.Unit))),
			"cell_methods", method, "coordinates", coordinates, quantityAttribute, string(g.Quantity))
		w.check(nc.putAttDouble(w.id, id, "_FillValue", ncDouble, 1, []float64{math.NaN()}))
	}
}

func (w *writer) defineTime(t *series.Table) (dim int32) {
	unit, length := "seconds", time.Second
	if t.Step%(24*time.Hour) == 0 {
		unit, length = "days", 24*time.Hour
	} else if t.Step%time.Hour == 0 {
		unit, length = "hours", time.Hour
	}
	start := t.Start
	if _, offset := start.Zone(); offset%60 != 0 {
		start = start.UTC()
	}
	step, origin := float64(t.Step/length), strings.TrimSuffix(start.Format("2006-01-02 15:04:05 -07:00"), " +00:00")
	dim = w.dimension("time", t.Len())
	w.numbers("time", []int32{dim}, sequence(t.Len(), func(i int) float64 { return float64(i) * step }),
		"standard_name", "time", "axis", "T", "units", unit+" since "+origin, "calendar", "proleptic_gregorian", "bounds", "time_bnds")
	w.numbers("time_bnds", []int32{dim, w.dimension("bnds", 2)}, sequence(2*t.Len(), func(i int) float64 { return float64(i/2+i%2) * step }))
	return dim
}

func (w *writer) defineSites(sites []string) (dim int32) {
	width := len(slices.MaxFunc(sites, func(a, b string) int { return len(a) - len(b) }))
	text := make([]byte, width*len(sites))
	for i, site := range sites {
		copy(text[i*width:], site)
	}
	var id int32
	dim = w.dimension("station", len(sites))
	w.check(nc.defVar(w.id, "station_name", ncChar, 2, []int32{dim, w.dimension("name_strlen", width)}, &id))
	w.attributes(id, "long_name", "station", "cf_role", "timeseries_id", "_Encoding", "utf-8")
	w.puts = append(w.puts, func() int32 { return nc.putVarText(w.id, id, text) })
	return dim
}

// A group is the columns that make one variable, by their site.
type group struct {
	series.Column // the first, without the site in its name
	columns       map[string]int
}

func groupColumns(columns []series.Column) (sites []string, groups []group) {
	for i, c := range columns {
		if c.Site != "" {
			if c.Name = strings.TrimPrefix(c.Name, c.Site+" "); !slices.Contains(sites, c.Site) {
				sites = append(sites, c.Site)
			}
		}
		at := slices.IndexFunc(groups, func(g group) bool {
			_, full := g.columns[c.Site]
			return !full && g.Name == c.Name && g.Unit == c.Unit && g.Quantity == c.Quantity && (g.Site == "") == (c.Site == "")
		})
		if at < 0 {
			at, groups = len(groups), append(groups, group{c, map[string]int{}})
		}
		groups[at].columns[c.Site] = i
	}
	return sites, groups
}

var notInName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// freeName makes a name that CF allows and the file does not have yet.
func (w *writer) freeName(name string) string {
	stem := strings.Trim(notInName.ReplaceAllString(name, "_"), "_")
	if stem = stem[:min(len(stem), 200)]; stem == "" || stem[0] <= '9' {
		stem = "v" + stem
	}
	name = stem
	for n := 2; w.taken[name]; n++ {
		name = fmt.Sprint(stem, "_", n)
	}
	w.taken[name] = true
	return name
}

// udunits holds the units that CF spells in another way.
var udunits = map[series.Unit]string{series.Celsius: "degC", series.Fahrenheit: "degF", series.Inch: "inch",
	series.CMS: "m3 s-1", series.CFS: "ft3 s-1", "mm/day": "mm day-1", "mm/h": "mm h-1", "mm/s": "mm s-1", "0.1 °C": "0.1 degC"}

// describe returns a column's standard name and cell method, where CF has one that fits its unit.
func describe(c series.Column) (standard, method string) {
	depth, rate := converts(c.Unit, series.MM), converts(c.Unit, "mm/day")
	switch {
	case c.Quantity == series.Precip && depth:
		return "lwe_thickness_of_precipitation_amount", "time: sum"
	case c.Quantity == series.Precip && rate:
		return "lwe_precipitation_rate", "time: mean"
	case c.Quantity == series.Temp:
		return "air_temperature", "time: mean"
	case c.Quantity == series.TempMin:
		return "air_temperature", "time: minimum"
	case c.Quantity == series.TempMax:
		return "air_temperature", "time: maximum"
	case c.Quantity == series.Flow && converts(c.Unit, series.CMS):
		return "water_volume_transport_in_river_channel", "time: mean"
	case c.Quantity != "" && depth:
		return "", "time: sum"
	}
	return "", ""
}
