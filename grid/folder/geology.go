package folder

import (
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid"
)

// readGeology takes formations from a table and a map. Without them the aquifer is
// what the soil's profiles have made it, or else an assumed one.
func (b *Basin) readGeology() error {
	aquifer, path := &b.Watershed.Aquifer, b.find("geology_layers.csv")
	if path == "" {
		if b.findMap("geology") != "" {
			b.notef("No geology_layers.csv says what the codes of the geology map are, so the map is not used.")
		}
		if len(aquifer.Layers) == 0 {
			layer := grid.AquiferLayer{Thickness: 20, Conductivity: 0.5, SpecificYield: 0.03}
			aquifer.Layers = []grid.AquiferLayer{layer}
			b.notef("The folder describes no aquifer; it is taken as %g m thick, with a conductivity of %g m/d and a yield of %g.", layer.Thickness, layer.Conductivity, layer.SpecificYield)
		}
		return nil
	}
	sheet, table, err := readColumns(path, "code", "thickness_m", "k_m_day", "specific_yield")
	if err != nil {
		return err
	}
	vertical, err := optionalColumn(sheet, "kv_m_day")
	if err != nil {
		return err
	}
	*aquifer = grid.Aquifer{}
	for row, value := range table["code"] {
		code := int(value)
		if float64(code) != value {
			return fmt.Errorf("%s has the code %g, which is not a whole number", path, value)
		}
		k := slices.IndexFunc(aquifer.Formations, func(f grid.Formation) bool { return f.Code == code })
		if k < 0 {
			k, aquifer.Formations = len(aquifer.Formations), append(aquifer.Formations, grid.Formation{Code: code, Name: fmt.Sprint("formation ", code)})
		}
		layer := grid.AquiferLayer{Thickness: table["thickness_m"][row], Conductivity: table["k_m_day"][row], SpecificYield: table["specific_yield"][row]}
		if layer.SpecificYield > 1 {
			return fmt.Errorf("%s: row %d below the header has a specific_yield of %g; it must be a share, at most 1", path, row+1, layer.SpecificYield)
		}
		if !math.IsNaN(vertical[row]) {
			// To the watershed 0 would mean the horizontal conductivity.
			if layer.VerticalConductivity = vertical[row]; vertical[row] <= 0 {
				return fmt.Errorf("%s: row %d below the header has a kv_m_day of %g; it must be above 0, or blank", path, row+1, vertical[row])
			}
		}
		aquifer.Formations[k].Layers = append(aquifer.Formations[k].Layers, layer)
	}
	aquifer.Map, err = b.Codes("geology")
	return err
}
