// Package page is where an example that reads like a notebook puts its tables and figures.
package page

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/freshet-hydro/freshet/chart"
)

// A Page prints text to Stdout and saves figures in Folder.
type Page struct {
	Stdout io.Writer
	Folder string
}

// Printf adds to the text.
func (p Page) Printf(format string, args ...any) { fmt.Fprintf(p.Stdout, format, args...) }

// Save writes a figure as name.svg and name.png.
func (p Page) Save(name string, figure chart.Chart) error {
	path := filepath.Join(p.Folder, name)
	if err := chart.Save(path+".svg", figure, chart.Settings{}); err != nil {
		return err
	}
	return chart.Save(path+".png", figure, chart.Settings{})
}
