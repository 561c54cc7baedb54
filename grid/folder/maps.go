package folder

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// Codes returns a map of classes, such as geology, on the Watershed's cells: the
// folder's name.asc, .tif, .tiff, .bil or .flt, or nil if there is none. The file may have
// any extent and cell size. A cell takes the commonest code inside it, or the
// nearest if it has none, and Notes or Warnings then says so.
func (b *Basin) Codes(name string) (*raster.Map, error) {
	fine, err := b.readOntoDEM(name, true)
	if fine == nil {
		return nil, err
	}
	if i := slices.IndexFunc(fine.Values, func(v float64) bool { return math.Abs(v-math.Round(v)) > 0 }); i >= 0 {
		return nil, fmt.Errorf("%s holds %g in the basin; a map of classes must hold whole numbers", b.findMap(name), fine.Values[i])
	}
	if 2*fine.Count() < b.DEM.Count() {
		return nil, fmt.Errorf("%s has data in only %d of the basin's %d cells", b.findMap(name), fine.Count(), b.DEM.Count())
	}
	codes, err := fine.Coarsen(b.factor, raster.CoarsenSettings{Codes: true})
	if err != nil {
		return nil, err
	}
	b.reportMissing(name, b.DEM.Count()-fine.Count(), "they take the code of the cells around them")
	spreadNearest(codes)
	return codes.Clip(b.Watershed.Ground)
}

// Amounts is [Basin.Codes] for a map of quantities, such as a thickness. A cell takes
// the mean inside it, and a gap the mean of the basin.
func (b *Basin) Amounts(name string) (*raster.Map, error) {
	fine, err := b.readAmounts(name)
	if fine == nil {
		return nil, err
	}
	return b.meanOnModel(fine)
}

func (b *Basin) meanOnModel(fine *raster.Map) (*raster.Map, error) {
	coarse, err := fine.Coarsen(b.factor, raster.CoarsenSettings{})
	if err != nil {
		return nil, err
	}
	return coarse.Clip(b.Watershed.Ground)
}

// readAmounts returns a map on the DEM's cells, with no gap in the basin.
func (b *Basin) readAmounts(name string) (*raster.Map, error) {
	m, err := b.readOntoDEM(name, false)
	if m == nil {
		return nil, err
	}
	mean := stat.Mean(dataOf(m), nil)
	b.reportMissing(name, b.DEM.Count()-m.Count(), fmt.Sprintf("they take its mean, %.3g", mean))
	for i, inside := range b.DEM.Values {
		if !math.IsNaN(inside) && math.IsNaN(m.Values[i]) {
			m.Values[i] = mean
		}
	}
	return m, nil
}

// readOntoDEM returns a map on the basin's cells of the DEM, or nil if there is no such file.
func (b *Basin) readOntoDEM(name string, codes bool) (*raster.Map, error) {
	path := b.findMap(name)
	if path == "" {
		return nil, nil
	}
	m, err := raster.ReadFile(path, raster.ReadSettings{})
	if err != nil {
		return nil, err
	}
	fine, err := m.Resample(b.DEM, raster.CoarsenSettings{Codes: codes})
	if err != nil {
		return nil, fmt.Errorf("%s and the DEM: %w", path, err)
	}
	if fine.Count() == 0 {
		return nil, fmt.Errorf("%s has no data in the basin", path)
	}
	if m.LinesUp(b.DEM) != nil {
		b.notef("%s does not line up with the DEM, and is resampled from its own cells of %g m.", name, m.CellSize)
	}
	return fine, nil
}

func (b *Basin) reportMissing(name string, missing int, remedy string) {
	report, share := b.notef, float64(missing)/float64(b.DEM.Count())
	if share > 0.2 {
		report = b.warnf
	}
	if missing > 0 {
		report("%s has no data in %d cells of the basin (%.2g%%); %s.", name, missing, 100*share, remedy)
	}
}

// spreadNearest gives each cell with no data the value that is fewest faces away.
func spreadNearest(m *raster.Map) {
	var queue []raster.Cell
	for c := range cellsWithData(m) {
		queue = append(queue, c)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, next := range beside(queue[0]) {
			if isGap(m, next) {
				m.Values[indexOf(m, next)], queue = m.At(queue[0]), append(queue, next)
			}
		}
	}
}
