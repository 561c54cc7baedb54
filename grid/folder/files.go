package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series"
)

// find returns the path of the first of the files that exists, or "".
func (b *Basin) find(names ...string) string {
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(b.dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return filepath.Join(b.dir, name)
		}
	}
	return ""
}

func (b *Basin) findMap(name string) string {
	return b.find(name+".asc", name+".tif", name+".tiff", name+".bil", name+".flt")
}

// readColumns returns columns of numbers from a table, with no value missing.
func readColumns(path string, names ...string) (*series.Sheet, map[string][]float64, error) {
	sheet, err := series.ReadSheetFile(path, series.Settings{})
	if err != nil {
		return nil, nil, err
	}
	if sheet.Len() == 0 {
		return nil, nil, fmt.Errorf("%s has no rows", path)
	}
	columns := map[string][]float64{}
	for _, name := range names {
		if columns[name], err = sheet.Floats(name); err != nil {
			return nil, nil, err
		}
		for row, v := range columns[name] {
			if math.IsNaN(v) {
				return nil, nil, fmt.Errorf("%s: row %d below the header has no %s", path, row+1, name)
			}
		}
	}
	return sheet, columns, nil
}

// optionalColumn returns a column of numbers that is NaN where it, or a value, is missing.
func optionalColumn(sheet *series.Sheet, name string) ([]float64, error) {
	plain := strings.NewReplacer(" ", "", "_", "", "-", "", "(", "", ")", "", "²", "2")
	i := slices.IndexFunc(sheet.Names(), func(n string) bool { return strings.EqualFold(plain.Replace(n), plain.Replace(name)) })
	if i < 0 {
		return slices.Repeat([]float64{math.NaN()}, sheet.Len()), nil
	}
	return sheet.Floats(sheet.Names()[i])
}
