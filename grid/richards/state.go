package richards

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Moisture appends the water content of each cell of a column, in m³/m³, to dst.
func (b *Batch) Moisture(dst []float64, column int) []float64 {
	cells, l := b.column(column)
	for i := range cells {
		dst = append(dst, cells[i].moisture[l])
	}
	return dst
}

// Head appends the pressure head of each cell of a column, in m, to dst.
func (b *Batch) Head(dst []float64, column int) []float64 {
	cells, l := b.column(column)
	for i := range cells {
		dst = append(dst, cells[i].head[l])
	}
	return dst
}

// SoilWater returns the water in a column's soil, in mm, without its pond.
func (b *Batch) SoilWater(column int) (depth float64) {
	cells, l := b.column(column)
	for i := range cells {
		depth += cells[i].moisture[l] * b.thickness[i]
	}
	return 1000 * depth
}

// Yield returns the water that a column would take in through its base during a step,
// in m, for each m of a small rise of the head there. Over a long step it is the specific yield.
func (b *Batch) Yield(column int, step time.Duration) (yield float64) {
	cells, l := b.column(column)
	days, above := step.Hours()/24, 0.0
	// Each cell's storage lies in parallel with that of all above it, reached through its top face.
	// The lesser conductivity errs low, which is the safe side for a caller that couples to the column.
	behind := func(conductance float64) float64 { return yield * conductance / (yield + conductance + 1e-300) }
	for i := range cells {
		c := &cells[i]
		s := b.segment(c, l, c.head[l])
		k := max(0, mulAdd(s.slope, c.head[l], s.conductivity))
		yield, above = mulAdd(s.capacity, b.thickness[i], behind(c.conductivity[l]*min(above, k)*days/b.distance(i))), k
	}
	return behind(b.baseKs[column] * (above + 1) * days / b.thickness[len(cells)-1])
}

// SetHead sets a column's heads, and its water contents to match. head is given
// the depth of each cell's centre, and both are in m: a column at rest over a
// water table 2 m down has func(depth float64) float64 { return depth - 2 }.
func (b *Batch) SetHead(column int, head func(depth float64) float64) error {
	if column < 0 || column >= len(b.nextStep) {
		return fmt.Errorf("richards: there is no column %d among %d", column, len(b.nextStep))
	}
	heads, depth := make([]float64, len(b.thickness)), 0.0
	for i := range heads {
		depth += b.distance(i)
		heads[i] = head(depth)
		if err := check.Range("the head", heads[i], -mostHead, mostHead); err != nil {
			return fmt.Errorf("richards: column %d, cell %d: %w", column, i, err)
		}
	}
	cells, l := b.column(column)
	for i := range cells {
		b.setCell(&cells[i], l, heads[i])
	}
	return nil
}

// stateVersion is the first word of a saved batch. The column count, the cell
// count and the digest of the soils follow, then for each column its pond, its
// next step, and each cell's head and water content. All are 64 bits, little-endian.
const (
	stateVersion = 1
	headerWords  = 4
)

// MarshalBinary saves the state of every column, in a versioned form.
func (b *Batch) MarshalBinary() ([]byte, error) {
	if len(b.Pond) != len(b.nextStep) {
		return nil, fmt.Errorf("richards: Pond has %d elements for %d columns", len(b.Pond), len(b.nextStep))
	}
	words := []uint64{stateVersion, uint64(len(b.nextStep)), uint64(len(b.thickness)), b.retention}
	b.eachState(func(value *float64) { words = append(words, math.Float64bits(*value)) })
	return binary.Append(nil, binary.LittleEndian, words)
}

// UnmarshalBinary loads a saved state into a batch of the same size, which then
// continues bit for bit. If its soils hold water differently from the saved
// ones, as in a calibration, the heads are kept and the water contents follow them.
func (b *Batch) UnmarshalBinary(data []byte) error {
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(data[8*i:]) }
	columns, cells := len(b.nextStep), len(b.thickness)
	switch {
	case len(data) < 8*headerWords:
		return errors.New("richards: the saved state is cut short")
	case word(0) != stateVersion:
		return fmt.Errorf("richards: the saved state has format version %d; this release reads %d", word(0), stateVersion)
	case word(1) != uint64(columns) || word(2) != uint64(cells) || len(b.Pond) != columns:
		return fmt.Errorf("richards: the saved state has %d columns of %d cells, and the batch has %d of %d", word(1), word(2), len(b.Pond), cells)
	case len(data) != 8*(headerWords+2*columns*(1+cells)):
		return fmt.Errorf("richards: the saved state has %d bytes, which is wrong for its size", len(data))
	}
	for i := headerWords; i < len(data)/8; i++ {
		if err := check.Finite("a saved value", math.Float64frombits(word(i))); err != nil {
			return fmt.Errorf("richards: %w", err)
		}
	}
	next := headerWords
	b.eachState(func(value *float64) { *value, next = math.Float64frombits(word(next)), next+1 })
	if word(3) != b.retention {
		for i := range b.cells {
			for l := range lanes {
				b.setCell(&b.cells[i], l, b.cells[i].head[l])
			}
		}
	}
	return nil
}

func (b *Batch) eachState(visit func(*float64)) {
	for column := range b.nextStep {
		visit(&b.Pond[column])
		visit(&b.nextStep[column])
		cells, l := b.column(column)
		for i := range cells {
			visit(&cells[i].head[l])
			visit(&cells[i].moisture[l])
		}
	}
}

// digest is FNV-1a over whole words, with a fold so that high bits reach low ones.
type digest uint64

func newDigest(values []float64) digest {
	d := digest(14695981039346656037)
	d.add(values...)
	return d
}

func (d *digest) add(values ...float64) {
	for _, v := range values {
		*d = (*d ^ digest(math.Float64bits(v))) * 1099511628211
		*d ^= *d >> 32
	}
}
