package netcdf

import (
	"cmp"
	"math"
	"os"
	"slices"
	"sort"
)

// maskCoverage weighs cells by their area and their share in a mask. The mask's
// cells are found by their coordinates, so it may be a part of the grid, or run
// the other way.
func (g *grid) maskCoverage(path, gridPath string) (*coverage, error) {
	c, err := g.wholeCoverage()
	if err != nil {
		return nil, err
	}
	apply := func(d *dataset) error { return g.applyMask(c, d) }
	a, errA := os.Stat(path)
	b, errB := os.Stat(gridPath)
	if file := cmp.Or(g.yAxis, g.lat); errA == nil && errB == nil && os.SameFile(a, b) && file != nil {
		return c, apply(file.file) // the library does not cope with a file that is open twice
	}
	return c, withFile(path, apply)
}

func findMask(d *dataset) (*variable, error) {
	var all, called []*variable
	for _, v := range d.variables {
		if !v.isNumeric() || isLatitude(v) || isLongitude(v) {
			continue
		}
		if g := findGrid(v); g != nil && product(v.shape()) == float64(g.y.length)*float64(g.x.length) {
			if all = append(all, v); hasWord(v.name, "mask") {
				called = append(called, v)
			}
		}
	}
	switch {
	case len(called) == 1:
		return called[0], nil
	case len(all) == 1:
		return all[0], nil
	case len(all) == 0:
		return nil, fault(setOutline, "no variable is a single map that could be a mask")
	}
	return nil, fault(setOutline, "the mask could be any of %s; name one of them \"mask\"", list(names(all)))
}

func (g *grid) applyMask(c *coverage, d *dataset) error {
	mask, err := findMask(d)
	if err != nil {
		return err
	}
	if product(mask.shape()) > maxScanned {
		return fault(setOutline, "the mask has %.3g cells; the limit is %.3g", product(mask.shape()), float64(maxScanned))
	}
	own := findGrid(mask)
	if own.y.name == g.x.name || own.x.name == g.y.name {
		own.y, own.x, own.yAxis, own.xAxis = own.x, own.y, own.xAxis, own.yAxis
	}
	rows, errY := matchAxis(own.yAxis, g.yAxis, own.y, g.y)
	columns, errX := matchAxis(own.xAxis, g.xAxis, own.x, g.x)
	if err := cmp.Or(errY, errX); err != nil {
		return err
	}
	y, x := slices.Index(mask.dims, own.y), slices.Index(mask.dims, own.x)
	eachCell := func(visit func(row, column int, share float64)) error {
		var bad error
		at := make([]int, len(mask.dims))
		err := mask.eachRun(mask.whole(), func(index []int, shares []float64) {
			copy(at, index)
			for _, share := range shares {
				switch row, column := rows[at[y]], columns[at[x]]; {
				case bad != nil || share == 0 || math.IsNaN(share):
				case share < 0 || share > 1+1e-6:
					bad = fault(setOutline, "the mask %q has the value %g; a cell's share must be from 0 to 1", mask.name, share)
				case row < 0 || column < 0:
					bad = fault(setOutline, "the mask %q marks cells that the grid does not have; it must be on the same cells", mask.name)
				default:
					visit(row, column, share)
				}
				at[len(at)-1]++
			}
		})
		return cmp.Or(err, bad)
	}
	var e extent
	if err := eachCell(func(row, column int, _ float64) { e.add(row, column) }); err != nil {
		return err
	}
	if !e.found {
		return fault(setOutline, "the mask %q marks no cell", mask.name)
	}
	if err := c.setWindow(e); err != nil {
		return err
	}
	c.total = 0
	return eachCell(func(row, column int, share float64) {
		c.shares[(row-e.top)*c.window.count[1]+column-e.left] = float32(share)
		c.total += c.weight(row, column)
	})
}

// matchAxis returns the grid's index for each of a mask's, or -1 where it has none.
func matchAxis(mask, axis *variable, maskDim, dim dimension) ([]int, error) {
	indexes := make([]int, maskDim.length)
	if mask == nil || axis == nil {
		if axis != nil || maskDim != dim {
			return nil, fault(setOutline, "the mask's %q cannot be matched to the grid's %q without coordinates in both", maskDim.name, dim.name)
		}
		for i := range indexes {
			indexes[i] = i
		}
		return indexes, nil
	}
	wanted, errMask := mask.values()
	have, errGrid := axis.values()
	if err := cmp.Or(errMask, errGrid); err != nil {
		return nil, err
	}
	round := isLongitude(axis)
	apart := func(a, b float64) float64 {
		if round {
			a = near(a, b)
		}
		return math.Abs(a - b)
	}
	spacing := 0.001
	if len(have) > 1 {
		spacing = apart(have[0], have[1])
	}
	order := make([]int, len(have))
	for i := range have {
		if order[i] = i; round {
			have[i] = near(have[i], 0)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(have[a], have[b]) })
	previous := -1
	for i, value := range wanted {
		if round {
			value = near(value, 0)
		}
		above := sort.Search(len(order), func(k int) bool { return have[order[k]] >= value })
		indexes[i] = -1
		for _, k := range []int{above, above + len(order) - 1} {
			if index := order[k%len(order)]; apart(have[index], value) <= spacing/20 {
				indexes[i] = index
			}
		}
		if jump := max(indexes[i]-previous, previous-indexes[i]); previous >= 0 && indexes[i] >= 0 && jump != 1 && !(round && apart(have[previous], have[indexes[i]]) < 1.5*spacing) {
			return nil, fault(setOutline, "the mask's cells along %q are not the size of the grid's", mask.name)
		}
		previous = indexes[i]
	}
	return indexes, nil
}
