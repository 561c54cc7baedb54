package netcdf

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/series"
)

func sample(scale float64) *series.Table {
	return &series.Table{Start: time.Date(2024, 2, 28, 23, 0, 0, 0, time.FixedZone("", -7*3600)), Step: time.Hour, Area: 12.5, Latitude: 51.2, Columns: []series.Column{
		{Name: "Zürich precip (mm)", Site: "Zürich", Unit: series.MM, Quantity: series.Precip, Values: []float64{0, scale / 3, 1}},
		{Name: "B precip (mm)", Site: "B", Unit: series.MM, Quantity: series.Precip, Values: []float64{1, nan, 2}},
		{Name: "time", Unit: series.Celsius, Quantity: series.TempMax, Values: []float64{-1.2345, 0, scale}},
		{Name: "2/flow", Unit: series.CMS, Values: []float64{-999, 5, 6}},
	}}
}

func written(t *testing.T, members ...*series.Table) string {
	t.Helper()
	needLibrary(t)
	path := filepath.Join(t.TempDir(), "new", "table.nc")
	if err := WriteFile(path, members...); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWhatIsWrittenReadsBackExactly(t *testing.T) {
	oneDay := &series.Table{Start: time.Date(1500, 3, 1, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour, Columns: sample(1).Columns[2:3]}
	oneDay.Columns[0].Values = []float64{4}
	for _, want := range []Ensemble{{sample(1)}, {sample(1), sample(2), sample(3)}, {oneDay}} {
		got := must(ReadEnsemble(written(t, want...), Settings{}))
		if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.IgnoreFields(series.Table{}, "Source")); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
}

func TestAFailedWriteLeavesTheFile(t *testing.T) {
	path := written(t, sample(1))
	before := string(must(os.ReadFile(path)))
	short, late := sample(1), sample(1)
	short.Columns[1].Values, late.Start = nil, late.Start.Add(time.Hour)
	for cause, members := range map[string]Ensemble{"no values": nil, "infinite": {sample(math.Inf(1))}, "has 0 values": {short}, "member 2": {sample(1), late}} {
		if err := WriteFile(path, members...); err == nil || !strings.Contains(err.Error(), cause) || string(must(os.ReadFile(path))) != before {
			t.Errorf("got %v, want %q and the file as it was", err, cause)
		}
	}
}

func TestALaterLayoutIsRefused(t *testing.T) {
	wantRefusal(t, synthetic(t, classic, "time=4", fourDays, "float z(time)", "global | freshet_layout=2"), Settings{}, `version "2"`)
}

func TestNcdumpReadsIt(t *testing.T) {
	if _, err := exec.LookPath("ncdump"); err != nil {
		t.Skip(err)
	}
	dump := string(must(exec.Command("ncdump", written(t, sample(1))).Output()))
	for _, want := range []string{"double precip_mm(station, time)", `time_2:units = "degC"`, "1, _, 2 ;", `"hours since 2024-02-28 23:00:00 -07:00"`} {
		if !strings.Contains(dump, want) {
			t.Errorf("no %q in\n%s", want, dump)
		}
	}
}

func TestXarrayReadsIt(t *testing.T) {
	const script = `import sys
try: import xarray, netCDF4
except ImportError: sys.exit(3)
d = xarray.open_dataset(sys.argv[1])
print(str(d.time_bnds.values[2, 1])[:16], ascii(str(d.station_name.values[0])), d.precip_mm.sel(realization=2).values.tolist())`
	if testing.Short() {
		t.Skip("starts Python")
	}
	path := written(t, sample(1), sample(6))
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		command := exec.Command(python, "-c", script, path)
		out, err := command.Output()
		if code := command.ProcessState.ExitCode(); code == 3 || code == -1 {
			continue
		}
		if want := `2024-02-29T09:00 'Z\xfcrich' [[0.0, 2.0, 1.0], [1.0, nan, 2.0]]`; err != nil || strings.TrimSpace(string(out)) != want {
			t.Errorf("xarray read %s (%v), want %s", out, err, want)
		}
		return
	}
	t.Skip("xarray is not installed")
}

// The file is what users hold, so it is never written again.
func TestLayout1StillOpens(t *testing.T) {
	needLibrary(t)
	got := must(ReadEnsemble(filepath.Join("testdata", "layout1.nc"), Settings{}))
	if diff := cmp.Diff(Ensemble{sample(1), sample(2)}, got, cmpopts.EquateNaNs(), cmpopts.IgnoreFields(series.Table{}, "Source")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
