package folder_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/folder"
)

func TestMappedGeology(t *testing.T) {
	const header = "code,thickness_m,k_m_day,specific_yield,kv_m_day\n"
	s := valleys()
	s.maps["geology"] = s.dem().Apply(func(level float64) float64 { return min(2, math.Floor(level/110)+1) })
	s.tables["geology_layers.csv"] = header + "1,5,20,0.2,\n2,8,0.1,0.02,0.01\n1,30,1,0.05,\n2,30,1,0.05,\n"
	b, err := s.read(t, folder.Settings{CellSize: 200})
	if err == nil {
		err = b.Watershed.Validate(time.Hour)
	}
	if err != nil {
		t.Fatal(err)
	}
	deep := grid.AquiferLayer{Thickness: 30, Conductivity: 1, SpecificYield: 0.05}
	want := []grid.Formation{
		{Code: 1, Name: "formation 1", Layers: []grid.AquiferLayer{{Thickness: 5, Conductivity: 20, SpecificYield: 0.2}, deep}},
		{Code: 2, Name: "formation 2", Layers: []grid.AquiferLayer{{Thickness: 8, Conductivity: 0.1, VerticalConductivity: 0.01, SpecificYield: 0.02}, deep}},
	}
	if w := b.Watershed; !cmp.Equal(want, w.Aquifer.Formations) || w.Aquifer.Map.At(w.Outlet) != 1 {
		t.Errorf("the formations are %+v, with code %g at the outlet", w.Aquifer.Formations, w.Aquifer.Map.At(w.Outlet))
	}
	for words, rows := range map[string]string{"not a whole number": "1.5,5,1,0.1,", "kv_m_day of 0": "1,5,1,0.1,0", "has no k_m_day": "1,5,,0.1,", "specific_yield of 15": "1,5,1,15,"} {
		s.tables["geology_layers.csv"] = header + rows
		if _, err := s.read(t, folder.Settings{}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v; want one with %q", err, words)
		}
	}
}
