package overland_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/grid/overland"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/records"
)

// BenchmarkFoston runs 1980 on real terrain in calls of three hours. Springs feed
// every cell that drains over 1 km². Rain falls everywhere, and between calls
// the soil takes in up to the given depth a day.
func BenchmarkFoston(b *testing.B) {
	ground, err := raster.ReadFile(records.Path(b, "data/grid/foston/dem.asc"), raster.ReadSettings{})
	if err != nil {
		b.Fatal(err)
	}
	drainage, err := raster.NewDrainage(ground, raster.DrainageSettings{Outlets: []raster.Cell{{Row: 149, Col: 112}}, FacesOnly: true})
	if err != nil {
		b.Fatal(err)
	}
	rain := records.Read(b, "data/grid/foston/forcing.csv").Floats("precip_mm")[:366]
	land := terrain(ground.Rows, ground.Cols, ground.CellSize, func(_, _ float64) float64 { return 0 }, overland.Outlet{Row: 149, Col: 112, Slope: 1e-3})
	land.Ground = drainage.Filled.Values

	for _, c := range []struct {
		name   string
		intake float64 // mm/d
	}{{"intake=10mm", 10}, {"impervious", 0}} {
		b.Run(c.name, func(b *testing.B) {
			var runoff float64
			for b.Loop() {
				s := surface(b, land, overland.Settings{})
				runoff = 0
				for _, mm := range rain {
					for at, area := range drainage.Area.Values {
						if s.Source[at] = math.Max(mm-c.intake, 0) / 1000 / 86400; area > 1 {
							s.Source[at] += 2e-7
						}
					}
					for range 8 {
						runoff += advance(b, s, 3*time.Hour)
						for at, area := range drainage.Area.Values {
							if area <= 1 && mm < c.intake {
								s.Depth[at] = max(0, s.Depth[at]-(c.intake-mm)/8000)
							}
						}
					}
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(rain)), "ms/day")
			b.ReportMetric(runoff/58390, "mm")
		})
	}
}

// BenchmarkVCatchment runs the storm on 1, 10 and 100 valleys end to end, each with
// its own outlet, so that all take the same steps.
func BenchmarkVCatchment(b *testing.B) {
	for _, valleys := range []int{1, 10, 100} {
		land := vCatchment()
		land.Ground, land.Manning = append(land.Ground, slices.Repeat([]float64{math.NaN()}, land.Cols)...), append(land.Manning, make([]float64, land.Cols)...)
		land.Ground, land.Manning = slices.Repeat(land.Ground, valleys), slices.Repeat(land.Manning, valleys)
		for k := 1; k < valleys; k++ {
			land.Outlets = append(land.Outlets, overland.Outlet{Row: 51*k + 49, Col: 40, Slope: 0.02})
		}
		land.Rows = 51 * valleys
		cells := 50 * 81 * valleys
		b.Run(fmt.Sprintf("cells=%d", cells), func(b *testing.B) {
			for b.Loop() {
				storm(b, surface(b, land, overland.Settings{}), 1)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*cells*180), "ns/cell-minute")
		})
	}
}

// BenchmarkDry is the cost of a call on 90,000 dry cells.
func BenchmarkDry(b *testing.B) {
	s := surface(b, terrain(300, 300, 10, func(row, col float64) float64 { return row + col }), overland.Settings{})
	for b.Loop() {
		advance(b, s, time.Hour)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(s.Depth)), "ns/cell")
}

// BenchmarkLake runs a day of inflow through a level lake, 1 m deep, that spills over a sill.
func BenchmarkLake(b *testing.B) {
	for _, side := range []int{60, 190} {
		b.Run(fmt.Sprintf("cells=%d", side*side), func(b *testing.B) {
			for b.Loop() {
				s := lake(b, side)
				for range 8 {
					advance(b, s, 3*time.Hour)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*side*side), "ns/cell-day")
		})
	}
}
