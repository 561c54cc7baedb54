package grid

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// leastBankSlope is the least gradient of the land toward a stream, in m/m.
const leastBankSlope = 0.001

// descent is the way from a higher site to its neighbour.
type descent struct {
	site int
	fall float64 // the drop over the cell's area, 1/m: times a transmissivity, it gives a flow per area
}

// neighbours yields the sites that share a face with one.
func (b *basin) neighbours(i int) iter.Seq[int] {
	return func(yield func(int) bool) {
		from := cellOf(b.ground, b.sites[i].index)
		for _, move := range [4][2]int{{-1, 0}, {0, 1}, {1, 0}, {0, -1}} {
			if j := b.siteAt(raster.Cell{Row: from.Row + move[0], Col: from.Col + move[1]}); j >= 0 && !yield(j) {
				return
			}
		}
	}
}

// placeReaches tells the sites of the streams that cross them, and returns those sites' cells.
func (b *basin) placeReaches() (crossed []raster.Cell) {
	for k, r := range b.reaches {
		site := &b.sites[r.site]
		if site.stream == 0 {
			crossed = append(crossed, cellOf(b.ground, site.index))
		}
		if site.stream == 0 || r.area > b.reaches[site.reach].area {
			site.reach = k
		}
		site.stream += r.Length
		site.water += r.Length * r.Width / b.cellArea()
	}
	for k := range b.reaches { // the banks take no more land than their cell has
		r := &b.reaches[k]
		site := &b.sites[r.site]
		r.riparian = min(r.riparian, max(0, 1-site.water)*b.cellArea()/site.stream)
	}
	return crossed
}

// measureSlopes works out where perched water goes, and how steep the banks are.
func (b *basin) measureSlopes() {
	size := b.ground.CellSize
	for i := range b.sites {
		site := &b.sites[i]
		var rise float64
		for j := range b.neighbours(i) {
			if drop := b.sites[j].ground - site.ground; drop > 0 {
				site.upslope, rise = append(site.upslope, descent{j, drop / b.cellArea()}), max(rise, drop)
			} else {
				site.fall -= drop / b.cellArea()
			}
		}
		if site.stream > 0 {
			// A cell's mean ground lies a quarter of its width from the stream.
			site.bankSlope = max(4*(site.ground-b.reaches[site.reach].bank)/size, rise/size, leastBankSlope)
			site.toStream = 2 * site.stream * site.bankSlope / b.cellArea()
			site.fall += site.toStream
		}
	}
}

// findNearestReaches follows ground that drains to the streams from every site down to one.
func (b *basin) findNearestReaches(filled *raster.Map) {
	order := make([]int, len(b.sites))
	for i := range order {
		order[i] = i
	}
	level := func(i int) float64 { return filled.Values[b.sites[i].index] }
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(level(i), level(j)) })
	for _, i := range order {
		lowest := math.Inf(1)
		for j := range b.neighbours(i) {
			if b.sites[i].stream == 0 && level(j) < lowest {
				b.sites[i].reach, lowest = b.sites[j].reach, level(j)
			}
		}
	}
}
