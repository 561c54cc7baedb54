package grid

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/channel"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// leastStreamSlope is the gradient given to a stream across flats and filled pits, in m/m.
const leastStreamSlope = 5e-4

// reach is a stretch of stream within one cell. It ends at the cell's edge or at a confluence.
type reach struct {
	channel.Reach
	site int
	bank float64 // mean level of the terrain along it, m
	area float64 // that drains through its end, km²

	riparian float64 // width of the banks that draw on it, m
}

// course is the finest terrain within a basin, with the way that its water takes.
type course struct {
	*raster.Drainage
	site   []int // that holds each of its cells
	outlet int   // into its values
}

// newCourse drains the terrain to its lowest point in the outlet's cell.
func newCourse(w *Watershed, b *basin) (*course, error) {
	terrain := cmp.Or(w.Streams.Terrain, w.Ground)
	if err := terrain.ValidateTerrain(); err != nil {
		return nil, err
	}
	if terrain.CellSize > 1.001*w.Ground.CellSize {
		return nil, fmt.Errorf("its cells of %g m are coarser than the %g m of Ground", terrain.CellSize, w.Ground.CellSize)
	}
	c := &course{site: make([]int, len(terrain.Values)), outlet: -1}
	inside, covered := terrain.Apply(func(level float64) float64 { return level }), make([]bool, len(b.sites))
	var above float64 // the sum of its heights over Ground, m
	for index, level := range terrain.Values {
		if math.IsNaN(level) {
			continue
		}
		cell, err := w.Ground.Locate(terrain.Centre(cellOf(terrain, index)))
		if c.site[index] = b.siteAt(cell); err != nil || c.site[index] < 0 {
			inside.Values[index] = math.NaN()
			continue
		}
		covered[c.site[index]], above = true, above+level-w.Ground.At(cell)
		if cell == w.Outlet && (c.outlet < 0 || level < terrain.Values[c.outlet]) {
			c.outlet = index
		}
	}
	if i := slices.Index(covered, false); i >= 0 {
		return nil, fmt.Errorf("it has no data in the cell of Ground at %v", cellOf(w.Ground, b.sites[i].index))
	}
	const otherDatum = 5 // m
	if above /= float64(inside.Count()); math.Abs(above) > otherDatum {
		return nil, fmt.Errorf("it lies %.3g m above Ground on average; the two must show the same land", above)
	}
	var err error
	c.Drainage, err = raster.NewDrainage(inside, raster.DrainageSettings{Outlets: []raster.Cell{cellOf(inside, c.outlet)}})
	if err != nil {
		return nil, err
	}
	// A few cells are cut off where the outline of coarse cells pinches; a seam of no data cuts off a whole side.
	if share := c.Area.Values[c.outlet] * 1e6 / (float64(inside.Count()) * inside.CellSize * inside.CellSize); !(share > 0.9) {
		return nil, fmt.Errorf("only %.0f%% of it drains to the outlet; fill the cells with no data that cut off the rest", 100*share)
	}
	return c, nil
}

// below returns the neighbour of steepest descent among all eight, and the distance to it in m.
func (c *course) below(index int) (next int, distance float64) {
	m, from := c.Filled, cellOf(c.Filled, index)
	next, distance = -1, m.CellSize
	steepest := 0.0
	for _, move := range [8][2]int{{-1, 0}, {0, 1}, {1, 0}, {0, -1}, {-1, 1}, {1, 1}, {1, -1}, {-1, -1}} {
		to, length := raster.Cell{Row: from.Row + move[0], Col: from.Col + move[1]}, math.Hypot(float64(move[0]), float64(move[1]))
		if slope := (m.Values[index] - m.At(to)) / length; slope > steepest && index != c.outlet {
			next, distance, steepest = to.Row*m.Cols+to.Col, length*m.CellSize, slope
		}
	}
	return next, distance
}

// traceReaches divides the streams into reaches, each before the one that it flows into.
func traceReaches(w *Watershed, b *basin) ([]reach, error) {
	c, err := newCourse(w, b)
	if err != nil {
		return nil, check.All("Terrain", err)
	}
	level, area := c.Filled.Values, c.Area.Values
	const largestSource = 100 // km²; a basin smaller than its source has just the reach at its outlet
	if w.Streams.SourceArea > max(area[c.outlet], largestSource) {
		return nil, fmt.Errorf("SourceArea is %g km², and the whole basin has %.4g; it must be in km²", w.Streams.SourceArea, area[c.outlet])
	}
	sourceArea := min(w.Streams.SourceArea, area[c.outlet])
	var cells []int
	feeders := map[int]int{}
	for index := range area {
		if area[index] >= sourceArea {
			next, _ := c.below(index)
			cells, feeders[next] = append(cells, index), feeders[next]+1
		}
	}
	slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(area[a], area[b]) })

	var reaches []reach
	type end struct{ reach, into int }
	var ends []end
	starting := map[int]int{-1: -1} // the reach that starts at a cell
	taken := map[int]bool{}
	for _, index := range cells {
		if taken[index] {
			continue
		}
		r, fall := reach{site: c.site[index]}, 0.0
		starting[index] = len(reaches)
		for more := true; more; {
			next, distance := c.below(index)
			taken[index], r.area, r.Length, r.bank = true, area[index], r.Length+distance, r.bank+distance*level[index]
			if next >= 0 {
				fall += level[index] - level[next]
			}
			index, more = next, next >= 0 && feeders[next] == 1 && c.site[next] == r.site
		}
		r.bank, r.Slope = r.bank/r.Length, max(fall/r.Length, leastStreamSlope)
		ends, reaches = append(ends, end{len(reaches), index}), append(reaches, r)
	}
	given, last := w.Streams.withDefaults(sourceArea, area[c.outlet]), len(reaches)-1
	for _, e := range ends {
		r := &reaches[e.reach]
		r.Next, r.Manning, r.Width, r.riparian = starting[e.into], given.Manning, given.Width, given.Riparian
		if sourceArea < area[c.outlet] {
			r.Width *= math.Pow(given.SourceWidth/given.Width, math.Log(r.area/area[c.outlet])/math.Log(sourceArea/area[c.outlet]))
		}
		if r.Next == last { // the terrain ends at the outlet, so the slope down to it runs on
			reaches[last].Slope = r.Slope
		}
	}
	reaches[last].Slope = cmp.Or(w.OutletSlope, reaches[last].Slope)
	return reaches, nil
}
