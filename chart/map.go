package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// Map draws a raster, north up, with a colour bar or a key to its categories.
// Cells with no data are left blank. A raster finer than the picture is sampled.
type Map struct {
	Title  string      // optional
	Raster *raster.Map // the cells
	Label  string      // what they hold, with its unit, such as "Recharge (mm/yr)"

	// Categories, unless nil, marks the values as codes, at most 24 different
	// ones, and names them. A code that it lacks is shown by its number.
	Categories map[int]string

	// Diverging centres the colours on zero, for a change or a difference:
	// orange below and blue above. Otherwise larger values are darker.
	Diverging bool

	// Log spreads the colours over a logarithmic scale. Values of 0 or less
	// take the lowest colour.
	Log bool
}

func (m Map) figure() (*figure, error) {
	r := m.Raster
	if r == nil {
		return nil, errors.New("there is no Raster")
	}
	if err := cmp.Or(r.Validate(), checkValues("Raster.Values", r.Values, len(r.Values), "")); err != nil {
		return nil, err
	}
	x, y, err := mapAxes(r)
	if err != nil {
		return nil, err
	}
	c := &cells{cols: r.Cols, rows: r.Rows, values: r.Values, label: m.Label}
	switch {
	case m.Log && m.Diverging || m.Categories != nil && (m.Log || m.Diverging):
		err = errors.New("only one of Categories, Diverging and Log can be set")
	case m.Categories != nil:
		err = c.colourByCode(m.Categories)
	default:
		err = c.colourByValue(m.Log, m.Diverging)
	}
	// The default picture takes the shape of the map, plus room for its axes and key.
	const longSide, beside, around = 480, 220, 90
	pixels := longSide / float64(max(r.Rows, r.Cols))
	return &figure{
		kind: "Map", title: m.Title, x: x, main: &panel{y: y}, cells: c, equal: true,
		width:  max(math.Round(pixels*float64(r.Cols))+beside, 360),
		height: max(math.Round(pixels*float64(r.Rows))+around, 260),
	}, err
}

func mapAxes(r *raster.Map) (x, y *axis, err error) {
	width, height := float64(r.Cols)*r.CellSize, float64(r.Rows)*r.CellSize
	if reach := max(math.Abs(r.West), math.Abs(r.South), width, height); reach > huge || r.CellSize < max(1e-12*reach, tiny) {
		return nil, nil, fmt.Errorf("cells of %g cannot be placed at %g, %g", r.CellSize, r.West, r.South)
	}
	east, north, unit, per := "Easting", "Northing", cmp.Or(string(r.Unit), "m"), 1.0
	switch {
	case r.Unit == raster.Degrees:
		east, north, unit = "Longitude", "Latitude", "°"
	case r.Unit == raster.Metres && max(width, height) >= 3000:
		unit, per = "km", 1000
	}
	x = &axis{label: withUnit(east, unit), lo: r.West / per, hi: (r.West + width) / per}
	y = &axis{label: withUnit(north, unit), lo: r.South / per, hi: (r.South + height) / per}
	return x, y, nil
}
