package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/study"
)

const (
	resultFormat  = "freshet batch result"
	resultVersion = 1
)

// A result is the file that is written for one basin.
type result struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Basin   string `json:"basin"`
	Model   string `json:"model"`
	Seed    uint64 `json:"seed"`
	Inputs  string `json:"inputs_sha256"`
	summary
	Parameters map[string]float64 `json:"parameters"`
	Snapshot   json.RawMessage    `json:"snapshot"` // for model.Load
}

type summary struct {
	Calibration  cli.Scores `json:"calibration"`
	Validation   cli.Scores `json:"validation"`
	Runs         int        `json:"runs"`
	BalanceError float64    `json:"balance_error_mm"`
	Warnings     []string   `json:"warnings,omitempty"` // about the record and the fit
}

func newResult(basin string, j job, inputs string, a *study.Result) (*result, error) {
	snapshot, err := model.Snapshot(a.Model)
	if err != nil {
		return nil, err
	}
	parameters := map[string]float64{}
	for _, p := range a.Fitted.Params {
		parameters[p.Path] = p.Value
	}
	return &result{
		Format: resultFormat, Version: resultVersion, Basin: basin, Model: j.recipe.Name, Seed: j.search.Seed, Inputs: inputs,
		summary:    summary{cli.ScoresOf(a.Calibration), cli.ScoresOf(a.Validation), a.Fitted.Search.Runs, a.Run.Balance.Residual(), a.Warnings},
		Parameters: parameters, Snapshot: snapshot,
	}, nil
}

func (r *result) write(path string) error {
	data, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return cli.WriteFile(path, append(data, '\n'))
}

// readResult refuses a file that this program should not replace.
func readResult(path string) (*result, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var r result
	err = json.Unmarshal(bytes.TrimPrefix(data, []byte("\uFEFF")), &r)
	switch {
	case r.Format == resultFormat && r.Version > resultVersion:
		return nil, fmt.Errorf("%s has version %d, and this release reads up to version %d", path, r.Version, resultVersion)
	case err != nil || r.Format != resultFormat:
		return nil, fmt.Errorf("%s exists and is not a batch result; move it or choose another -out", path)
	}
	return &r, nil
}
