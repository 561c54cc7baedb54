package richards

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/internal/awake"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Settings adjusts the solver. The zero value suits weather-driven runs.
type Settings struct {
	// Tolerance is the change of water content, in m³/m³, that an inner step aims
	// at; 0 means 0.05. The closure of the iterations tightens with it.
	Tolerance float64

	MaxStep time.Duration // longest inner step; 0 means 24 h
	Workers int           // cores that a Batch uses; 0 means all. It changes no result.

	// HeadTolerance is the error of head in wet soil, in m, that an inner step
	// aims at; the error allowed in drainage is in proportion. 0 means 1.5 mm at the
	// default Tolerance, and shrinks with it. +Inf leaves the steps to Tolerance alone.
	HeadTolerance float64
}

const (
	defaultTolerance     = 0.05
	defaultHeadTolerance = 0.0015
)

func (s Settings) validate() error {
	if s.MaxStep < 0 || s.MaxStep > 0 && s.MaxStep < time.Millisecond {
		return fmt.Errorf("Settings.MaxStep is %v; it must be 0 or at least 1ms", s.MaxStep)
	}
	return errors.Join(check.Range("Settings.Tolerance", cmp.Or(s.Tolerance, defaultTolerance), 1e-6, 0.2),
		check.NonNegative("Settings.HeadTolerance", min(s.HeadTolerance, mostHead)), check.NonNegative("Settings.Workers", float64(s.Workers)))
}

// A Batch is many columns that share their cell thicknesses and nothing else.
// Set each column's Forcing, call [Batch.Advance], and read its Flux. Each slice
// has one element for each column, and must keep its length.
type Batch struct {
	Forcing []Forcing // for the next step; it stays as set
	Pond    []float64 // water on the surface, mm; the caller may change it between steps
	Flux    []Flux    // during the last step

	settings  Settings
	thickness []float64 `clone:"share"`
	tables    []segment `clone:"share"`
	baseKs    []float64 `clone:"share"` // of each column's lowest cell
	retention uint64    // digest of what ties water content to head

	cells    []cell    // group after group
	nextStep []float64 // each column's next inner step, d
	workers  []*worker
}

// NewBatch returns a column for each profile, at a uniform head of −1 m. cells
// holds the thicknesses in m; see [Cells]. A cell has the soil of the layer that
// holds its centre, and the last layer runs on to the base.
func NewBatch(cells []float64, profiles [][]Layer, settings Settings) (*Batch, error) {
	if len(profiles) == 0 {
		return nil, errors.New("richards: there are no profiles")
	}
	if err := check.All("richards", validateCells(cells), settings.validate()); err != nil {
		return nil, err
	}
	n, groups := len(profiles), (len(profiles)+lanes-1)/lanes
	b := &Batch{
		Forcing: make([]Forcing, n), Pond: make([]float64, n), Flux: make([]Flux, n),
		settings: settings, thickness: slices.Clone(cells), baseKs: make([]float64, n),
		cells: make([]cell, groups*len(cells)), nextStep: make([]float64, n),
	}
	for column, profile := range profiles {
		if err := validateLayers(profile); err != nil {
			return nil, fmt.Errorf("richards: column %d: %w", column, err)
		}
	}
	b.fillSoils(profiles)
	return b, nil
}

// material is where a soil's table is.
type material struct {
	start int
	reach float64
}

func (b *Batch) fillSoils(profiles [][]Layer) {
	materials, digest := map[Soil]material{}, newDigest(b.thickness)
	// Spare lanes of the last group copy its last column, so that they hold sound numbers.
	for column := range len(b.cells) / len(b.thickness) * lanes {
		cells, l := b.column(column)
		profile := profiles[min(column, len(profiles)-1)]
		var m material
		inLayer, above := -1, 0.0 // above is the resistance of the lower half of the cell above, d
		eachCell(b.thickness, profile, func(i int, _ float64, layer int) {
			soil := profile[layer].Soil
			if layer != inLayer {
				m, inLayer = b.material(materials, soil), layer
				digest.add(float64(i), soil.Residual, soil.Saturated, soil.Alpha, soil.N, soil.SpecificStorage)
			}
			c, half := &cells[i], b.thickness[i]/2/soil.Ks
			c.table[l], c.reach[l], c.conductivity[l] = int64(m.start-firstIndex), m.reach, b.distance(i)/(above+half)
			b.setCell(c, l, -1)
			above = half
		})
		if column < len(profiles) {
			b.baseKs[column] = profile[inLayer].Soil.Ks
		}
	}
	b.retention = uint64(digest)
}

// material builds a soil's table, unless one that differs only in Ks has it.
func (b *Batch) material(known map[Soil]material, soil Soil) material {
	soil.Ks = 1
	m, ok := known[soil]
	if !ok {
		m.start = len(b.tables)
		b.tables = soil.appendTable(b.tables)
		m.reach = reach(b.tables[m.start:])
		known[soil] = m
	}
	return m
}

// distance returns how far a cell's centre is below that of the cell above, or below the surface.
func (b *Batch) distance(i int) float64 {
	if i == 0 {
		return b.thickness[0] / 2
	}
	return (b.thickness[i-1] + b.thickness[i]) / 2
}

// column returns the cells of a column's group, and its lane in them.
func (b *Batch) column(column int) (cells []cell, lane int) {
	n := len(b.thickness)
	return b.cells[column/lanes*n:][:n], column % lanes
}

func (b *Batch) segment(c *cell, lane int, head float64) *segment {
	return &b.tables[int(c.table[lane])+segmentCode(head)]
}

func (b *Batch) setCell(c *cell, lane int, head float64) {
	s := b.segment(c, lane, head)
	c.head[lane], c.moisture[lane] = head, mulAdd(s.capacity, head, s.moisture)
}

// leastGroups is the work that is worth waking a core for: some tens of microseconds.
const leastGroups = 8

// Advance takes every column through one step, in as many inner steps as each
// needs. Forcing that is not valid is an error, and nothing then changes.
//
// A column that does not converge stops where it failed, and the error names
// the first such column, its cell and the time. The other columns finish the step.
func (b *Batch) Advance(step time.Duration) error {
	if err := b.validate(step); err != nil {
		return fmt.Errorf("richards: %w", err)
	}
	groups := len(b.cells) / len(b.thickness)
	count := min(cmp.Or(b.settings.Workers, runtime.GOMAXPROCS(0)), (groups+leastGroups-1)/leastGroups)
	for len(b.workers) < count {
		b.workers = append(b.workers, newWorker(b))
	}
	days := step.Hours() / 24
	if count == 1 {
		b.workers[0].advance(b, 0, groups, days)
	} else {
		awake.Share(count, groups, func(worker, group int) { b.workers[worker].advance(b, group, group+1, days) })
	}
	var first *failure
	for _, w := range b.workers {
		if w.failure != nil && (first == nil || w.failure.column < first.column) {
			first = w.failure
		}
		w.failure = nil
	}
	if first != nil {
		return fmt.Errorf("richards: column %d: %w", first.column, first)
	}
	return nil
}

func (b *Batch) validate(step time.Duration) error {
	n := len(b.nextStep)
	if n == 0 {
		return errors.New("the batch was not made by NewBatch")
	}
	if len(b.Forcing) != n || len(b.Pond) != n || len(b.Flux) != n {
		return fmt.Errorf("Forcing, Pond and Flux have %d, %d and %d elements for %d columns", len(b.Forcing), len(b.Pond), len(b.Flux), n)
	}
	for column := range b.Forcing {
		if err := cmp.Or(b.Forcing[column].validate(len(b.thickness)), check.Range("Pond", b.Pond[column], 0, mostDepth)); err != nil {
			return fmt.Errorf("column %d: %w", column, err)
		}
	}
	return check.Step(step)
}
