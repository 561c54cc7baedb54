package overland

import (
	"iter"
	"math"
	"slices"
)

// mesh is the terrain with its cells numbered after their higher neighbours, so
// that one pass in order follows the water. It is never written once it is made.
type mesh struct {
	cols         int
	cellSize     float64 // m
	flatDrop     float64 // the fall between two cells below which flow is linear in it, m
	mostDetained float64 // the largest detention, m
	sites        []site
	number       []int32 // of the site at each place in a map, or −1
	outlets      []int32
}

// site is what never changes in a cell.
type site struct {
	ground, detention float64 // m

	// Flows are rates of change of depth, in m/s. Across a face with a fall F, the
	// flow is smoothness × depth^(5/3) × √F.
	smoothness float64
	outlet     float64 // √F of the fall beyond an outlet, or 0

	neighbours   [4]int32 // in order of their numbers
	above, count uint8    // how many of them come before this cell, and how many there are
	at           int32    // place in a map
}

// flatSlope bounds the conductance of still water, which Manning's law makes infinite.
const flatSlope = 1e-6

func newMesh(t *Terrain) *mesh {
	m := &mesh{cols: t.Cols, cellSize: t.CellSize, flatDrop: flatSlope * t.CellSize, number: make([]int32, len(t.Ground))}
	for at := range m.number {
		m.number[at] = -1
	}
	order := t.downhill()
	for i, at := range order {
		m.number[at] = int32(i)
	}
	m.sites = make([]site, len(order))
	for i, at := range order {
		s := &m.sites[i]
		*s = site{ground: t.Ground[at], detention: t.detention(int(at)), smoothness: t.Manning[at] / (t.CellSize * math.Sqrt(t.CellSize)), at: at}
		m.mostDetained = max(m.mostDetained, s.detention)
		for other := range t.neighbours(at) {
			s.neighbours[s.count] = m.number[other]
			if int(s.neighbours[s.count]) < i {
				s.above++
			}
			s.count++
		}
		slices.Sort(s.neighbours[:s.count])
	}
	for _, o := range t.Outlets {
		i := m.number[o.Row*t.Cols+o.Col]
		if m.sites[i].outlet == 0 {
			m.outlets = append(m.outlets, i)
		}
		m.sites[i].outlet += math.Sqrt(o.Slope * t.CellSize)
	}
	return m
}

func (m *mesh) cellArea() float64 { return m.cellSize * m.cellSize }

// neighbours yields the places with ground that share a face with the given one.
func (t *Terrain) neighbours(at int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, move := range [4][2]int{{-1, 0}, {0, -1}, {0, 1}, {1, 0}} {
			row, col := int(at)/t.Cols+move[0], int(at)%t.Cols+move[1]
			if row < 0 || row >= t.Rows || col < 0 || col >= t.Cols || math.IsNaN(t.Ground[row*t.Cols+col]) {
				continue
			}
			if !yield(int32(row*t.Cols + col)) {
				return
			}
		}
	}
}

// downhill lists the places with ground, each after its higher neighbours. It stays
// within one tile of the map for as long as it can: a plain sort by height would
// scatter neighbours through memory, and double the cost of a large grid.
func (t *Terrain) downhill() (order []int32) {
	const side = 16 // of a tile, in cells
	across := (t.Cols + side - 1) / side
	ready := make([][]int32, across*((t.Rows+side-1)/side)) // for each tile
	var tiles []int                                         // those with places ready
	release := func(at int32) {
		tile := int(at)/t.Cols/side*across + int(at)%t.Cols/side
		if len(ready[tile]) == 0 {
			tiles = append(tiles, tile)
		}
		ready[tile] = append(ready[tile], at)
	}
	higher := func(a, b int32) bool { return t.Ground[a] > t.Ground[b] || t.Ground[a] == t.Ground[b] && a < b }

	waiting := make([]uint8, len(t.Ground)) // higher neighbours not yet listed
	for at := range int32(len(t.Ground)) {
		for other := range t.neighbours(at) {
			if higher(other, at) {
				waiting[at]++
			}
		}
		if waiting[at] == 0 && !math.IsNaN(t.Ground[at]) {
			release(at)
		}
	}
	for ; len(tiles) > 0; tiles = tiles[1:] {
		for queue := &ready[tiles[0]]; len(*queue) > 0; *queue = (*queue)[1:] {
			at := (*queue)[0]
			order = append(order, at)
			for other := range t.neighbours(at) {
				if higher(at, other) {
					if waiting[other]--; waiting[other] == 0 {
						release(other)
					}
				}
			}
		}
	}
	return order
}
