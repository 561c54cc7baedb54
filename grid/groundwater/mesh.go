package groundwater

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/internal/check"
)

// cell holds the properties of one active cell.
type cell struct {
	bottom, thickness float64 // m
	k, cover          float64 // m/d
	yield, elastic    float64 // m³ per metre of head, below and above the top
}

// film is the saturated thickness, in m, given to a dry cell so that means of
// transmissivity and their derivatives stay defined.
const film = 1e-12

// transmissivity returns T, in m²/d, and dT/dh for a head that stands depth above the bottom.
func (c *cell) transmissivity(depth float64) (t, slope float64) {
	if depth < c.thickness {
		return c.k * depth, c.k
	}
	return c.k*c.thickness + c.cover*(depth-c.thickness), c.cover
}

// water returns the volume held at a head, in m³, and its derivative.
func (c *cell) water(head float64) (volume, capacity float64) {
	depth := head - c.bottom
	if depth <= c.thickness {
		return c.yield * depth, c.yield
	}
	return c.yield*c.thickness + c.elastic*(depth-c.thickness), c.elastic
}

// contact joins a cell to the one below: the resistance between them, in d/m²,
// is fixed + perMetre × the saturated thickness of the upper one.
type contact struct{ fixed, perMetre float64 }

// stratum holds what the cells of a layer have in common.
type stratum struct {
	confined   bool
	anisotropy float64
}

// mesh is a checked Layout, reduced to its active cells. These are the nodes,
// numbered in the order of the cells. A mesh never changes.
type mesh struct {
	rows, cols int
	size, area float64 // of a cell, m and m²
	perLayer   int     // nodes
	strata     []stratum
	cells      []cell    // by node
	contacts   []contact // by node, without the last layer
	cellOf     []int32   // by node
	nodeOf     []int32   // by cell; −1 if inactive
	sloping    bool      // some unconfined layer has a bottom that is not level

	// Neighbours by node. One that is missing has the number len(cells).
	joinsEast    []bool // the next node lies to the east
	north, south []int32
	runs         []run
}

func newMesh(l Layout) (*mesh, error) {
	if err := l.validate(); err != nil {
		return nil, err
	}
	m := &mesh{rows: l.Rows, cols: l.Cols, size: l.CellSize, area: l.CellSize * l.CellSize}
	m.number(l)
	if m.perLayer == 0 {
		return nil, errors.New("no cell is active")
	}
	m.join()
	m.cells = make([]cell, len(m.cellOf))
	m.runs = findRuns(m)
	m.contacts = make([]contact, len(m.cells)-m.perLayer)
	for k, layer := range l.Layers {
		m.strata = append(m.strata, stratum{layer.Confined, cmp.Or(layer.Anisotropy, 1)})
		for i := k * m.perLayer; i < (k+1)*m.perLayer; i++ {
			if err := m.describe(l, k, i); err != nil {
				return nil, fmt.Errorf("%s: %w", m.place(i), err)
			}
			m.sloping = m.sloping || !layer.Confined && m.cells[i].bottom != m.cells[k*m.perLayer].bottom
		}
	}
	return m, nil
}

// number gives each active cell its node.
func (m *mesh) number(l Layout) {
	n := l.Rows * l.Cols
	m.nodeOf = make([]int32, n*len(l.Layers))
	m.cellOf = make([]int32, 0, len(m.nodeOf))
	for c := range m.nodeOf {
		m.nodeOf[c] = -1
		if l.Active == nil || l.Active[c%n] {
			m.nodeOf[c] = int32(len(m.cellOf))
			m.cellOf = append(m.cellOf, int32(c))
		}
	}
	m.perLayer = len(m.cellOf) / len(l.Layers)
}

// join finds each node's neighbours within its layer.
func (m *mesh) join() {
	n := len(m.cellOf)
	m.joinsEast, m.north, m.south = make([]bool, n), make([]int32, n), make([]int32, n)
	for i, c32 := range m.cellOf {
		c := int(c32)
		row, col := c/m.cols%m.rows, c%m.cols
		m.joinsEast[i] = col+1 < m.cols && m.nodeOf[c+1] >= 0
		m.north[i], m.south[i] = int32(n), int32(n)
		if row > 0 && m.nodeOf[c-m.cols] >= 0 {
			m.north[i] = m.nodeOf[c-m.cols]
		}
		if row+1 < m.rows && m.nodeOf[c+m.cols] >= 0 {
			m.south[i] = m.nodeOf[c+m.cols]
		}
	}
}

// describe fills in node i of layer k, and its half of the contacts above and below.
func (m *mesh) describe(l Layout, k, i int) error {
	at := func(values []float64, otherwise float64) float64 {
		switch len(values) {
		case 0:
			return otherwise
		case 1:
			return values[0]
		}
		return values[m.cellOf[i-k*m.perLayer]]
	}
	layer := &l.Layers[k]
	top := at(l.Top, 0)
	if k > 0 {
		top = m.cells[i-m.perLayer].bottom
	}
	c := cell{bottom: at(layer.Bottom, 0), k: at(layer.Conductivity, 0), cover: at(layer.CoverConductivity, 0)}
	c.thickness = top - c.bottom
	verticalK, leakance := at(layer.VerticalConductivity, c.k), at(layer.Leakance, 0)
	yield, storage := at(layer.SpecificYield, 0), at(layer.SpecificStorage, 0)
	if err := cmp.Or(check.Finite("Top", top), check.Finite("Bottom", c.bottom), check.Positive("the thickness", c.thickness),
		check.Positive("Conductivity", c.k), check.Positive("VerticalConductivity", verticalK), check.NonNegative("Leakance", leakance), check.NonNegative("CoverConductivity", c.cover),
		check.Range("SpecificYield", yield, 0, 1), check.NonNegative("SpecificStorage", storage)); err != nil {
		return err
	}
	c.yield, c.elastic = yield*m.area, storage*c.thickness*m.area
	if layer.Confined {
		c.yield = c.elastic
	}
	m.cells[i] = c

	perMetre := 1 / (2 * verticalK * m.area)
	if k > 0 && len(l.Layers[k-1].Leakance) == 0 {
		m.contacts[i-m.perLayer].fixed += perMetre * c.thickness
	}
	switch {
	case i >= len(m.contacts):
	case len(layer.Leakance) > 0:
		m.contacts[i].fixed = 1 / math.Abs(leakance*m.area) // +Inf for a seal, even one of −0
	case layer.Confined:
		m.contacts[i].fixed = perMetre * c.thickness
	default:
		m.contacts[i].perMetre = perMetre
	}
	return nil
}

// canDry reports whether node i is in an unconfined layer.
func (m *mesh) canDry(i int) bool {
	if i < m.perLayer {
		return !m.strata[0].confined
	}
	return !m.strata[i/m.perLayer].confined
}

// place names node i in a message.
func (m *mesh) place(i int) string {
	c := int(m.cellOf[i])
	return fmt.Sprintf("cell %d (layer %d, row %d, column %d, counted from 0)", c, c/(m.rows*m.cols), c/m.cols%m.rows, c%m.cols)
}
