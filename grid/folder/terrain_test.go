package folder_test

import (
	"math"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/grid/folder"
	"github.com/freshet-hydro/freshet/grid/raster"
)

var defaults folder.Settings

func TestNoDataBesideTheGaugeDoesNotMakeTheWholeMapTheBasin(t *testing.T) {
	s := valleys()
	s.mask(79, 79, 16, 16) // a notch in the border
	s.expect(t, defaults, westernValley, "")

	s = valleys()
	s.gaugeAt(60, 15)
	s.mask(60, 60, 16, 16) // a hole
	s.expect(t, defaults, westernValley*63/80, "no data in 1 cells")

	s = valleys()
	s.gaugeAt(74, 15)
	s.mask(75, 79, 0, 61) // the sea
	s.expect(t, defaults, westernValley*75/80, "borders on no data")

	s = valleys()
	s.gaugeAt(78, 15)
	for _, side := range [][4]int{{0, 0, 0, 61}, {79, 79, 0, 61}, {0, 79, 0, 0}, {0, 79, 61, 61}} {
		s.mask(side[0], side[1], side[2], side[3]) // a collar
	}
	s.expect(t, defaults, 78*30*0.0025, "the rest is left out")
	s.expect(t, folder.Settings{Clipped: true}, 78*60*0.0025, "Filling raises")
}

func TestAClippedDEMIsTakenWhole(t *testing.T) {
	// The stream leaves by a flat, one cell wide, from which it could spill at any cell.
	clipped := func(row, col int) site {
		s := valleys()
		s.mask(0, 0, 0, 61)
		s.mask(0, 79, 31, 61)
		s.mask(70, 79, 0, 14)
		s.mask(70, 79, 16, 30)
		for row := 70; row < 80; row++ {
			s.dem().Values[row*62+15] = 100
		}
		s.gaugeAt(row, col)
		return s
	}
	const area = (69*31 + 10) * 0.0025
	clipped(79, 15).expect(t, defaults, area, "")
	clipped(79, 16).expect(t, defaults, area, "") // just off the data
	clipped(30, 30).refuse(t, defaults, "ridge")
	clipped(30, 15).refuse(t, folder.Settings{Clipped: true}, "edge of its data")

	s := clipped(79, 15)
	s.mask(30, 31, 0, 30)
	s.expect(t, defaults, area-62*0.0025, "not joined to the outlet")
}

func TestAMaskedLakeKeepsTheLandAboveIt(t *testing.T) {
	s := valleys()
	s.mask(30, 40, 2, 33)          // across the divide, so that water held above it would leave by the other valley
	s.dem().Values[35*62+15] = 120 // an island
	b, err := s.read(t, defaults)
	if err != nil || b.Area < westernValley || b.Area > 1.05*westernValley || !strings.Contains(strings.Join(b.Warnings, " "), "as for a lake") {
		t.Errorf("%+v, error %v", b, err)
	}

	s = valleys()
	s.mask(30, 40, 0, 20) // out to the border
	if b, err = s.read(t, defaults); err != nil || !strings.Contains(strings.Join(b.Warnings, " "), "If that is a lake") {
		t.Errorf("%+v, error %v", b, err)
	}

	s = valleys()
	s.mask(30, 40, 42, 50) // in the other valley
	s.expect(t, defaults, westernValley, "")
}

func TestAnOutletOffTheStreamNeverPassesInSilence(t *testing.T) {
	for _, row := range []int{20, 50, 79} {
		for _, col := range []int{0, 5, 11, 19, 25, 30} {
			s := valleys()
			s.gaugeAt(row, col)
			s.refuse(t, defaults, "on a ridge or a hillside")
		}
	}

	// A side valley, with a gauge 500 m up it.
	s := valleys()
	for i := range s.dem().Values {
		if row, col := i/62, i%62; col > 15 && col < 31 && row > 53 && row < 67 {
			s.dem().Values[i] = 105 + 0.1*float64(col-15) + 1.5*math.Abs(float64(row-60))
		}
	}
	s.gaugeAt(60, 25)
	b, err := s.read(t, defaults)
	if err != nil || !strings.Contains(strings.Join(b.Warnings, " "), "500 m away") {
		t.Fatalf("%+v, error %v", b, err)
	}
	s.tables["outlet.csv"] = "x,y,area_km2\n1275,975,0.3\n"
	s.expect(t, defaults, 0.3, "")
	s.gaugeAt(60, 17)
	if b, err = s.read(t, defaults); err != nil || !strings.Contains(strings.Join(b.Warnings, " "), "let the outlet move less") {
		t.Errorf("%+v, error %v", b, err)
	}
}

func TestAnAreaThatDisagreesWithTheGauges(t *testing.T) {
	s := valleys()
	s.tables["outlet.csv"] = "X,Y,Area km2\n775,25,9\n"
	s.expect(t, defaults, westernValley, "outlet.csv gives 9")
}

func TestADiagonalBurntStreamIsJoinedUp(t *testing.T) {
	for _, depth := range []float64{0.5, 10} {
		// A plain that falls to the south, and a trench that takes what lies north of it to the south-east corner.
		s := siteOf(raster.New(40, 40, 50, func(c raster.Cell) float64 {
			level := 100 - 0.1*float64(c.Row)
			if c.Row == c.Col {
				level -= depth
			}
			return level
		}))
		s.gaugeAt(39, 39)
		b, err := s.read(t, defaults)
		if err != nil {
			t.Fatal(err)
		}
		// The triangle, and at most two cells of the far bank in each row.
		if cells := b.DEM.Count(); cells < 820 || cells > 900 || !strings.Contains(strings.Join(b.Warnings, " "), "diagonally") || b.Filled.At(raster.Cell{Row: 20, Col: 20}) > 0 {
			t.Errorf("%g m deep: %d cells, and the warnings %q", depth, cells, b.Warnings)
		}
	}

	// In a diagonal valley the basin is the same either way, but the trench would be filled.
	for depth, warning := range map[float64]string{0: "", 10: "diagonally"} {
		s := siteOf(raster.New(40, 40, 50, func(c raster.Cell) float64 {
			if c.Row == c.Col {
				return 100 - float64(c.Row) - depth
			}
			return 100 - 0.5*float64(c.Row+c.Col) + 2*math.Abs(float64(c.Row-c.Col))
		}))
		s.gaugeAt(39, 39)
		s.expect(t, defaults, 4, warning)
	}
}

func TestAnUndeclaredMarkForNoData(t *testing.T) {
	s := valleys()
	s.dem().Values[40*62+15] = -32768
	s.expect(t, defaults, westernValley, "does not declare")
}
