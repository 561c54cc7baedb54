package netcdf

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// A grid is the two horizontal dimensions of a variable.
type grid struct {
	y, x         dimension
	yAxis, xAxis *variable // their coordinates, or nil
	lat, lon     *variable // of every cell, on (y, x), where the axes are not in degrees; or nil
}

func isLatitude(v *variable) bool { return isDegrees(v, "lat", "latitude", "north") }

func isLongitude(v *variable) bool { return isDegrees(v, "lon", "longitude", "east") }

func isDegrees(v *variable, short, long, toward string) bool {
	name, standard := strings.ToLower(v.name), v.text("standard_name")
	direction := strings.TrimLeft(strings.TrimPrefix(strings.ToLower(v.units()), "degree"), "s_ ")
	return v.isNumeric() && !strings.HasPrefix(standard, "grid_") && name != "r"+short &&
		(standard == long || name == short || name == long || strings.HasPrefix(strings.ToLower(v.units()), "degree") && (direction == toward || direction == toward[:1]))
}

// findGrid returns a variable's grid, or nil.
func findGrid(v *variable) *grid {
	if len(v.dims) < 2 {
		return nil
	}
	g := &grid{}
	coordinate := func(dim dimension, test func(*variable) bool) *variable {
		return v.file.find(func(c *variable) bool { return c.isNumeric() && c.along(dim) && test(c) })
	}
	for _, dim := range v.dims {
		lat, lon := coordinate(dim, isLatitude), coordinate(dim, isLongitude)
		own := coordinate(dim, func(c *variable) bool { return c.name == dim.name })
		is := func(axis, degrees, names string) bool {
			return slices.Contains(strings.Fields(names), strings.ToLower(dim.name)) || own != nil && (strings.EqualFold(own.text("axis"), axis) ||
				strings.Join(words(own.text("standard_name")), " ") == "projection "+axis+" coordinate" || own.text("standard_name") == "grid_"+degrees)
		}
		switch {
		case lat != nil && lon != nil: // stations
		case lat != nil || is("y", "latitude", "y rlat lat latitude northing south_north"):
			g.y, g.yAxis = dim, cmp.Or(lat, own)
		case lon != nil || is("x", "longitude", "x rlon lon longitude easting west_east"):
			g.x, g.xAxis = dim, cmp.Or(lon, own)
		}
	}
	if g.inDegrees() {
		return g
	}
	for _, lat := range v.file.variables {
		if len(lat.dims) != 2 || lat.dims[0] == lat.dims[1] || !slices.Contains(v.dims, lat.dims[0]) || !slices.Contains(v.dims, lat.dims[1]) || !isLatitude(lat) {
			continue
		}
		if lon := v.file.find(func(c *variable) bool { return c.along(lat.dims...) && isLongitude(c) }); lon != nil {
			if g.x == lat.dims[0] || g.y == lat.dims[1] {
				g.yAxis, g.xAxis = g.xAxis, g.yAxis
			}
			g.y, g.x, g.lat, g.lon = lat.dims[0], lat.dims[1], lat, lon
			break
		}
	}
	if g.y.name == "" || g.x.name == "" {
		return nil
	}
	return g
}

func (g *grid) inDegrees() bool {
	return g.yAxis != nil && g.xAxis != nil && isLatitude(g.yAxis) && isLongitude(g.xAxis)
}

// A span is the lower and the upper edge of a cell along an axis.
type span [2]float64

// near returns the longitude, give or take whole turns, that is nearest to another.
func near(longitude, other float64) float64 { return longitude - 360*math.Round((longitude-other)/360) }

// spans returns the edges of an axis's cells: its bounds, or else midway between
// its values. It returns nil where they cannot be known.
func spans(axis *variable) ([]span, error) {
	if axis == nil {
		return nil, nil
	}
	centres, err := axis.values()
	if err != nil {
		return nil, err
	}
	round, n, seam := isLongitude(axis), len(centres), 0
	if round {
		seam = seamOf(centres)
		centres = slices.Concat(centres[seam:], centres[:seam])
	}
	for i, centre := range centres {
		if round && i > 0 {
			centres[i] = near(centre, centres[i-1])
		}
		if math.IsNaN(centre) || isLatitude(axis) && math.Abs(centre) > 90.001 || i > 0 && !((centres[i]-centres[i-1])*(centres[1]-centres[0]) > 0) {
			return nil, fault("", "coordinate %q is missing, out of range or out of order at value %d", axis.name, (i+seam)%n+1)
		}
	}
	cells := make([]span, n)
	if bounds := axis.bounds(); bounds != nil {
		edges, err := bounds.values()
		if err != nil {
			return nil, err
		}
		for i, centre := range centres {
			i = (i + seam) % n
			a, b := edges[2*i], edges[2*i+1]
			if round {
				a, b = near(a, centre), near(b, centre)
			}
			if cells[i] = (span{min(a, b), max(a, b)}); !(cells[i][0] <= centre && centre <= cells[i][1]) {
				return nil, fault("", "value %d of coordinate %q lies outside its bounds", i+1, axis.name)
			}
		}
		return cells, nil
	}
	if n == 1 {
		return nil, nil
	}
	centres = slices.Concat([]float64{2*centres[0] - centres[1]}, centres, []float64{2*centres[n-1] - centres[n-2]})
	for i := range cells {
		a, b := (centres[i]+centres[i+1])/2, (centres[i+1]+centres[i+2])/2
		if cells[i] = (span{min(a, b), max(a, b)}); round && math.Abs(centres[i+1]-centres[1]) > 360-1e-3 {
			cells[i][1] = cells[i][0] // the first meridian again
		}
	}
	return slices.Concat(cells[n-seam:], cells[:n-seam]), nil
}

// seamOf returns the index at which a region begins whose longitudes were sorted
// across the meridian where they start again: 2 for 0, 1, 358, 359. Otherwise it is 0.
func seamOf(longitudes []float64) int {
	for i := 1; i < len(longitudes); i++ {
		whole, gap := longitudes[len(longitudes)-1]-longitudes[0], longitudes[i]-longitudes[i-1]
		around := 360 - math.Abs(whole) // from the last to the first
		if gap/whole > 0 && gap/whole <= 1 && around > 1e-3 && math.Abs(gap) > 1.5*around {
			return i
		}
	}
	return 0
}

// A coverage gives each cell of a grid its weight in a basin's mean.
type coverage struct {
	window          box       // on (y, x), around the cells that count
	heights, widths []float64 // whose products are the cells' areas
	shares          []float32 // a further factor for each cell of the window, or nil
	total           float64   // the weight of the whole basin, on the grid or off it
}

func (c *coverage) weight(row, column int) float64 {
	w := c.heights[row] * c.widths[column]
	if c.shares != nil {
		w *= float64(c.shares[(row-c.window.start[0])*c.window.count[1]+column-c.window.start[1]])
	}
	return w
}

// setWindow makes room for the shares of a rectangle of cells.
func (c *coverage) setWindow(e extent) error {
	if !e.found {
		return fault(setOutline, "the basin lies outside the grid")
	}
	c.window = box{[]int{e.top, e.left}, []int{e.bottom - e.top + 1, e.right - e.left + 1}}
	if n := product(c.window.count); n > maxWindow {
		return fault(setOutline, "the rectangle around the basin has %.0f cells; the limit is %d", n, maxWindow)
	}
	c.shares = make([]float32, int(product(c.window.count)))
	return nil
}

// An extent is the rectangle around some cells.
type extent struct {
	top, bottom, left, right int
	found                    bool
}

func (e *extent) add(row, column int) {
	if !e.found {
		*e = extent{row, row, column, column, true}
	}
	*e = extent{min(e.top, row), max(e.bottom, row), min(e.left, column), max(e.right, column), true}
}

func (r *reader) coverage(g *grid) (c *coverage, err error) {
	key := [2]dimension{g.y, g.x}
	if c = r.coverages[key]; c != nil {
		return c, nil
	}
	switch basin := r.settings.Outline; {
	case basin == "":
		if c, err = g.wholeCoverage(); g.y.length*g.x.length > 1 {
			r.warnf("No basin is given, so each series is the mean over the whole grid of %d by %d cells.", g.y.length, g.x.length)
		}
	case Is(basin):
		c, err = g.maskCoverage(basin, r.table.Source)
		r.notef("Each series is the mean over the mask in %s.", basin)
	default:
		var o *outline
		if o, err = readOutline(basin); err != nil {
			return nil, err
		}
		c, err = g.outlineCoverage(o)
		r.table.Area, r.table.Latitude = o.area(), math.Round(o.latitude()*1e4)/1e4
		r.notef("Each series is the mean over the outline in %s, which has %.6g km² around latitude %.4g°.", basin, r.table.Area, r.table.Latitude)
	}
	if (g.yAxis == nil || g.xAxis == nil) && r.table.Area == 0 {
		r.warnf("The grid has no axes to give its cells' sizes, so they count equally.")
	}
	r.coverages[key] = c
	return c, err
}

// wholeCoverage weighs every cell by its area: on the Earth for a grid in
// degrees, and on the map for a projected one.
func (g *grid) wholeCoverage() (*coverage, error) {
	sizes := func(axis *variable, dim dimension) (sizes []float64, sum float64, err error) {
		cells, err := spans(axis)
		sizes = slices.Repeat([]float64{1}, dim.length)
		zones := cells != nil && (isLatitude(axis) || axis.name == "rlat" || axis.text("standard_name") == "grid_latitude")
		for i, cell := range cells {
			if sizes[i] = cell[1] - cell[0]; zones {
				sizes[i] = zoneArea(cell[1]) - zoneArea(cell[0])
			}
		}
		for _, size := range sizes {
			sum += size
		}
		return sizes, sum, err
	}
	heights, height, errY := sizes(g.yAxis, g.y)
	widths, width, errX := sizes(g.xAxis, g.x)
	return &coverage{window: box{[]int{0, 0}, []int{g.y.length, g.x.length}}, heights: heights, widths: widths, total: height * width}, cmp.Or(errY, errX)
}
