package record

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func load(args ...string) error {
	var source Source
	flags := flag.NewFlagSet("test", flag.ContinueOnError)
	source.AddFlags(flags)
	if err := flags.Parse(args); err != nil {
		return err
	}
	_, err := source.Load()
	return err
}

func TestErrorsNameTheFlag(t *testing.T) {
	file := func(header string, rows ...string) string {
		path := filepath.Join(t.TempDir(), "file.csv")
		for _, day := range []int{1, 2, 4} {
			for _, cells := range rows {
				header += fmt.Sprintf("\n2000-01-%02d,%s", day, cells)
			}
		}
		if err := os.WriteFile(path, []byte(header), 0o644); err != nil {
			t.Fatal(err)
		}
		return path
	}
	weather, flow := file("# Lat: 45.5\ndate,precip_mm,tmin_c,tmax_c", "3,0,10"), file("date,flow_mm", "1")
	for _, c := range []struct{ weather, flow, flag, value string }{
		{weather, file("date,flow_m3s", "1"), "-area", "10"},
		{weather, file("date,a_mm,b_mm", "1,2"), "-flow-column", "b"},
		{weather, file("date,Q", "1"), "-unit", "Q=mm"},
		{weather, file("date,Q", "1"), "-unit", "flow:Q=mm"},
		{weather, file("date,site,q_mm", "A,1", "B,2"), "-site", "flow:B"},
		{file("date,p_mm,t_c", "3,5"), flow, "-lat", "0"},
		{file("# Lat: 1.5\ndate,p_mm", "3"), flow, "-assume-temp", "10"},
		{file("# Lat: 1.5\ndate,p_mm,rain_mm,t_c", "3,3,5"), flow, "-precip-column", "rain"},
	} {
		args := []string{"-weather", c.weather, "-flow", c.flow, "-fill", "1"}
		if err := load(args...); err == nil || !strings.Contains(err.Error(), " "+c.flag+" ") || strings.Contains(err.Error(), "Settings") {
			t.Errorf("%s: got %v", c.flag, err)
		}
		if err := load(append(args, c.flag, c.value)...); err != nil {
			t.Error(err)
		}
	}
	for _, args := range [][]string{{"-weather", weather}, {"-in", weather, "-flow", flow}, {"-area", "5"}, {"-in", weather, "-area", "-5"}, {"-in", weather, "-lat", "91"}} {
		if err := load(args...); err == nil || strings.Contains(err.Error(), "Settings") {
			t.Errorf("%q: got %v", args, err)
		}
	}
}
