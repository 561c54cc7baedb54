package study

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/atomicfile"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/model/uncertainty"
	"github.com/freshet-hydro/freshet/series"
)

// addUncertainty takes the weather of the result's run.
func (r *Result) addUncertainty(ctx context.Context, recipe model.Recipe, weather []freshet.Weather, sampling calibrate.SampleSettings) error {
	end := r.Calibration.To
	posterior, err := uncertainty.Fit(ctx, recipe.New(weather), weather[:end], r.Observed[:end],
		uncertainty.Settings{Free: recipe.Free, Warmup: r.Calibration.From, Sampling: sampling})
	if err != nil {
		return err
	}
	band, err := posterior.Band(ctx, weather, uncertainty.BandSettings{Workers: sampling.Workers})
	if err != nil {
		return err
	}
	r.Posterior, r.Band, r.Warnings = posterior, band, screen.Merge(r.Warnings, posterior.Warnings)
	if c, err := band.Coverage(r.Observed, r.Validation.From, r.Validation.To); err == nil && c.Held < 0.8 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The 90%% band is too narrow: it holds %.0f%% of the validation days, so the errors of the calibration do not stand for later ones.", math.Floor(100*c.Held)))
	}
	return nil
}

func (r *Result) describeUncertainty(w io.Writer) {
	if r.Band == nil {
		return
	}
	table := *r.Posterior
	table.Warnings = nil // which are among the result's
	fmt.Fprintf(w, "\nThe scores above are of the one model that was fitted on the metric. The posterior below is a separate fit, under errors\n"+
		"that grow with the flow, so that model's values may lie outside its intervals; %d of %d do.\n\n%v", r.outsideIntervals(), len(table.Params), &table)
	if c, err := r.Band.Coverage(r.Observed, r.Validation.From, r.Validation.To); err == nil {
		fmt.Fprintf(w, "\nThe 90%% band holds %.1f%% of the validation days, and %.0f%% of the highest 2%%. Its width is %.2f times the mean flow.\n", 100*c.Held, 100*c.Highest, c.Width)
	}
}

// outsideIntervals counts the fitted parameters that the posterior's intervals do not hold.
func (r *Result) outsideIntervals() (count int) {
	for _, p := range r.Posterior.Params {
		if slices.ContainsFunc(r.Fitted.Params, func(f model.Param) bool { return f.Path == p.Path && (f.Value < p.Lower || f.Value > p.Upper) }) {
			count++
		}
	}
	return count
}

// removeOld removes a file of an earlier Save, which it knows by a part of its header.
func removeOld(path, mark string) error {
	file, err := os.Open(path)
	if err != nil {
		return nil // there is none, or it is not known to be one of Save's
	}
	header, _ := bufio.NewReader(file).ReadString('\n')
	if file.Close(); !strings.Contains(header, mark) {
		return nil
	}
	return os.Remove(path)
}

func (r *Result) saveUncertainty(folder string) error {
	if r.Band == nil {
		return errors.Join(removeOld(filepath.Join(folder, "band.csv"), "date,lower_mm,median_mm,upper_mm"),
			removeOld(filepath.Join(folder, "posterior.csv"), ",Error.Size,Error.Correlation,Error.Growth"))
	}
	table := &series.Table{Start: r.Run.Time[0], Step: day, Columns: []series.Column{
		{Name: "lower_mm", Unit: series.MM, Values: r.Band.Lower},
		{Name: "median_mm", Unit: series.MM, Values: r.Band.Median},
		{Name: "upper_mm", Unit: series.MM, Values: r.Band.Upper},
	}}
	if err := r.writeFlows(table, filepath.Join(folder, "band.csv")); err != nil {
		return err
	}
	rows := [][]string{nil}
	for _, p := range slices.Concat(r.Posterior.Params, r.Posterior.ErrorParams) {
		if strings.IndexAny(p.Path, "=+-@\t\r") == 0 { // which a spreadsheet would take for a formula
			p.Path = "'" + p.Path
		}
		rows[0] = append(rows[0], p.Path)
	}
	for _, x := range r.Posterior.Sampling.Draws {
		row := make([]string, len(x))
		for k, v := range x {
			row[k] = strconv.FormatFloat(v, 'g', -1, 64)
		}
		rows = append(rows, row)
	}
	return atomicfile.Write(filepath.Join(folder, "posterior.csv"), func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}
