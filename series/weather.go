package series

import (
	"math"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet"
)

// WeatherSettings adjusts [Table.Weather]. The zero value finds each column by
// its Quantity.
type WeatherSettings struct {
	// Names of the columns to use, where the table has several candidates or
	// a header is not recognised. A running total of precipitation, such as
	// "cum_rain_mm", gives its rise in each step.
	Precip, Temp, TempMin, TempMax, PET string

	// AssumeTemp is the temperature in °C of every step of a record that has
	// no temperature, such as new(10.0). Without it such a record is an error.
	AssumeTemp *float64
}

// Weather returns the forcing for each row, in mm over the step and °C.
//
// Temp is the mean temperature or, where that is missing, the midpoint of the
// minimum and the maximum. TempMax is the maximum or, failing that, Temp. PET
// is 0 if the table has none; package evaporation can supply it. Any other
// missing value is an error that names its time; [Table.Fill] fills gaps.
func (t *Table) Weather(settings WeatherSettings) ([]freshet.Weather, error) {
	f, err := t.forcing(settings)
	if err != nil {
		return nil, err
	}
	if f.temp.Values == nil && (f.low.Values == nil || f.high.Values == nil) && settings.AssumeTemp == nil {
		return nil, t.errorf("WeatherSettings.Temp or WeatherSettings.AssumeTemp",
			"there is neither a mean temperature nor a minimum and a maximum among %s", quoteAll(columnNames(t.Columns)))
	}
	weather := make([]freshet.Weather, t.Len())
	for i := range weather {
		w := freshet.Weather{Time: t.Time(i), Step: t.Step, Precip: f.precip.Values[i], Temp: f.temp.at(i), TempMax: f.high.at(i)}
		if f.pet.Values != nil {
			w.PET = f.pet.Values[i]
		}
		if !present(w.Temp) {
			w.Temp = (f.low.at(i) + f.high.at(i)) / 2
		}
		if f.temp.Values == nil && (f.low.Values == nil || f.high.Values == nil) {
			w.Temp = *settings.AssumeTemp
		}
		if !present(w.TempMax) {
			w.TempMax = w.Temp
		}
		if err := t.checkWeather(i, &w, f); err != nil {
			return nil, err
		}
		weather[i] = w
	}
	return weather, nil
}

// WeatherColumns returns only the columns that [Table.Weather] would use, in mm and °C
// and with their Quantity set, gaps and all. It is the table to resample, trim
// and fill, after which Weather needs no names.
func (t *Table) WeatherColumns(settings WeatherSettings) (*Table, error) {
	f, err := t.forcing(settings)
	if err != nil {
		return nil, err
	}
	out := *t
	out.Notes = slices.Clone(t.Notes)
	out.Columns = slices.DeleteFunc([]Column{f.precip, f.temp, f.low, f.high, f.pet}, func(c Column) bool { return c.Quantity == "" })
	return &out, nil
}

// forcing holds the columns of weather in mm and °C. One that the table lacks
// has no values.
type forcing struct{ precip, temp, low, high, pet Column }

func (c *Column) at(row int) float64 {
	if c.Values == nil {
		return math.NaN()
	}
	return c.Values[row]
}

func (t *Table) forcing(settings WeatherSettings) (*forcing, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	var f forcing
	wanted := []struct {
		into        *Column
		quantity    Quantity
		name, field string
		unit        Unit
	}{
		{&f.precip, Precip, settings.Precip, "Precip", MM},
		{&f.temp, Temp, settings.Temp, "Temp", Celsius},
		{&f.low, TempMin, settings.TempMin, "TempMin", Celsius},
		{&f.high, TempMax, settings.TempMax, "TempMax", Celsius},
		{&f.pet, PET, settings.PET, "PET", MM},
	}
	var picked []Column
	for _, want := range wanted {
		c, err := t.pick(want.quantity, want.name, "WeatherSettings."+want.field, 0)
		if err != nil {
			return nil, err
		}
		if c != nil && want.quantity == Precip && want.name != "" {
			c = t.byStep(c)
		}
		if c != nil {
			*want.into = *c
			want.into.Quantity, picked = want.quantity, append(picked, *c)
		}
	}
	err := t.checkUnits(picked...)
	for _, want := range wanted {
		if err == nil && want.into.Quantity != "" {
			*want.into, err = t.convert(*want.into, want.unit, 0)
		}
	}
	if err != nil {
		return nil, err
	}
	if f.precip.Quantity == "" {
		return nil, t.notFound(Precip, "WeatherSettings.Precip")
	}
	return &f, nil
}

func (t *Table) checkWeather(row int, w *freshet.Weather, f *forcing) error {
	impossible := func(temp float64) bool { return temp < coldest || temp > hottest }
	for _, c := range []*Column{&f.temp, &f.high, &f.low} {
		if temp := c.at(row); impossible(temp) {
			hint := ""
			if temp > 0 && temp < 140 {
				hint = "; it may be in °F"
			} else if temp > 180 && temp < 340 {
				hint = "; it may be in K"
			}
			return t.errorf("Settings.Units or Settings.Missing", "a temperature is %.6g °C at %s in column %s, which cannot be%s", temp, t.stamp(row), quote(c.Name), hint)
		}
	}
	missing := func(q Quantity) error {
		return t.errorf("Table.Fill", "%s is missing at %s", q, t.stamp(row))
	}
	switch {
	case !present(w.Precip):
		return missing(Precip)
	case !present(w.Temp):
		return missing(Temp)
	case !present(w.PET):
		return missing(PET)
	case w.Precip < 0 || w.Precip > wettest*max(1, t.Step.Hours()/24):
		return t.errorf("Settings.Missing", "%s is %g mm at %s, which cannot be", quote(f.precip.Name), w.Precip, t.stamp(row))
	}
	if impossible(w.Temp) {
		return t.errorf("WeatherSettings.AssumeTemp", "a temperature is %.6g °C at %s, which cannot be", w.Temp, t.stamp(row))
	}
	return nil
}

// FlowSettings adjusts [Table.Flow].
type FlowSettings struct {
	Column string  // the column's name; by default, the one whose Quantity is Flow
	Area   float64 // km², to go between a depth and a discharge; 0 takes the table's
}

// Flow returns the observed flow for each row, with NaN where it is missing.
// The unit is a depth over the step, such as MM, or a discharge, such as CMS.
// If the table has flow of both kinds, the one that needs no area is used.
func (t *Table) Flow(unit Unit, settings FlowSettings) ([]float64, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	c, err := t.pick(Flow, settings.Column, "FlowSettings.Column", unit.kind())
	if err != nil {
		return nil, err
	}
	if c == nil {
		return nil, t.notFound(Flow, "FlowSettings.Column")
	}
	if err := t.checkUnits(*c); err != nil {
		return nil, err
	}
	area := settings.Area
	if area == 0 {
		area = t.Area
	}
	flow, err := t.convert(*c, unit, area)
	if err != nil {
		return nil, err
	}
	return flow.Values, nil
}

func (t *Table) notFound(q Quantity, setting string) error {
	var first Column
	if len(t.Columns) > 0 {
		first = t.Columns[0]
	}
	return t.columnError(first, setting, "no column with values is recognised as %s among %s", q, quoteAll(columnNames(t.Columns)))
}

// pick returns the named column, or else the only one that has values of the
// quantity, or else nil. Columns in the preferred kind of unit come first.
func (t *Table) pick(q Quantity, name, setting string, prefer unitKind) (*Column, error) {
	if name != "" {
		i, err := t.index(name)
		if err != nil {
			return nil, err
		}
		return &t.Columns[i], nil
	}
	var found []Column
	for _, c := range t.Columns {
		if c.Quantity == q && slices.ContainsFunc(c.Values, present) {
			found = append(found, c)
		}
	}
	preferred := func(c Column) bool { return prefer != 0 && c.Unit.kind() == prefer }
	if len(found) == 2 && preferred(found[0]) != preferred(found[1]) && bareStem(found[0].Name) == bareStem(found[1].Name) {
		found = slices.DeleteFunc(found, func(c Column) bool { return !preferred(c) })
	}
	switch len(found) {
	case 0:
		return nil, nil
	case 1:
		return &found[0], nil
	}
	if found[0].Site != found[len(found)-1].Site {
		setting += " or Settings.Site"
	}
	return nil, t.columnError(found[0], setting, "%s could be any of the columns %s", q, quoteAll(columnNames(found)))
}

// checkUnits refuses columns whose unit is not known. It names them all, and
// the flow too, which will be wanted next.
func (t *Table) checkUnits(columns ...Column) error {
	columns = slices.DeleteFunc(columns, func(c Column) bool { return c.Unit.kind() != 0 })
	if len(columns) == 0 {
		return nil
	}
	flow, _ := t.pick(Flow, "", "", 0)
	if flow != nil && flow.Unit.kind() == 0 && !slices.Contains(columnNames(columns), flow.Name) {
		columns = append(columns, *flow)
	}
	var faults []string
	for _, c := range columns {
		fault := "states no unit"
		if c.Unit != "" {
			fault = "has the unknown unit " + quote(string(c.Unit))
		}
		faults = append(faults, "column "+quote(strings.TrimPrefix(c.Name, incrementOf))+" "+fault)
	}
	return t.columnError(columns[0], "Settings.Units", "%s", strings.Join(faults, ", and "))
}

// convert returns a copy of a column, whose unit is known, in another unit.
// The area, in km², is needed only between a depth and a discharge.
func (t *Table) convert(c Column, unit Unit, area float64) (Column, error) {
	from, to := lookupUnit(c.Unit), lookupUnit(unit)
	if to == nil {
		return c, t.errorf("", "%s is not a known unit", quote(string(unit)))
	}
	factor, isFlow := 1.0, c.Quantity == Flow || c.Quantity == ""
	switch {
	case from.kind == to.kind:
	case isFlow && from.kind == depthKind && to.kind == dischargeKind:
		factor = DepthToFlow(1, area, t.Step)
	case isFlow && from.kind == dischargeKind && to.kind == depthKind:
		factor = FlowToDepth(1, area, t.Step)
	default:
		return c, t.columnError(c, "Settings.Units", "column %s is in %s, which cannot be converted to %s", quote(c.Name), c.Unit, unit)
	}
	if !(factor > 0) || math.IsInf(factor, 0) {
		return c, t.errorf("FlowSettings.Area", "column %s is in %s; converting it to %s needs the basin's area, above 0 km²",
			quote(c.Name), c.Unit, unit)
	}
	c.Unit, c.Values, c.Flags = to.unit, slices.Clone(c.Values), slices.Clone(c.Flags)
	if from != to {
		for i, v := range c.Values {
			if present(v) {
				c.Values[i] = to.fromBase(from.toBase(v, t.Step)*factor, t.Step)
			}
		}
	}
	return c, nil
}
