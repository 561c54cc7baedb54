package readflags

import "github.com/freshet-hydro/freshet/series"

// readTable reads a file in any format that the programs take.
func readTable(path string, settings series.Settings) (*series.Table, error) {
	return series.ReadFile(path, settings)
}
