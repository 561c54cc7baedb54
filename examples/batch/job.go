package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/study"
)

// A job is what to do with each basin.
type job struct {
	recipe model.Recipe
	search calibrate.Settings
	folder string
}

// An outcome is one line of the report.
type outcome struct {
	Basin    string `json:"basin"`
	Status   string `json:"status"` // calibrated, skipped, interrupted or failed
	Error    string `json:"error,omitempty"`
	*summary        // nil if there is an error
}

func (j job) do(ctx context.Context, b basin) outcome {
	switch saved, status, err := j.bringUpToDate(ctx, b); {
	case errors.Is(err, context.Canceled):
		return outcome{Basin: b.name, Status: "interrupted", Error: "not finished"}
	case err != nil:
		return outcome{Basin: b.name, Status: "failed", Error: err.Error()}
	default:
		return outcome{Basin: b.name, Status: status, summary: &saved.summary}
	}
}

// bringUpToDate calibrates the basin, unless its result file came from the same inputs.
func (j job) bringUpToDate(ctx context.Context, b basin) (_ *result, status string, err error) {
	if err := errors.Join(b.err, ctx.Err()); err != nil {
		return nil, "", err
	}
	data, err := b.load()
	if err != nil {
		return nil, "", err
	}
	inputs, path := j.digest(data), filepath.Join(j.folder, b.name+".json")
	switch saved, err := readResult(path); {
	case err == nil && saved.Inputs == inputs:
		return saved, "skipped", nil
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, "", err
	}

	// With the inputs in its name, a journal left by other inputs is never in the way.
	j.search.Journal = filepath.Join(j.folder, b.name+"."+inputs[:8]+".journal")
	calibrated, err := data.Calibrate(ctx, j.recipe, study.CalibrateSettings{Search: j.search})
	if err != nil {
		return nil, "", err
	}
	fresh, err := newResult(b.name, j, inputs, calibrated)
	if err == nil {
		err = fresh.write(path)
	}
	if err != nil {
		return nil, "", err
	}
	os.Remove(j.search.Journal) // one that stays behind does no harm
	return fresh, "calibrated", nil
}

// digest stands for all that a result depends on. It keeps nine digits, so that
// nodes whose arithmetic differs in the last bit agree on what is done.
func (j job) digest(b *study.Basin) string {
	hash := sha256.New()
	fmt.Fprintln(hash, j.recipe.Name, j.search.Budget, j.search.Seed)
	if b.WaterYearStart != 0 && b.WaterYearStart != time.October {
		fmt.Fprintln(hash, b.WaterYearStart)
	}
	for i, w := range b.Weather {
		fmt.Fprintf(hash, "%d %.9g %.9g %.9g %.9g %.9g\n", w.Time.Unix(), w.Precip, w.PET, w.Temp, w.TempMax, b.Flow[i])
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}
