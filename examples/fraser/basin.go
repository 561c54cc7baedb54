package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/interp"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/snow"
	"github.com/freshet-hydro/freshet/study"
)

// applyToBasin calibrates the band model on the first half of a record and tests
// it on the second. A nil elevation is the mean of the bands.
func (n *notebook) applyToBasin(ctx context.Context, basin *study.Basin, bandsPath string, elevation *float64) error {
	bands, err := readBands(bandsPath)
	if err != nil {
		return err
	}
	if elevation == nil {
		elevation = new(meanElevation(bands))
	}
	banded := model.Fraser(bands, *elevation)
	if basin.Latitude < 0 {
		banded.Process.(model.Stack)[0].(*snow.Snowline).Winter = time.July
	}
	recipe := model.RecipeFor(banded)
	recipe.Budget = 0 // the search's own
	a, err := basin.Calibrate(ctx, recipe, study.CalibrateSettings{Search: n.search})
	if err != nil {
		return err
	}
	n.Printf("APPLIED to %s: %d bands, weather at %.0f m, %d runs\n\n", basin.Title, len(bands), *elevation, a.Fitted.Search.Runs)
	for _, p := range a.Fitted.Params {
		n.Printf("%-22s %8.3f %s\n", p.Path, p.Value, p.Unit)
	}
	n.Printf("\n")
	n.Scores(a)
	n.Printf("\n")
	from, to := a.Validation.From, min(a.Validation.From+3*365, a.Validation.To)
	return n.Save("basin", chart.Hydrograph{
		Title: "The band model in the first years of validation", Time: a.Run.Time[from:to], Precip: a.Run.Precip[from:to],
		Observed: a.Observed[from:to], Simulated: []chart.Series{{Name: "band model", Values: a.Run.Flow[from:to]}}, Unit: "mm/d",
	})
}

// readBands reads the columns elevation_m and area_km2, or else cuts ten equal
// bands from a curve of elevation_m against area_fraction_below.
func readBands(path string) (bands []snow.Band, err error) {
	sheet, err := series.ReadSheetFile(path, series.Settings{})
	if err != nil {
		return nil, err
	}
	elevations, err := sheet.Floats("elevation_m")
	if err != nil {
		return nil, err
	}
	if slices.Contains(sheet.Names(), "area_fraction_below") {
		below, err := sheet.Floats("area_fraction_below")
		if err != nil {
			return nil, err
		}
		return cutCurve(path, below, elevations)
	}
	bandAreas, err := sheet.Floats("area_km2")
	if err != nil {
		return nil, err
	}
	for i, area := range bandAreas {
		bands = append(bands, snow.Band{Elevation: elevations[i], Area: area})
	}
	return bands, checkBands(path, bands)
}

func cutCurve(path string, below, elevations []float64) (bands []snow.Band, err error) {
	rises := len(below) >= 2 && below[0] == 0 && below[len(below)-1] == 1
	for i := 1; i < len(below); i++ {
		rises = rises && below[i] > below[i-1]
	}
	if !rises {
		return nil, fmt.Errorf("%s: area_fraction_below must rise from 0 to 1", path)
	}
	var curve interp.PiecewiseLinear
	if err := curve.Fit(below, elevations); err != nil {
		return nil, err
	}
	for i := range 10 {
		bands = append(bands, snow.Band{Elevation: curve.Predict((float64(i) + 0.5) / 10), Area: 1})
	}
	return bands, checkBands(path, bands)
}

func checkBands(path string, bands []snow.Band) error {
	if err := model.Fraser(bands, 0).Validate(day); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func meanElevation(bands []snow.Band) float64 {
	var sum, area float64
	for _, band := range bands {
		sum, area = sum+band.Elevation*band.Area, area+band.Area
	}
	return sum / area
}
