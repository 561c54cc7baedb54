package folder

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
)

const soilDepth = 2 // m

// readSoils takes profiles from a table, or else textures from maps of sand and clay.
func (b *Basin) readSoils() error {
	w := b.Watershed
	w.SoilDepth = soilDepth
	if path := b.find("soil_layers.csv"); path != "" {
		return b.readProfiles(path)
	}
	sand, err := b.Amounts("sand_pct")
	if err != nil {
		return err
	}
	clay, err := b.Amounts("clay_pct")
	if err != nil {
		return err
	}
	if sand == nil || clay == nil {
		return fmt.Errorf("%s needs soil_layers.csv, or the maps sand_pct and clay_pct", b.dir)
	}
	if err := b.checkPercentages(sand, clay); err != nil {
		return err
	}
	w.SoilMap = w.Ground.Apply(func(float64) float64 { return 0 })
	for i, inside := range w.SoilMap.Values {
		if math.IsNaN(inside) {
			continue
		}
		name := texture(sand.Values[i], clay.Values[i])
		code := slices.IndexFunc(w.Soils, func(s grid.Soil) bool { return s.Name == name })
		if code < 0 {
			material, err := richards.Texture(name)
			if err != nil {
				return err
			}
			code = len(w.Soils)
			w.Soils = append(w.Soils, grid.Soil{Code: code, Name: name, Layers: []richards.Layer{{Thickness: soilDepth, Soil: material}}})
		}
		w.SoilMap.Values[i] = float64(code)
	}
	if b.findMap("ksat") != "" {
		b.notef("The ksat map is not used, since it states no unit; conductivity comes from texture.")
	}
	return nil
}

// checkPercentages refuses maps in other units, which would pass for silt or for nothing.
func (b *Basin) checkPercentages(sand, clay *raster.Map) error {
	sands, clays := dataOf(sand), dataOf(clay)
	// Only the purest sand has under 1% of clay throughout.
	if mostSand, mostClay := slices.Max(sands), slices.Max(clays); mostSand <= 1 || mostClay <= 1 && slices.Min(sands) < 85 {
		return fmt.Errorf("sand_pct is at most %.3g in the basin and clay_pct %.3g, which look like fractions; give percentages, from 0 to 100", mostSand, mostClay)
	}
	empty := 0
	for i, s := range sands {
		if c := clays[i]; s < 0 || c < 0 || s+c > 101 {
			return fmt.Errorf("a cell has %g%% sand and %g%% clay; each must be 0 or more, and their sum at most 100", s, c)
		} else if s+c <= 1 {
			empty++
		}
	}
	if empty > 0 {
		b.warnf("%d cells have next to no sand and no clay, and are taken as silt. If 0 stands for water or rock there, mark it as no data.", empty)
	}
	return nil
}

// texture names the class of the USDA triangle, from percentages.
func texture(sand, clay float64) string {
	switch silt := 100 - sand - clay; {
	case silt+1.5*clay < 15:
		return "sand"
	case silt+2*clay < 30:
		return "loamy sand"
	case clay >= 35 && sand > 45:
		return "sandy clay"
	case clay >= 40 && silt >= 40:
		return "silty clay"
	case clay >= 40:
		return "clay"
	case clay >= 27 && sand <= 20:
		return "silty clay loam"
	case clay >= 27 && sand <= 45:
		return "clay loam"
	case clay >= 20 && silt < 28:
		return "sandy clay loam"
	case silt >= 80 && clay < 12:
		return "silt"
	case silt >= 50:
		return "silt loam"
	case clay >= 7 && sand <= 52:
		return "loam"
	}
	return "sandy loam"
}

// readProfiles reads van Genuchten layers. What lies below the soil columns becomes the aquifer.
func (b *Basin) readProfiles(path string) error {
	sheet, table, err := readColumns(path, "soil", "top_m", "bottom_m", "ks_m_day", "theta_s", "theta_r", "alpha_per_cm", "n", "ss_per_m")
	if err != nil {
		return err
	}
	w := b.Watershed
	if w.SoilMap, err = b.Codes("soil"); err != nil {
		return err
	}
	mualem, err := optionalColumn(sheet, "l")
	if err != nil {
		return err
	}
	rows := make([]int, sheet.Len())
	for row := range rows {
		rows[row] = row
	}
	slices.SortFunc(rows, func(a, b int) int {
		return cmp.Or(cmp.Compare(table["soil"][a], table["soil"][b]), cmp.Compare(table["top_m"][a], table["top_m"][b]))
	})

	var reached, thickness, transmissivity, drainable, storativity float64
	for _, row := range rows {
		value := func(name string) float64 { return table[name][row] }
		if code := int(value("soil")); len(w.Soils) == 0 || w.Soils[len(w.Soils)-1].Code != code {
			w.Soils, reached = append(w.Soils, grid.Soil{Code: code, Name: fmt.Sprint("soil ", code)}), 0
		}
		if math.Abs(value("top_m")-reached) > 1e-6 {
			return fmt.Errorf("%s: a layer of soil %g begins at %g m, where the one above ends at %g m", path, value("soil"), value("top_m"), reached)
		}
		reached = value("bottom_m")
		material := richards.Soil{Residual: value("theta_r"), Saturated: value("theta_s"), Alpha: 100 * value("alpha_per_cm"),
			N: value("n"), Ks: value("ks_m_day"), SpecificStorage: value("ss_per_m")}
		if material.Alpha > 50 { // a coarse gravel's
			b.warnf("Soil %g has an alpha_per_cm of %g, which looks like a value per metre.", value("soil"), value("alpha_per_cm"))
		}
		if !math.IsNaN(mualem[row]) {
			material.LOffset = mualem[row] - 0.5
		}
		soil := &w.Soils[len(w.Soils)-1]
		soil.Layers = append(soil.Layers, richards.Layer{Thickness: reached - value("top_m"), Soil: material})

		below := max(0, reached-max(value("top_m"), soilDepth))
		thickness += below
		transmissivity += below * material.Ks
		drainable += below * (material.Saturated - material.Residual)
		storativity += below * material.SpecificStorage
	}
	if thickness == 0 {
		return nil
	}
	profiles := float64(len(w.Soils))
	w.Aquifer.Layers = []grid.AquiferLayer{{Thickness: thickness / profiles, Conductivity: transmissivity / thickness, SpecificYield: drainable / thickness}}
	w.Aquifer.Storativity = storativity / profiles
	return nil
}
