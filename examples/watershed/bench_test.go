package main

import (
	"fmt"
	"testing"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
)

// BenchmarkFoston times the first year of 5,839 cells, on one core and on two.
func BenchmarkFoston(b *testing.B) {
	basin, err := (&source{dir: records.Path(b, "data/grid/foston"), years: 1, waterTable: 2}).load()
	if err != nil {
		b.Fatal(err)
	}
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			for b.Loop() {
				watershed := model.Clone(basin.watershed)
				watershed.Settings.Workers = workers
				if _, err := model.Run(b.Context(), watershed, basin.weather, model.RunSettings{FlowOnly: true}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
