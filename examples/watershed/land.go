package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/grid"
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

func coverNamed(name string) (int, error) {
	i := slices.IndexFunc(covers, func(l grid.LandUse) bool { return strings.EqualFold(l.Name, name) })
	if i < 0 {
		return 0, fmt.Errorf("the cover %q is none of arable, grass, forest and bare", name)
	}
	return i, nil
}

// readLand makes a land use of each cover at each whole percentage of paving.
func (f *folder) readLand() error {
	coverAt, err := f.readCovers()
	if err != nil {
		return err
	}
	paving, err := f.readMap("impervious_pct", false)
	if err != nil {
		return err
	}
	w := f.watershed
	w.LandMap = w.Ground.Apply(func(float64) float64 { return 0 })
	for i, inside := range w.LandMap.Values {
		if math.IsNaN(inside) {
			continue
		}
		cover, err := coverAt(i)
		if err != nil {
			return err
		}
		land := covers[cover]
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

// readCovers returns a function that gives the cover of a cell.
func (f *folder) readCovers() (func(cell int) (int, error), error) {
	path := f.find("vegetation.csv")
	if path == "" {
		if f.findMap("vegetation") != "" {
			f.notef("No vegetation.csv says what the codes of the vegetation map are, so the cover is %s everywhere (-cover).", f.cover)
		}
		return func(int) (int, error) { return coverNamed(f.cover) }, nil
	}
	sheet, table, err := readColumns(path, "code")
	if err != nil {
		return nil, err
	}
	names, err := sheet.Text("cover")
	if err != nil {
		return nil, err
	}
	codes, err := f.readMap("vegetation", true)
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
