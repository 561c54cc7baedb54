package model

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// Param describes one parameter of a model.
type Param struct {
	Path     string  // such as "clay.Linear.K"
	Unit     string  // empty for a pure number
	Value    float64 // in Unit
	Min, Max float64 // the range for calibration, in Unit
	Log      bool    // whether the range is searched on a logarithmic scale
	Doc      string  // what it is, in a few words, from the field's doc tag; may be empty
}

// Params lists the fields of a model that carry a param tag, top store first.
func Params(m freshet.Store) ([]Param, error) {
	tagged, err := fields.Params(m)
	if err != nil {
		return nil, check.All("model", err)
	}
	params := make([]Param, len(tagged))
	for i, f := range tagged {
		params[i] = paramOf(f)
	}
	return params, nil
}

func paramOf(f fields.Field) Param {
	return Param{Path: f.Path, Unit: f.Unit, Value: f.Value.Float(), Min: f.Min, Max: f.Max, Log: f.Log, Doc: f.Doc}
}
