package fields

import "github.com/freshet-hydro/freshet"

// Params lists the fields that carry a param tag, in the order of a walk.
func Params(store freshet.Store) ([]Field, error) {
	var params []Field
	err := Walk(&store, Visitor{Field: func(f Field) error {
		if f.Param {
			params = append(params, f)
		}
		return nil
	}})
	return params, err
}

// SetParams sets the fields that Params lists to values.
func SetParams[S freshet.Store](store *S, values []float64) error {
	next := 0
	return Walk(store, Visitor{Write: true, NoPaths: true, Field: func(f Field) error {
		if f.Param {
			f.Value.SetFloat(values[next])
			next++
		}
		return nil
	}})
}
