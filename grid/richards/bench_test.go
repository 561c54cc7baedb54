package richards

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/freshet-hydro/freshet"
)

// benchmarkWeather runs loams that all differ in conductivity and in their share
// of the rain, and that have so many different retention curves among them.
func benchmarkWeather(b *testing.B, weather []freshet.Weather, columns, curves, workers int, path kernels) {
	d, loam := dice{rand.New(rand.NewPCG(1, 1))}, texture(b, "loam")
	profiles, wetness := make([][]Layer, columns), make([]float64, columns)
	for i := range profiles {
		soil := loam
		soil.Alpha, soil.N = soil.Alpha*d.logBetween(0.7, 1.4), soil.N+d.between(-0.15, 0.15)
		if i >= curves {
			soil = profiles[i%curves][0].Soil
		}
		soil.Ks = loam.Ks * d.logBetween(0.5, 2)
		profiles[i], wetness[i] = []Layer{{2, soil}}, d.between(0.8, 1.2)
	}
	for b.Loop() {
		batch, err := NewBatch(Cells(profiles[0]), profiles, Settings{Workers: workers})
		if err != nil {
			b.Fatal(err)
		}
		usePath(batch, path)
		for _, w := range weather {
			for i := range batch.Forcing {
				batch.Forcing[i].Rain, batch.Forcing[i].Evaporation = w.Precip*wetness[i], w.PET
			}
			if err := batch.Advance(w.Step); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000*365.25/float64(b.N*columns*len(weather)), "ms/column-year")
}

func BenchmarkPaths(b *testing.B) {
	weather := fostonWeather(b, nineYears)
	for _, path := range everyPath() {
		b.Run(path.name, func(b *testing.B) { benchmarkWeather(b, weather, 256, 256, 1, path) })
	}
}

func BenchmarkScaling(b *testing.B) {
	weather := fostonWeather(b, 3*365)
	for _, c := range []struct{ columns, curves, workers int }{
		{1000, 50, 1}, {1000, 50, 2}, {10_000, 50, 1}, {10_000, 50, 2}, {1000, 1000, 1}, {1000, 1000, 2}, {10_000, 10_000, 1},
	} {
		b.Run(fmt.Sprintf("columns=%d/curves=%d/workers=%d", c.columns, c.curves, c.workers), func(b *testing.B) {
			benchmarkWeather(b, weather, c.columns, c.curves, c.workers, everyPath()[0])
		})
	}
}
