package series_test

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

// syntheticFile has a time and four numbers in each row.
func syntheticFile(rows int) []byte {
	random := rand.New(rand.NewPCG(1, 1))
	file := []byte("time,precip_mm,tmean_c,pet_mm,flow_m3s\n")
	for i := range rows {
		file = date(1950, 1, 1).Add(time.Duration(i)*5*time.Minute).AppendFormat(file, "2006-01-02T15:04")
		for decimals, v := range []float64{random.ExpFloat64(), 10 * random.NormFloat64(), random.Float64(), 50 * random.ExpFloat64()} {
			file = strconv.AppendFloat(append(file, ','), v, 'f', decimals+1, 64)
		}
		file = append(file, '\n')
	}
	return file
}

// readWithCSV is the yardstick, at its quickest: it reuses the record, parses no
// times and keeps no values.
func readWithCSV(path string) (sum float64) {
	f := must(os.Open(path))
	defer f.Close()
	r := csv.NewReader(bufio.NewReaderSize(f, 64<<10))
	r.ReuseRecord = true
	must(r.Read())
	for {
		row, err := r.Read()
		if err == io.EOF {
			return sum
		}
		for _, cell := range must(row, err)[1:] {
			sum += must(strconv.ParseFloat(cell, 64))
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, millions := range []int{1, 10} {
		b.Run(fmt.Sprintf("%dM", millions), func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "synthetic.csv")
			if err := os.WriteFile(path, syntheticFile(millions*1_000_000), 0o644); err != nil {
				b.Fatal(err)
			}
			b.Run("csv+strconv", func(b *testing.B) {
				for b.Loop() {
					readWithCSV(path)
				}
			})
			b.Run("series", func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					must(series.ReadFile(path, series.Settings{}))
				}
			})
		})
	}
}
