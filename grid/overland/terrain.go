package overland

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Terrain describes the ground. Each slice has Rows × Cols values.
type Terrain struct {
	Rows, Cols int       // size, in cells
	CellSize   float64   // side of a cell, m
	Ground     []float64 // level, m; NaN marks a cell that takes no part
	Manning    []float64 // Manning's M, the reciprocal of n, m^(1/3)/s
	Detention  []float64 // depth that must gather before any flows, m; nil means none
	Outlets    []Outlet  // where water leaves; with none, it all stays
}

// An Outlet is a cell that drains at normal depth across one cell's width.
type Outlet struct {
	Row, Col int     // from 0, at the north-west corner
	Slope    float64 // of the bed beyond the cell, m/m
}

func (t *Terrain) validate() error {
	if t.Rows < 1 || t.Cols < 1 || t.Rows > math.MaxInt32/t.Cols {
		return fmt.Errorf("the size Rows × Cols is %d × %d, but must be from 1 to %d cells", t.Rows, t.Cols, math.MaxInt32)
	}
	err := cmp.Or(check.Positive("CellSize", t.CellSize), t.checkLength("Ground", t.Ground), t.checkLength("Manning", t.Manning))
	if t.Detention != nil {
		err = cmp.Or(err, t.checkLength("Detention", t.Detention))
	}
	if err != nil {
		return err
	}
	for at, ground := range t.Ground {
		if math.IsNaN(ground) {
			continue
		}
		if err := cmp.Or(check.Finite("Ground", ground), check.Positive("Manning", t.Manning[at]), check.NonNegative("Detention", t.detention(at))); err != nil {
			return fmt.Errorf("%s: %w", place(at, t.Cols), err)
		}
	}
	for k, o := range t.Outlets {
		if o.Row < 0 || o.Row >= t.Rows || o.Col < 0 || o.Col >= t.Cols || math.IsNaN(t.Ground[o.Row*t.Cols+o.Col]) {
			return fmt.Errorf("outlet %d is at row %d, column %d, where there is no ground", k, o.Row, o.Col)
		}
		if err := check.Positive("Slope", o.Slope); err != nil {
			return fmt.Errorf("outlet %d: %w", k, err)
		}
	}
	return nil
}

func (t *Terrain) checkLength(field string, values []float64) error {
	if len(values) != t.Rows*t.Cols {
		return fmt.Errorf("%s has %d values, but must have %d × %d", field, len(values), t.Rows, t.Cols)
	}
	return nil
}

func (t *Terrain) detention(at int) float64 {
	if t.Detention == nil {
		return 0
	}
	return t.Detention[at]
}

func place(at, cols int) string { return fmt.Sprintf("row %d, column %d", at/cols, at%cols) }

// mesh is the terrain with its cells numbered from the highest to the lowest, so
// that one pass in order follows the water. It is never written once it is made.
type mesh struct {
	cols     int
	cellSize float64 // m
	flatDrop float64 // the fall between two cells below which flow is linear in it, m
	sites    []site
	number   []int32 // of the site at each place in a map, or −1
	outlets  []int32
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
	var order []int32
	for at, ground := range t.Ground {
		m.number[at] = -1
		if !math.IsNaN(ground) {
			order = append(order, int32(at))
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(t.Ground[b], t.Ground[a]), cmp.Compare(a, b)) })
	for i, at := range order {
		m.number[at] = int32(i)
	}
	m.sites = make([]site, len(order))
	for i, at := range order {
		s := &m.sites[i]
		*s = site{ground: t.Ground[at], detention: t.detention(int(at)), smoothness: t.Manning[at] / (t.CellSize * math.Sqrt(t.CellSize)), at: at}
		for _, move := range [4][2]int{{-1, 0}, {0, -1}, {0, 1}, {1, 0}} {
			row, col := int(at)/t.Cols+move[0], int(at)%t.Cols+move[1]
			if row < 0 || row >= t.Rows || col < 0 || col >= t.Cols || m.number[row*t.Cols+col] < 0 {
				continue
			}
			s.neighbours[s.count] = m.number[row*t.Cols+col]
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
