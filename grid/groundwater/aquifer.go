package groundwater

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// errNoConvergence is wrapped by the error of a solve that failed, which also
// names the worst cell and the time.
var errNoConvergence = errors.New("no convergence")

// Settings say when a solve is finished. The zero value suits most uses.
type Settings struct {
	Tolerance float64 // largest correction that any head may still need, m; 0 means 1e-5
	Imbalance float64 // largest imbalance that any cell may keep, m³/d; 0 means no limit
}

// An Aquifer is the state of a Layout, and the stresses on it. Make one with
// New. Any exported field may be changed between steps, and the lists of
// boundaries may grow or shrink. Head is all the state: an Aquifer given the
// heads and stresses of another continues bit for bit like it.
type Aquifer struct {
	// Head has a value for every cell, m; New sets it to the Layout's Top. A dry
	// cell's head is its bottom, and a lower one is read as that.
	Head []float64

	// Recharge is a map of the water that enters the first layer, except its fixed
	// heads, m/d. A negative value takes water, as far as the cell has any.
	Recharge []float64

	// CoverStorage is a map of the water that the soil above an unconfined first layer takes for
	// each m that the head rises in it, m/m; nil means none. It is for a caller that keeps
	// that water in a soil of its own: it counts in Budget.Storage, but not in Stored.
	CoverStorage []float64

	Wells      []Well      // given flows
	Drains     []Drain     // outflows above a level
	Leaks      []Leak      // exchanges with water at a level
	Gradients  []Gradient  // outflows down a given slope
	FixedHeads []FixedHead // cells held at a head

	// Elapsed is the sum of the steps, d. It serves only to date an error.
	Elapsed float64

	// Unmet is a map of the negative Recharge that dry cells could not supply in
	// the last solve, m/d, zero or more.
	Unmet []float64

	Budget Budget // of the last solve

	mesh     *mesh `clone:"share"`
	settings Settings
	work     workspace
}

// New checks a layout and returns its aquifer, full and closed on all sides.
// It keeps no reference to the layout's slices.
func New(layout Layout, settings Settings) (*Aquifer, error) {
	m, err := newMesh(layout)
	if err := check.All("groundwater", err, check.NonNegative("Tolerance", settings.Tolerance), check.NonNegative("Imbalance", settings.Imbalance)); err != nil {
		return nil, err
	}
	settings.Tolerance = cmp.Or(settings.Tolerance, 1e-5)
	a := &Aquifer{
		Head:     make([]float64, len(m.nodeOf)),
		Recharge: make([]float64, m.rows*m.cols),
		Unmet:    make([]float64, m.rows*m.cols),
		mesh:     m, settings: settings, work: newWorkspace(m),
	}
	for i, c := range m.cellOf {
		a.Head[c] = layout.Top[int(m.cellOf[i%m.perLayer])%len(layout.Top)]
	}
	return a, nil
}

// Cell returns (layer × Rows + row) × Cols + col, all counted from 0: the number
// of a cell in Head and in the boundaries. It returns −1 outside the grid.
func (a *Aquifer) Cell(layer, row, col int) int {
	m := a.mesh
	if m == nil || layer < 0 || layer >= len(m.strata) || row < 0 || row >= m.rows || col < 0 || col >= m.cols {
		return -1
	}
	return (layer*m.rows+row)*m.cols + col
}

// Stored returns the water held at the present heads, m³, counted from heads at
// the bottom of each cell.
func (a *Aquifer) Stored() float64 {
	m := a.mesh
	if m == nil || len(a.Head) != len(m.nodeOf) {
		return 0
	}
	total := 0.0
	for i, c := range m.cellOf {
		volume, _ := m.cells[i].water(a.Head[c])
		if volume > 0 || !m.canDry(i) {
			total += volume
		}
	}
	return total
}

// Advance moves the heads by one implicit step, which it divides only if it does
// not converge, and sets Budget, Unmet and each boundary's Flow to their means
// over the step. After an error the heads are as they were. It does not allocate.
func (a *Aquifer) Advance(ctx context.Context, step time.Duration) error {
	if err := cmp.Or(check.Step(step), a.load()); err != nil {
		return fmt.Errorf("groundwater: %w", err)
	}
	days := step.Hours() / 24
	if err := a.advance(ctx, days); err != nil {
		return fmt.Errorf("groundwater: %w", err)
	}
	a.Elapsed += days
	a.store()
	return nil
}

// Steady finds the heads at which inflow and outflow balance, starting from the
// present ones, and reports like Advance. There must be a boundary that responds to the head.
func (a *Aquifer) Steady(ctx context.Context) error {
	if err := a.load(); err != nil {
		return fmt.Errorf("groundwater: %w", err)
	}
	if err := a.equilibrate(ctx); err != nil {
		return fmt.Errorf("groundwater: %w", err)
	}
	a.store()
	return nil
}

// load checks the exported fields, copies the heads to the workspace and clears the results.
func (a *Aquifer) load() error {
	m := a.mesh
	if m == nil {
		return errors.New("the Aquifer was not made by New")
	}
	if n := m.rows * m.cols; len(a.Head) != len(m.nodeOf) || len(a.Recharge) != n || len(a.Unmet) != n {
		return fmt.Errorf("the lengths of Head, Recharge and Unmet are %d, %d and %d; want %d, %d and %d", len(a.Head), len(a.Recharge), len(a.Unmet), len(m.nodeOf), n, n)
	}
	for i, c := range m.cellOf {
		head := a.Head[c]
		if !check.IsFinite(head) {
			return fmt.Errorf("%s: %w", m.place(i), check.Finite("Head", head))
		}
		if i < m.perLayer && !check.IsFinite(a.Recharge[c]) {
			return fmt.Errorf("%s: %w", m.place(i), check.Finite("Recharge", a.Recharge[c]))
		}
		if head < m.cells[i].bottom && m.canDry(i) {
			head = m.cells[i].bottom
		}
		a.work.head[i] = head
	}
	clear(a.Unmet)
	a.Budget = Budget{}
	return cmp.Or(a.loadCover(), a.loadBoundaries())
}

func (a *Aquifer) loadCover() error {
	m := a.mesh
	if n := m.rows * m.cols; a.CoverStorage != nil && len(a.CoverStorage) != n {
		return fmt.Errorf("the length of CoverStorage is %d; want %d", len(a.CoverStorage), n)
	}
	for i, c := range m.cellOf[:m.perLayer] {
		var cover float64
		if a.CoverStorage != nil && m.canDry(i) {
			cover = a.CoverStorage[c]
		}
		if !(cover >= 0 && cover <= 10) {
			return fmt.Errorf("%s: %w", m.place(i), check.Range("CoverStorage", cover, 0, 10))
		}
		a.work.cells[i].elastic = m.cells[i].elastic + cover*m.area
	}
	return nil
}

func (a *Aquifer) store() {
	for i, c := range a.mesh.cellOf {
		a.Head[c] = a.work.head[i]
	}
}
