package folder

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
)

// covers are the kinds of vegetation that a folder can name. Arable land is corn
// and forest is pine, both as in Oogathoo (2006), with its calibrated Manning's M.
var covers = []grid.LandUse{
	{Name: "arable", Manning: 7.1, Detention: 2, Rotation: []grid.Crop{{Name: "corn", Month: time.May, Stages: []grid.Stage{
		{Days: 0, Kc: 0.55},
		{Days: 33, LAI: 0.72, RootDepth: 0.1, Kc: 0.55},
		{Days: 77, LAI: 3.45, RootDepth: 0.9, Kc: 1.05},
		{Days: 131, LAI: 3.45, RootDepth: 0.9, Kc: 1.05},
		{Days: 165, LAI: 2.5, RootDepth: 0.9, Kc: 0.55},
	}}}},
	{Name: "grass", Manning: 5, Detention: 2, Rotation: []grid.Crop{{Name: "grass", Stages: []grid.Stage{{LAI: 2.5, RootDepth: 0.5, Kc: 1}}}}},
	{Name: "forest", Manning: 1.5, Detention: 2, Rotation: []grid.Crop{{Name: "pine", Stages: []grid.Stage{{LAI: 2.9, RootDepth: 1.2, Kc: 1}}}}},
	{Name: "bare", Manning: 24, Detention: 2},
}

// Cover returns the land use that a folder means by "arable", "grass", "forest" or "bare".
func Cover(name string) (grid.LandUse, error) {
	i, err := coverNamed(name)
	if err != nil {
		return grid.LandUse{}, fmt.Errorf("folder: %w", err)
	}
	return coverAt(i), nil
}

// coverAt returns a copy that shares nothing with the table, since a calibration may write to it.
func coverAt(i int) grid.LandUse {
	land := covers[i]
	land.Rotation = slices.Clone(land.Rotation)
	for crop := range land.Rotation {
		land.Rotation[crop].Stages = slices.Clone(land.Rotation[crop].Stages)
	}
	return land
}

func coverNamed(name string) (int, error) {
	i := slices.IndexFunc(covers, func(l grid.LandUse) bool { return strings.EqualFold(l.Name, name) })
	if i < 0 {
		return 0, fmt.Errorf("the cover %q is none of arable, grass, forest and bare", name)
	}
	return i, nil
}

// readLand makes a land use of each cover at each whole percentage of paving.
func (b *Basin) readLand(everywhere string) error {
	coverOf, err := b.readCovers(everywhere)
	if err != nil {
		return err
	}
	paving, err := b.readPaving()
	if err != nil {
		return err
	}
	w := b.Watershed
	w.LandMap = w.Ground.Apply(func(float64) float64 { return 0 })
	for i, inside := range w.LandMap.Values {
		if math.IsNaN(inside) {
			continue
		}
		cover, err := coverOf(i)
		if err != nil {
			return err
		}
		land := coverAt(cover)
		land.Code = 1000 * cover
		if paving != nil && math.Round(paving.Values[i]) != 0 {
			percent := math.Round(paving.Values[i])
			if percent < 0 || percent > 100 {
				return fmt.Errorf("impervious_pct holds %g; it must be from 0 to 100", percent)
			}
			land.Code, land.Paved, land.Name = land.Code+int(percent), percent/100, fmt.Sprintf("%s %g%% paved", land.Name, percent)
		}
		if !slices.ContainsFunc(w.Lands, func(l grid.LandUse) bool { return l.Code == land.Code }) {
			w.Lands = append(w.Lands, land)
		}
		w.LandMap.Values[i] = float64(land.Code)
	}
	return nil
}

func (b *Basin) readPaving() (*raster.Map, error) {
	fine, err := b.readAmounts("impervious_pct")
	if fine == nil {
		return nil, err
	}
	if most := slices.Max(dataOf(fine)); most > 0 && most <= 1 {
		b.warnf("impervious_pct is at most %.3g in the basin, and is read as a percentage. If it holds fractions, multiply it by 100.", most)
	}
	return b.meanOnModel(fine)
}

// readCovers returns a function that gives the cover of a cell.
func (b *Basin) readCovers(everywhere string) (func(cell int) (int, error), error) {
	path := b.find("vegetation.csv")
	if path == "" {
		if b.findMap("vegetation") != "" {
			b.notef("No vegetation.csv says what the codes of the vegetation map are, so the cover is %s everywhere.", everywhere)
		}
		return func(int) (int, error) { return coverNamed(everywhere) }, nil
	}
	sheet, table, err := readColumns(path, "code")
	if err != nil {
		return nil, err
	}
	names, err := sheet.Text("cover")
	if err != nil {
		return nil, err
	}
	codes, err := b.Codes("vegetation")
	if err != nil {
		return nil, err
	}
	if codes == nil {
		return nil, fmt.Errorf("%s has no vegetation.asc or vegetation.tif beside it", path)
	}
	return func(cell int) (int, error) {
		row := slices.Index(table["code"], codes.Values[cell])
		if row < 0 {
			return 0, fmt.Errorf("the vegetation map has the code %g in the basin, which has no entry in %s", codes.Values[cell], path)
		}
		return coverNamed(names[row])
	}, nil
}
