package series

import (
	"math"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// WeatherSettings adjusts [Table.Weather]. The zero value finds each column by
// its Quantity.
type WeatherSettings struct {
	// Names of the columns to use, where the table has several candidates or
	// a header is not recognised.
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
	for _, want := range []struct {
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
	} {
		c, err := t.pick(want.quantity, want.name, "WeatherSettings."+want.field, 0)
		if err == nil && c != nil {
			named := *c
			named.Quantity = want.quantity
			*want.into, err = t.convert(named, want.unit, 0)
		}
		if err != nil {
			return nil, err
		}
	}
	if f.precip.Quantity == "" {
		return nil, t.notFound(Precip, "WeatherSettings.Precip")
	}
	return &f, nil
}

func (t *Table) checkWeather(row int, w *freshet.Weather, f *forcing) error {
	const coldest, hottest, wettest = -90, 70, 2000 // °C and mm in a day; beyond any on record
	impossible := func(temp float64) bool { return temp < coldest || temp > hottest }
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
	for _, temp := range []float64{w.Temp, w.TempMax, f.low.at(row)} {
		if impossible(temp) {
			return t.errorf("Settings.Units or Settings.Missing", "a temperature is %g °C at %s, which cannot be", temp, t.stamp(row))
		}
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
	if len(found) == 2 && preferred(found[0]) != preferred(found[1]) && sameStem(found[0], found[1]) {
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

// sameStem reports whether two names differ only in their unit.
func sameStem(a, b Column) bool {
	stemA, _ := splitUnit(a.Name)
	stemB, _ := splitUnit(b.Name)
	return fold(stemA) == fold(stemB)
}

// convert returns a copy of a column in another unit. The area, in km², is
// needed only between a depth and a discharge.
func (t *Table) convert(c Column, unit Unit, area float64) (Column, error) {
	from, to := lookupUnit(c.Unit), lookupUnit(unit)
	switch {
	case c.Unit == "":
		return c, t.columnError(c, "Settings.Units", "column %s states no unit", quote(c.Name))
	case from == nil:
		return c, t.columnError(c, "Settings.Units", "column %s has the unknown unit %s", quote(c.Name), quote(string(c.Unit)))
	case to == nil:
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
	c.Unit, c.Values = to.unit, slices.Clone(c.Values)
	if from != to {
		for i, v := range c.Values {
			if present(v) {
				c.Values[i] = to.fromBase(from.toBase(v, t.Step)*factor, t.Step)
			}
		}
	}
	return c, nil
}
