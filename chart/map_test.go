package chart_test

import (
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid/raster"
)

func cellImage(t *testing.T, p picture) image.Image {
	t.Helper()
	encoded := strings.TrimPrefix(p.Images[0].Href, "data:image/png;base64,")
	img, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded)))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func square(values ...float64) *raster.Map {
	return &raster.Map{Rows: 2, Cols: 2, West: 340000, South: 4830000, CellSize: 2000, Values: values}
}

func TestMapIsNorthUpWithBlankHoles(t *testing.T) {
	p := draw(t, chart.Map{Raster: square(1, 2, nan, 3), Label: "Depth (m)"})
	img := cellImage(t, p)
	light := func(x, y int) uint8 { return color.GrayModel.Convert(img.At(x, y)).(color.Gray).Y }
	if _, _, _, alpha := img.At(0, 1).RGBA(); alpha != 0 || light(0, 0) <= light(1, 0) || light(1, 0) <= light(1, 1) {
		t.Errorf("the hole has alpha %d, and 1, 2 and 3 have lightness %d, %d and %d", alpha, light(0, 0), light(1, 0), light(1, 1))
	}
	for _, want := range []string{"Easting (km)", "340", "344", "Depth (m)"} {
		if !slices.Contains(p.Texts, want) && !slices.Contains(p.Texts, want+".0") {
			t.Errorf("no label %q among %q", want, p.Texts)
		}
	}
}

func TestMapOfCategories(t *testing.T) {
	p := draw(t, chart.Map{Raster: square(7, 20, 7, nan), Categories: map[int]string{7: "<Forest>", 9: "Town"}})
	if img := cellImage(t, p); img.At(0, 0) != img.At(0, 1) || img.At(0, 0) == img.At(1, 0) {
		t.Error("colours do not follow the codes")
	}
	if !slices.Contains(p.Texts, "<Forest>") || !slices.Contains(p.Texts, "20") || slices.Contains(p.Texts, "Town") {
		t.Errorf("the key is %q", p.Texts)
	}
}

func TestLargeMapStaysSmall(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	r := raster.New(1500, 1500, 30, func(c raster.Cell) float64 { return float64(c.Row * c.Col) })
	if size := len(draw(t, chart.Map{Raster: r}).source); size > 100_000 {
		t.Errorf("it takes %d bytes", size)
	}
}

func TestBadMapsAreNamed(t *testing.T) {
	codes := map[int]string{}
	for want, m := range map[string]chart.Map{
		"no Raster":          {},
		"3 values":           {Raster: square(1, 2, 3)},
		"all are missing":    {Raster: square(nan, nan, nan, nan)},
		"a cell holds 2.5":   {Raster: square(1, 2.5, 3, 4), Categories: codes},
		"more than 24 codes": {Raster: raster.New(1, 25, 1, func(c raster.Cell) float64 { return float64(c.Col) }), Categories: codes},
		"only one of":        {Raster: square(1, 2, 3, 4), Log: true, Diverging: true},
		"cannot be placed":   {Raster: &raster.Map{Rows: 1, Cols: 1, West: 1e30, CellSize: 1, Values: []float64{1}}},
	} {
		if err := chart.WriteSVG(io.Discard, m, chart.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
