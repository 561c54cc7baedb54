package netcdf

import (
	"cmp"
	"math"
	"slices"
)

// outlineCoverage weighs each cell by the km² of it that lie inside an outline.
func (g *grid) outlineCoverage(o *outline) (*coverage, error) {
	c := &coverage{heights: slices.Repeat([]float64{1}, g.y.length), widths: slices.Repeat([]float64{1}, g.x.length), total: o.area()}
	cells := g.curvedCells
	if g.inDegrees() {
		cells = g.straightCells
	} else if g.lat == nil {
		return nil, fault(setOutline, "the grid is projected and gives no latitude and longitude for its cells, so an outline cannot be placed on it; give a mask")
	}
	cell, err := cells(o, c)
	if err != nil {
		return nil, err
	}
	// Halving the window cuts the outline down as it goes, so that a cell meets few of its points.
	covered := 0.0
	var share func(o *outline, top, left, height, width int)
	share = func(o *outline, top, left, height, width int) {
		if height*width == 1 {
			if r := cell(top, left); r != nil {
				if area := o.clip(r).area(); area > 1e-7*r.area() {
					c.shares[(top-c.window.start[0])*c.window.count[1]+left-c.window.start[1]], covered = float32(area), covered+area
				}
			}
			return
		}
		x, y := span{math.Inf(1), math.Inf(-1)}, span{90, -90}
		for i := range height * width {
			for _, p := range cell(top+i/width, left+i%width) {
				x, y = span{min(x[0], p.x), max(x[1], p.x)}, span{min(y[0], p.y), max(y[1], p.y)}
			}
		}
		if x[0] > x[1] {
			return
		}
		switch o = o.clip(rectangle(x, y)); {
		case len(o.rings) == 0:
		case height > width:
			share(o, top, left, height/2, width)
			share(o, top+height/2, left, height-height/2, width)
		default:
			share(o, top, left, height, width/2)
			share(o, top, left+width/2, height, width-width/2)
		}
	}
	share(o, c.window.start[0], c.window.start[1], c.window.count[0], c.window.count[1])
	if covered < leastCover*c.total {
		return nil, fault(setOutline, "the grid covers only %.1f%% of the basin; it needs %.0f%%", 100*covered/c.total, 100*leastCover)
	}
	return c, nil
}

// A cellShape returns a cell's corners, or nil for a cell that cannot count. They last until the next call.
type cellShape func(row, column int) ring

func (o *outline) offGrid() error {
	return fault(setOutline, "the basin, from %.4g to %.4g° east and %.4g to %.4g° north, lies outside the grid", o.low.x, o.high.x, o.low.y, o.high.y)
}

// straightCells sets the window on a grid whose axes are latitude and longitude.
func (g *grid) straightCells(o *outline, c *coverage) (cellShape, error) {
	rows, errY := spans(g.yAxis)
	columns, errX := spans(g.xAxis)
	if err := cmp.Or(errY, errX); err != nil {
		return nil, err
	}
	if rows == nil || columns == nil {
		return nil, fault(setOutline, "the grid is one cell wide and has no bounds, so an outline cannot be placed on it")
	}
	for i, x := range columns {
		turns := near(x[0], (o.low.x+o.high.x)/2) - x[0]
		columns[i] = span{x[0] + turns, x[1] + turns}
	}
	inRows := func(y span) bool { return y[1] > o.low.y && y[0] < o.high.y }
	inColumns := func(x span) bool { return x[1] > o.low.x && x[0] < o.high.x && x[1] > x[0] }
	top, left := slices.IndexFunc(rows, inRows), slices.IndexFunc(columns, inColumns)
	if top < 0 || left < 0 {
		return nil, o.offGrid()
	}
	var e extent
	for row, y := range rows {
		if inRows(y) {
			e.add(row, left)
		}
	}
	for column, x := range columns {
		if inColumns(x) {
			e.add(top, column)
		}
	}
	corners := make(ring, 4)
	return func(row, column int) ring {
		if !inColumns(columns[column]) {
			return nil
		}
		copy(corners, rectangle(columns[column], rows[row]))
		return corners
	}, c.setWindow(e)
}

// curvedCells sets the window on a grid that gives the latitude and longitude of
// every cell. A corner is the mean of the four centres around it.
func (g *grid) curvedCells(o *outline, c *coverage) (cellShape, error) {
	if g.y.length < 2 || g.x.length < 2 || product(g.lat.shape()) > maxScanned/100 {
		return nil, fault(setOutline, "an outline cannot be placed on a grid of %d by %d cells; give a mask", g.y.length, g.x.length)
	}
	middle := point{(o.low.x + o.high.x) / 2, (o.low.y + o.high.y) / 2}
	var e extent
	nearest, nearestRow, nearestColumn := math.Inf(1), 0, 0
	whole := g.lat.whole()
	err := whole.split(grow([]int{1, 1}, whole, slabValues), func(b box) error {
		centres, err := g.centres(b, middle.x)
		for i, p := range centres {
			row, column := b.start[0]+i/b.count[1], b.start[1]+i%b.count[1]
			if p.x >= o.low.x && p.x <= o.high.x && p.y >= o.low.y && p.y <= o.high.y {
				e.add(row, column)
			}
			if d := math.Hypot((p.x-middle.x)*math.Cos(middle.y*math.Pi/180), p.y-middle.y); d < nearest {
				nearest, nearestRow, nearestColumn = d, row, column
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	// A narrow basin can cross cells without holding a centre. The window widens
	// until its border is the grid's, or lies clear of the basin.
	e.add(nearestRow, nearestColumn)
	for margin := 1; ; margin *= 2 {
		e.add(max(e.top-margin, 0), max(e.left-margin, 0))
		e.add(min(e.bottom+margin, g.y.length-1), min(e.right+margin, g.x.length-1))
		if err := c.setWindow(e); err != nil {
			return nil, err
		}
		centres, err := g.centres(c.window, middle.x)
		if err != nil {
			return nil, err
		}
		cell, touches := cornersBetween(centres, c.window), false
		for i := range centres {
			row, column := e.top+i/c.window.count[1], e.left+i%c.window.count[1]
			if row == e.top && row > 0 || row == e.bottom && row < g.y.length-1 || column == e.left && column > 0 || column == e.right && column < g.x.length-1 {
				r := cell(row, column)
				touches = touches || r != nil && o.clip(r).area() > 1e-7*r.area()
			}
		}
		if !touches {
			return cell, nil
		}
	}
}

func (g *grid) centres(b box, longitude float64) ([]point, error) {
	lats, errY := g.lat.valuesIn(b)
	lons, errX := g.lon.valuesIn(b)
	if err := cmp.Or(errY, errX); err != nil {
		return nil, err
	}
	centres := make([]point, len(lats))
	for i := range centres {
		centres[i] = point{near(lons[i], longitude), lats[i]}
	}
	return centres, nil
}

func cornersBetween(centres []point, window box) cellShape {
	height, width := window.count[0], window.count[1]
	var centre func(row, column int) point
	beyond := func(edge, inner point) point { return point{2*edge.x - inner.x, 2*edge.y - inner.y} }
	centre = func(row, column int) point {
		switch {
		case row < 0:
			return beyond(centre(0, column), centre(1, column))
		case row == height:
			return beyond(centre(height-1, column), centre(height-2, column))
		case column < 0:
			return beyond(centre(row, 0), centre(row, 1))
		case column == width:
			return beyond(centre(row, width-1), centre(row, width-2))
		}
		return centres[row*width+column]
	}
	r := make(ring, 4)
	return func(row, column int) ring {
		for i, to := range [4][2]int{{0, 0}, {0, 1}, {1, 1}, {1, 0}} {
			y, x := row-window.start[0]+to[0], column-window.start[1]+to[1]
			a, b, c, d := centre(y-1, x-1), centre(y-1, x), centre(y, x-1), centre(y, x)
			r[i] = point{(a.x + b.x + c.x + d.x) / 4, (a.y + b.y + c.y + d.y) / 4}
			if !(max(a.x, b.x, c.x, d.x)-min(a.x, b.x, c.x, d.x) < 90) || math.IsNaN(r[i].y) { // missing, or across the far meridian
				return nil
			}
		}
		if (r[2].x-r[0].x)*(r[3].y-r[1].y) < (r[2].y-r[0].y)*(r[3].x-r[1].x) {
			slices.Reverse(r)
		}
		return r
	}
}
