package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/grid/folder"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
)

type summary struct {
	Cells, Days int
	Error       float64 `json:"balance_error_pct"`
	Validation  float64 `json:"validation_nse"`
}

// summarize runs the program, and requires a balance within 0.01% of precipitation.
func summarize(t *testing.T, args ...string) (s summary) {
	t.Helper()
	var stdout bytes.Buffer
	if err := run(t.Context(), append(args, "-json", "-out", t.TempDir()), &stdout); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(stdout.Bytes(), &s); err != nil || s.Error > 0.01 {
		t.Fatalf("printed %s; error %v", &stdout, err)
	}
	return s
}

func TestSyntheticBasin(t *testing.T) {
	if testing.Short() {
		t.Skip("a year on 360 cells")
	}
	var stdout bytes.Buffer
	out := t.TempDir()
	if err := run(t.Context(), []string{"-years", "1", "-out", out}, &stdout); err != nil || !strings.Contains(stdout.String(), "Synthetic valley: 360 cells") {
		t.Fatalf("printed %s; error %v", &stdout, err)
	}
	for _, name := range []string{"flow.csv", "flow.png", "balance.csv", "water_table.asc", "recharge.png"} {
		if _, err := os.Stat(filepath.Join(out, name)); err != nil {
			t.Error(err)
		}
	}
}

const header = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 100\n"

// writeFolder makes a basin of six cells. An empty replacement leaves a file out.
func writeFolder(t *testing.T, days int, replaced map[string]string) string {
	forcing := "date,precip_mm,pet_mm,flow_m3s\n"
	for day := range days {
		forcing += fmt.Sprintf("%s,%d,1,%g\n", time.Date(2001, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), day%9, 0.001*float64(day%9))
	}
	files := map[string]string{
		"dem.asc": header + "14 13 14\n12 10 12", "outlet.csv": "x,y\n50,50", "forcing.csv": forcing,
		"sand_pct.asc": header + "40 40 40\n40 -9999 90", "clay_pct.asc": header + "20 20 20\n20 20 2",
		"vegetation.asc": header + "5 5 5\n8 8 8", "vegetation.csv": "code,cover\n5,forest\n8,Grass", "impervious_pct.asc": header + "0 0 0\n0 30 0",
	}
	for name, text := range replaced {
		files[name] = text
	}
	dir := t.TempDir()
	for name, text := range files {
		if text == "" {
			continue
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestOwnFolder(t *testing.T) {
	gap := map[string]string{"forcing.csv": "date,precip_mm,pet_mm\n2001-01-01,5,1\n2001-01-02,,1\n2001-01-03,1,1"}
	basin, err := (&source{dir: writeFolder(t, 0, gap), settings: folder.Settings{Snap: 2}, fill: 7}).load()
	if err != nil {
		t.Fatal(err)
	}
	notes := strings.Join(basin.notes, "\n")
	for _, words := range []string{"at (150, 50), and drains 0.06", "no data in 1 cells", "Filled 1 steps of precip_mm"} {
		if !strings.Contains(notes, words) {
			t.Errorf("the notes lack %q:\n%s", words, notes)
		}
	}
	if w := basin.watershed; len(w.Lands) != 3 || w.Lands[2].Paved != 0.3 || w.Soils[0].Name != "loam" {
		t.Errorf("the lands are %+v and the soils %+v", w.Lands, w.Soils)
	}
}

func TestCalibrate(t *testing.T) {
	if testing.Short() {
		t.Skip("a calibration")
	}
	if s := summarize(t, "-dir", writeFolder(t, 3*365, nil), "-calibrate", "1", "-budget", "8", "-step", "12h"); s.Validation == 0 || s.Days != 3*365 {
		t.Errorf("%+v", s)
	}
}

func TestBadFolders(t *testing.T) {
	const layers = "soil,top_m,bottom_m,ks_m_day,theta_s,theta_r,alpha_per_cm,n,ss_per_m\n1,0,1,1,0.4,0.05,0.03,1.5,0\n"
	for words, files := range map[string]map[string]string{
		"no dem.asc":       {"dem.asc": ""},
		"in degrees":       {"dem.asc": strings.Replace(header, "100", "0.001", 1) + "1 2 3 4 5 6"},
		"do not overlap":   {"sand_pct.asc": strings.Replace(header, "xllcorner 0", "xllcorner 900", 1) + "1 2 3 4 5 6"},
		"off the map":      {"outlet.csv": "x,y\n900,50"},
		"has no y":         {"outlet.csv": "x,y\n50,"},
		"code 2 at row 1":  {"soil_layers.csv": layers, "soil.asc": header + "1 1 1 1 1 2"},
		"begins at 1.5 m":  {"soil_layers.csv": layers + "1,1.5,3,1,0.4,0.05,0.03,1.5,0"},
		"code 8":           {"vegetation.csv": "code,cover\n5,forest"},
		"raise -fill":      {"forcing.csv": "date,precip_mm,pet_mm\n2001-01-01,5,1\n2001-01-02,,1\n2001-01-03,1,1"},
		"with -lat":        {"forcing.csv": "date,precip_mm,temp_c\n2001-01-01,5,1\n2001-01-02,0,1"},
		"both a weather_z": {"weather_zone.asc": header + "1 1 1 1 1 1"},
	} {
		err := run(t.Context(), []string{"-dir", writeFolder(t, 3, files), "-fill", "0", "-out", t.TempDir()}, new(bytes.Buffer))
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v; want one with %q", err, words)
		}
	}
}

func TestRealFolders(t *testing.T) {
	if testing.Short() {
		t.Skip("a year on each of two basins")
	}
	for _, c := range []struct {
		name       string
		cell, area float64 // m, km²
	}{{"foston", 400, 58.39}, {"sagehen", 300, 27.58}} {
		s := summarize(t, "-dir", records.Path(t, "data/grid/"+c.name), "-years", "1", "-cell", fmt.Sprint(c.cell))
		if area := float64(s.Cells) * c.cell * c.cell / 1e6; math.Abs(area/c.area-1) > 0.05 || s.Days < 365 || s.Days > 366 {
			t.Errorf("%s: %+v", c.name, s)
		}
	}
}

func TestFostonThroughAllYears(t *testing.T) {
	records.Long(t)
	if s := summarize(t, "-dir", records.Path(t, "data/grid/foston")); s.Cells != 5839 || s.Days != 8036 {
		t.Errorf("%+v", s)
	}
}

func TestFostonMatchesARefinedRun(t *testing.T) {
	records.Long(t)
	flow := func(refine float64) []float64 {
		basin, err := (&source{dir: records.Path(t, "data/grid/foston"), years: 4, streams: 0.5}).load()
		if err != nil {
			t.Fatal(err)
		}
		basin.watershed.Settings.Refine = refine
		result, err := model.Run(t.Context(), basin.watershed, basin.weather, model.RunSettings{FlowOnly: true})
		if err != nil {
			t.Fatal(err)
		}
		return result.Flow
	}
	usual := flow(1)
	for day, want := range flow(6) {
		if math.Abs(usual[day]-want) > 0.03*want {
			t.Errorf("on day %d the flow is %g mm; want %g within 3%%", day, usual[day], want)
		}
	}
}
