package readflags

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/series/netcdf"
)

// ensembleFile writes two members, with 1 and 2 mm, under a name that does not show the format.
func ensembleFile(t *testing.T) string {
	member := func(mm float64) *series.Table {
		return &series.Table{Start: time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour,
			Columns: []series.Column{{Name: "precip", Unit: series.MM, Quantity: series.Precip, Values: []float64{mm, 0}}}}
	}
	path := filepath.Join(t.TempDir(), "download")
	if err := netcdf.WriteFile(path, member(1), member(2)); errors.Is(err, netcdf.ErrNoLibrary) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestProgramsTakeNetCDF(t *testing.T) {
	table, err := new(Flags).ReadFile(ensembleFile(t), "")
	if err != nil || len(table.Columns) != 2 || table.Columns[1].Name != "member 2 precip" {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestNetCDFFlagsFollowRolesAndAreNamedInErrors(t *testing.T) {
	path, flags := ensembleFile(t), flag.NewFlagSet("", flag.ContinueOnError)
	var formats formatFlags
	formats.add(flags, "weather", "flow")
	if err := flags.Parse([]string{"-member", "2", "-member", "flow:9"}); err != nil {
		t.Fatal(err)
	}
	if table, err := formats.readTable(path, "weather", series.Settings{}); err != nil || table.Columns[0].Values[0] != 2 {
		t.Errorf("got %+v, %v", table, err)
	}
	_, err := formats.readTable(path, "flow", series.Settings{})
	if err == nil || !strings.HasSuffix(Explain(err, "flow", nil).Error(), `"1", "2" (see -member LABEL)`) {
		t.Errorf("got %v", err)
	}
}

func TestFlagsForTextFollowRoles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "q.csv")
	if err := os.WriteFile(path, []byte("date,q_cms\n2020-01-02,1\n2020-01-03,9999\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	var reading Flags
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	reading.Add(flags, "weather", "flow")
	if err := flags.Parse([]string{"-stamps", "weather:end", "-keep", "9999", "-member", "1"}); err != nil {
		t.Fatal(err)
	}
	for role, want := range map[string]struct{ day, notes int }{"weather": {1, 1}, "flow": {2, 0}, "": {1, 2}} {
		table, err := reading.ReadFile(path, role)
		if err != nil || table.Start.Day() != want.day || len(table.Notes) != want.notes || table.Columns[0].Values[1] != 9999 {
			t.Errorf("as %q: got %+v, %v", role, table, err)
		}
	}
}
