package model

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// Clone returns a deep copy of a model, with its parameters and its state. Two
// pointers to one value inside the model stay two pointers to one copy, and
// a pointer to a field or an element leads to that of the copy. Slices that
// overlap no longer do. Functions and fields tagged clone:"share" are shared with
// the original: so tag a logger, a file or anything else that is not state.
func Clone[M freshet.Store](m M) M { return fields.Clone(m) }

// Snapshot saves a model's parameters and state as versioned JSON, with every
// exported field under its path. [Load] rebuilds the model from it, so a snapshot
// of a model that has been fitted and not yet run is its model file.
func Snapshot(m freshet.Store) ([]byte, error) {
	data, err := fields.Snapshot(m)
	return data, check.All("model: snapshot", err)
}

// Restore puts a [Snapshot]'s values into a model of the same structure, which then
// continues bit for bit as the saved one would have. A snapshot of another
// structure is an error that names the first difference, and after any error
// the model is as it was.
func Restore(m freshet.Store, snapshot []byte) error {
	return check.All("model: restore", fields.Restore(m, snapshot))
}
