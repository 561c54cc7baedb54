// Package page is where an example that reads like a notebook puts its tables and figures.
package page

import (
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/study"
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

// Scores prints the two periods of a calibration, and its warnings on standard error.
func (p Page) Scores(r *study.Result) {
	cli.Warn(r.Warnings)
	for i, period := range []model.Period{r.Calibration, r.Validation} {
		p.Printf("%-12s %s to %s  NSE %.3f  KGE %.3f\n", []string{"calibration", "validation"}[i],
			r.Run.Time[period.From].Format(time.DateOnly), r.Run.Time[period.To-1].Format(time.DateOnly), period.NSE, period.KGE)
	}
}
