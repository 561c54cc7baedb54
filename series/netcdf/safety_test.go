package netcdf

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

func TestWithoutTheLibraryTheErrorSaysHowToGetIt(t *testing.T) {
	const none = "/no/such/libnetcdf"
	if os.Getenv(libraryVariable) != none {
		command := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		command.Env = append(os.Environ(), libraryVariable+"="+none)
		if out, err := command.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
		return
	}
	_, err := ReadFile(textFile(t, "CDF\x01"), Settings{})
	for _, err := range []error{err, WriteFile(filepath.Join(t.TempDir(), "a.nc"), sample(1))} {
		if !errors.Is(err, ErrNoLibrary) || !strings.Contains(err.Error(), "apt install libnetcdf19") {
			t.Errorf("got %v", err)
		}
	}
}

func TestConcurrentCallers(t *testing.T) {
	shared, folder := synthetic(t, netCDF4, "time=4", fourDays, "float z(time) | 1 2 3 4"), t.TempDir()
	var callers sync.WaitGroup
	for i := range 16 {
		callers.Go(func() {
			own := filepath.Join(folder, string(rune('a'+i)))
			for range 5 {
				wantValues(t, mean(shared, Settings{}), 1, 2, 3, 4)
				if err := WriteFile(own, sample(float64(3*i))); err != nil {
					t.Error(err)
				}
				wantValues(t, mean(own, Settings{}), 0, float64(i), 1)
			}
		})
	}
	callers.Wait()
}

func TestAFileCutShortIsRefused(t *testing.T) {
	const cdf5 = 0x20
	for _, mode := range []int32{classic, nc64BitOffset, cdf5, netCDF4} {
		path := synthetic(t, mode, "time=4", fourDays, "float pr(time) | units=mm | 1 0 3 1")
		wantValues(t, mean(path, Settings{}), 1, 0, 3, 1)
		whole := must(os.ReadFile(path))
		for length := len(whole) - 1; length >= 4; length -= 1 + len(whole)/40 {
			wantRefusal(t, textFile(t, string(whole[:length])), Settings{}, "cut short")
		}
	}
	wantRefusal(t, textFile(t, "<html>"), Settings{}, "not a NetCDF file")
	wantRefusal(t, t.TempDir(), Settings{}, "not a regular file")
}

func TestADamagedHeapIsRefusedBeforeTheLibraryMeetsIt(t *testing.T) {
	whole := must(os.ReadFile(synthetic(t, netCDF4, "time=4", fourDays, "float a(time)", "float b(time)")))
	heap := bytes.Index(whole, []byte("GCOL"))
	for _, at := range []int{0, 3, 4, 9, 16, 24, 28, 48, 72} { // the signature, and the sizes and numbers of the heap, its objects and its free space
		damaged := bytes.Clone(whole)
		damaged[heap+at] ^= 0x40
		wantRefusal(t, textFile(t, string(damaged)), Settings{}, "the heap at byte")
	}
}

func TestOversizeFilesAreRefusedBeforeMemoryIsSpent(t *testing.T) {
	times := "int time(time) | units=days since 2000-01-01 | " + upTo(2000)
	for cause, path := range map[string]string{
		"the length 900000000": synthetic(t, netCDF4, "time=2000 n=900000000", times, "float pr(n,time)"),
		"20 million values":    synthetic(t, netCDF4, "time=2000 station=15000", times, "float pr(station,time)"),
		"20000 series":         synthetic(t, netCDF4, "time=2000 station=15000 member=15000", times, "float pr(member,station,time)"),
		"the grids have":       synthetic(t, netCDF4, "time=2000 y=100000 x=100000", times, "float pr(time,y,x)"),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		wantRefusal(t, path, Settings{}, cause)
		runtime.ReadMemStats(&after)
		if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; spent > 30 {
			t.Errorf("%s: %d MB were allocated", cause, spent)
		}
	}
}

func TestAGridIsReadInSlabs(t *testing.T) {
	path := synthetic(t, netCDF4, "time=4 y=2000 x=2000", fourDays, "float z(time,y,x)") // 128 MB as float64
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wantValues(t, mean(path, Settings{}), nan, nan, nan, nan)
	runtime.ReadMemStats(&after)
	if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; spent > 20 {
		t.Errorf("%d MB were allocated", spent)
	}
}

func FuzzStructure(f *testing.F) {
	f.Add([]byte("CDF\x01" + strings.Repeat("\x00", 28)))
	f.Add([]byte("\x89HDF\r\n\x1a\n\x02\x08\x08\x00\x00\x00\x00\x00GCOL\x01\x00\x00\x00\x00\x10" + strings.Repeat("\x00", 4086)))
	if _, err := libraryJobs(); err == nil {
		f.Add(must(os.ReadFile(synthetic(f, classic, "time=4 record=0", fourDays, "short z(record,time)"))))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		_ = checkHeaps(bytes.NewReader(file), int64(len(file)))
		if size := int64(len(file)); checkClassic(bytes.NewReader(file), size) == nil && checkClassic(bytes.NewReader(file), size+100) != nil {
			t.Error("a longer file with the same header is refused")
		}
	})
}
