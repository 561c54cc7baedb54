package folder_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/grid/folder"
)

func TestADEMAsBILWithHeightsInFeet(t *testing.T) {
	s := valleys()
	dem := s.dem()
	feet, _ := binary.Append(nil, binary.LittleEndian, dem.Apply(func(v float64) float64 { return v / 0.3048 }).Values)
	delete(s.maps, "dem")
	s.tables["dem.bil"] = string(feet)
	s.tables["dem.hdr"] = fmt.Sprintf("byteorder I\nnrows %d\nncols %d\nnbits 64\npixeltype float\nxllcorner 0\nyllcorner 0\ncellsize 50", dem.Rows, dem.Cols)
	s.tables["dem.prj"] = `PROJCS["local",UNIT["Meter",1]],VERTCS["local",UNIT["Foot",0.3048]]`
	b, err := s.read(t, folder.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if level := b.DEM.At(b.DEMOutlet); math.Abs(b.Area-westernValley) > 1e-9 || math.Abs(level-100) > 1e-9 {
		t.Errorf("%g km², with the outlet at %g m", b.Area, level)
	}
}

func TestAdviceOnDegrees(t *testing.T) {
	for words, change := range map[string]func(site){
		"-t_srs EPSG:32756 -r bilinear": func(s site) { s.dem().West, s.dem().South, s.dem().CellSize = 151, -34, 0.001 },
		"gdaltransform":                 func(s site) { s.tables["outlet.csv"] = "x,y\n151,-34" },
		"gdalwarp":                      func(s site) { s.maps["sand_pct"].CellSize = 0.1 },
	} {
		s := valleys()
		change(s)
		if _, err := s.read(t, folder.Settings{}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v; want one with %q", err, words)
		}
	}
}

func TestAnUndeclaredMarkOnTheEdge(t *testing.T) {
	s := valleys()
	s.dem().Values[40*62] = -32768
	b, err := s.read(t, folder.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(fmt.Sprint(b.Warnings), "-32768 m at (25, 1975)") {
		t.Errorf("warnings %q", b.Warnings)
	}
}
