package netcdf

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

// What the library allocates is seen only by the system, so this needs Linux.
func TestChunksThatAreReadInPartAreNotKept(t *testing.T) {
	plain := synthetic(t, netCDF4, "time=100 lat=500 lon=500", "int time(time) | units=days since 2000-01-01 | "+upTo(100), "float z(time,lat,lon)",
		"double lat(lat) | "+count(500, func(i int) float64 { return float64(i) / 10 }), "double lon(lon) | "+count(500, func(i int) float64 { return float64(i) / 10 }))
	packed := filepath.Join(t.TempDir(), "packed.nc") // 100 chunks of 1 MB
	if err := exec.Command("nccopy", "-d1", "-c", "time/1,lat/500,lon/500", plain, packed).Run(); err != nil {
		t.Skip(err)
	}
	const resetPeak = "5"
	if err := os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0); err != nil {
		t.Skip(err)
	}
	peakMB := func() int {
		return must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(must(os.ReadFile("/proc/self/status")))[1]))) >> 10
	}
	before := peakMB()
	must(ReadFile(packed, polygon(t, boxRing(1, 2, 1, 2))))
	if grown := peakMB() - before; grown > 40 {
		t.Errorf("the peak grew by %d MB", grown)
	}
}
