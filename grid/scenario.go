package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// ConvertLand changes every cell that has one of the codes in from to another
// land use: woodland to corn, say. All the codes must be in Lands, so
// append a new use to it first.
//
// It replaces LandMap with a changed copy, so clones are not affected. With no
// LandMap, every cell is taken to have the first of Lands.
func (w *Watershed) ConvertLand(from []int, to int) error {
	land, err := w.copyOfLandMap(append([]int{to}, from...))
	if err != nil {
		return check.All(owner, err)
	}
	for index, code := range land.Values {
		if slices.ContainsFunc(from, func(old int) bool { return float64(old) == code }) {
			land.Values[index] = float64(to)
		}
	}
	w.LandMap = land
	return nil
}

// ConvertLandAround grows a land use, such as a town, from a cell outward. It
// converts the nearest cells until the use covers a share of the basin from 0 to
// 1, to the nearest cell, counting what it covers already. It is an error if that
// leaves nothing to convert. Otherwise it is like [Watershed.ConvertLand].
func (w *Watershed) ConvertLandAround(centre raster.Cell, share float64, to int) error {
	land, err := w.copyOfLandMap([]int{to})
	if err = cmp.Or(err, check.Range("the share", share, 0, 1)); err != nil {
		return check.All(owner, err)
	}
	if math.IsNaN(w.Ground.At(centre)) {
		return fmt.Errorf("%s: the centre, %v, is outside the basin", owner, centre)
	}
	var others []int
	for index, level := range w.Ground.Values {
		if !math.IsNaN(level) && land.Values[index] != float64(to) {
			others = append(others, index)
		}
	}
	cells := w.Ground.Count()
	wanted, present := int(math.Round(share*float64(cells))), cells-len(others)
	if wanted <= present {
		return fmt.Errorf("%s: a share of %g is %d of the %d cells, and land use %d has %d already", owner, share, wanted, cells, to, present)
	}
	squaredDistance := func(index int) int {
		c := cellOf(land, index)
		return (c.Row-centre.Row)*(c.Row-centre.Row) + (c.Col-centre.Col)*(c.Col-centre.Col)
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(squaredDistance(a), squaredDistance(b)) })
	for _, index := range others[:wanted-present] {
		land.Values[index] = float64(to)
	}
	w.LandMap = land
	return nil
}

// SetDrains gives every land use drains at a depth in m, with a rate in 1/s; see
// [LandUse]. A rate of 0 takes them all out.
func (w *Watershed) SetDrains(depth, rate float64) error {
	if err := check.All(owner, check.NonNegative("DrainDepth", depth), check.NonNegative("DrainRate", rate)); err != nil {
		return err
	}
	for i := range w.Lands {
		w.Lands[i].DrainDepth, w.Lands[i].DrainRate = depth, rate
	}
	return nil
}

// copyOfLandMap returns a map to edit, once it has found each of the codes in Lands.
func (w *Watershed) copyOfLandMap(codes []int) (*raster.Map, error) {
	for _, code := range codes {
		if !slices.ContainsFunc(w.Lands, func(l LandUse) bool { return l.Code == code }) {
			return nil, fmt.Errorf("the code %d has no entry in Lands", code)
		}
	}
	if w.Ground == nil {
		return nil, errors.New("there is no Ground")
	}
	if err := w.Ground.Validate(); err != nil {
		return nil, check.All("Ground", err)
	}
	if w.LandMap == nil {
		return w.Ground.Apply(func(float64) float64 { return float64(w.Lands[0].Code) }), nil
	}
	if err := cmp.Or(w.LandMap.Validate(), w.Ground.LinesUp(w.LandMap)); err != nil {
		return nil, check.All("Ground and LandMap", err)
	}
	return w.LandMap.Apply(func(code float64) float64 { return code }), nil
}
