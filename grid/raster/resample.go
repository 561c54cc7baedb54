package raster

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Resample returns the map on the cells of another, which may be smaller or
// larger, finer or coarser, and shifted. Each cell takes the mean, by area, of the
// data that it overlaps, or with Codes the code that covers most of it. It has no
// data where onto has none. Both maps must be in the same coordinate system.
func (m *Map) Resample(onto *Map, settings CoarsenSettings) (*Map, error) {
	if err := errors.Join(m.Validate(), onto.Validate(), check.All("raster", check.Range("Coverage", settings.Coverage, 0, 1))); err != nil {
		return nil, err
	}
	if m.Unit != onto.Unit {
		return nil, fmt.Errorf("raster: one map is in %s and the other in %s; project them to the same system, "+
			"as with gdalwarp -t_srs EPSG:CODE -dstnodata -9999 -ot Float64 old new.tif (and -s_srs, if the file names no system)", cmp.Or(m.Unit, "metres"), cmp.Or(onto.Unit, "metres"))
	}
	if m.LinesUp(onto) == nil {
		aligned := *onto
		aligned.Values = m.Values
		return aligned.Clip(onto)
	}
	size := onto.CellSize / m.CellSize
	rows := overlaps((m.north()-onto.north())/m.CellSize, size, onto.Rows, m.Rows)
	cols := overlaps((onto.West-m.West)/m.CellSize, size, onto.Cols, m.Cols)
	if rows == nil || cols == nil {
		return nil, fmt.Errorf("raster: the maps do not overlap: one has %s, and the other %s; are they in the same coordinate system?", m.extent(), onto.extent())
	}
	result := onto.blank()
	var pieces []piece
	for i, inside := range onto.Values {
		if math.IsNaN(inside) {
			continue
		}
		c, covered := onto.cell(i), 0.0
		pieces = pieces[:0]
		for _, row := range rows[c.Row] {
			for _, col := range cols[c.Col] {
				if v := m.Values[row.index*m.Cols+col.index]; !math.IsNaN(v) {
					pieces, covered = append(pieces, piece{v, row.share * col.share}), covered+row.share*col.share
				}
			}
		}
		switch {
		case covered == 0 || covered < settings.Coverage-4*sliver:
		case settings.Codes:
			result.Values[i] = widest(pieces)
		default:
			result.Values[i] = meanByArea(pieces, covered)
		}
	}
	return result, nil
}

// sliver is the share of a cell below which an overlap is taken for rounding in the corners.
const sliver = 1e-6

// overlap is the share of a new cell's side that lies along one old row or column.
type overlap struct {
	index int
	share float64
}

// overlaps returns those of each of count new cells along one axis, or nil if there
// are none at all. The first begins at start; that and size are in old cells.
func overlaps(start, size float64, count, oldCount int) [][]overlap {
	all, found := make([][]overlap, count), false
	for i := range all {
		from := start + float64(i)*size
		for old := max(math.Floor(from), 0); old < min(from+size, float64(oldCount)); old++ {
			if length := min(from+size, old+1) - max(from, old); length > sliver*min(size, 1) {
				all[i], found = append(all[i], overlap{int(old), length / size}), true
			}
		}
	}
	if !found {
		return nil
	}
	return all
}

// piece is a value, and the share of a new cell that has it.
type piece struct{ value, share float64 }

// meanByArea sums departures from the first value, so that a uniform map stays exactly so.
func meanByArea(pieces []piece, covered float64) float64 {
	var departure float64
	for _, p := range pieces {
		departure += (p.value - pieces[0].value) * p.share
	}
	return pieces[0].value + departure/covered
}

// widest returns the code with the largest share, and the lowest in a tie.
func widest(pieces []piece) (code float64) {
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.value, b.value) })
	var most, share float64
	for i, p := range pieces {
		if i > 0 && p.value != pieces[i-1].value {
			share = 0
		}
		if share += p.share; share > most*(1+1e-9) {
			code, most = p.value, share
		}
	}
	return code
}
