package netcdf

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/series"
)

var nan = math.NaN()

func needLibrary(t testing.TB) {
	t.Helper()
	if _, err := libraryJobs(); err != nil {
		t.Skip(err)
	}
}

const classic, netCDF4 = 0, 0x1000 // modes of nc_create

// synthetic writes a file from lines such as
//
//	time=3 x=2
//	short pr(time,x) | units=mm | scale_factor:double=0.5 | 1 2 3 4 5 6
//
// A variable named "global" holds the file's attributes, and a char variable's
// values are written as they stand.
func synthetic(t testing.TB, mode int32, lines ...string) string {
	t.Helper()
	needLibrary(t)
	kinds := map[string]int32{"byte": ncByte, "char": ncChar, "short": ncShort, "int": ncInt, "float": ncFloat, "double": ncDouble}
	path, w := filepath.Join(t.TempDir(), "synthetic.nc"), &writer{}
	err := withLibrary(func() error {
		w.check(nc.create(path, mode, &w.id))
		dims := map[string]int32{}
		for dim := range strings.FieldsSeq(lines[0]) {
			name, length, _ := strings.Cut(dim, "=")
			dims[name] = w.dimension(name, must(strconv.Atoi(length)))
		}
		for _, line := range lines[1:] {
			parts := strings.Split(line, " | ")
			head, id := strings.FieldsFunc(parts[0], func(r rune) bool { return strings.ContainsRune(" (,)", r) }), int32(ncGlobal)
			if head[0] != "global" {
				var ids []int32
				for _, name := range head[2:] {
					ids = append(ids, dims[name])
				}
				w.check(nc.defVar(w.id, head[1], kinds[head[0]], int32(len(ids)), ids, &id))
			}
			for _, part := range parts[1:] {
				name, value, isAttribute := strings.Cut(part, "=")
				name, kind, isNumber := strings.Cut(name, ":")
				switch numbers := parseNumbers(strings.Fields(value)); {
				case head[0] == "char" && !isAttribute:
					w.puts = append(w.puts, func() int32 { return nc.putVarText(w.id, id, []byte(part)) })
				case !isAttribute:
					w.puts = append(w.puts, func() int32 { return nc.putVarDouble(w.id, id, parseNumbers(strings.Fields(part))) })
				case isNumber:
					w.check(nc.putAttDouble(w.id, id, name, kinds[kind], len(numbers), numbers))
				default:
					w.attributes(id, name, value)
				}
			}
		}
		w.check(nc.enddef(w.id))
		for _, put := range w.puts {
			w.check(put())
		}
		if w.check(nc.close(w.id)); w.status != 0 {
			return errors.New(nc.strerror(w.status))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func count(n int, value func(i int) float64) string {
	var words []string
	for _, v := range sequence(n, value)() {
		words = append(words, strconv.FormatFloat(v, 'g', -1, 64))
	}
	return strings.Join(words, " ")
}

func upTo(n int) string { return count(n, func(i int) float64 { return float64(i) }) }

func textFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantValues(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-6, 1e-12)); diff != "" {
		t.Errorf("values (-want +got):\n%s", diff)
	}
}

func wantNote(t *testing.T, table *series.Table, text string) {
	t.Helper()
	if !slices.ContainsFunc(table.Notes, func(note series.Note) bool { return strings.Contains(note.String(), text) }) {
		t.Errorf("no note says %q: %q", text, table.Notes)
	}
}

func wantRefusal(t *testing.T, path string, settings Settings, text string) {
	t.Helper()
	_, err := ReadFile(path, settings)
	if e, ok := errors.AsType[*series.Error](err); !ok || e.File == "" || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one that names the file and says %q", err, text)
	}
}
