package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// Free is one number that a calibration may change.
type Free struct {
	// Path picks the fields that take the number. A whole path, as [Params] gives
	// it, picks that field alone. Otherwise it picks every field whose path ends
	// so, with * standing for any text: "Linear.K" ties that field in all zones,
	// and "upland*.K" in some. Any exported float64 field can be picked.
	Path string

	// Min and Max are the range, in the field's unit. If both are 0, the range and
	// its scale come from the field's tag.
	Min, Max float64

	// Log searches the range given here on a logarithmic scale.
	Log bool

	// Multiply makes the number a factor on each field's own value, which keeps
	// the contrast between zones. It needs Min and Max.
	Multiply bool
}

// A Space turns a vector of numbers into a model, which is what an optimiser or
// a sensitivity analysis needs. [Fit] uses one; make your own for an objective
// that Fit does not offer. It is safe for concurrent use.
type Space[M freshet.Store] struct {
	base     M
	params   []Param // one for each number, with the starting Value
	bindings []binding
	idle     *sync.Pool // of members that can be used again
}

// binding joins a number to a field, which is counted among the float64 fields of a walk.
type binding struct {
	field, number int
	multiply      bool
}

// apply returns the field's value at x.
func (b binding) apply(field float64, x []float64) float64 {
	if b.multiply {
		return x[b.number] * field
	}
	return x[b.number]
}

// NewSpace frees parameters of a copy of the model. With no Free, it frees every
// tagged parameter on its own, except an optional one that is 0.
func NewSpace[M freshet.Store](m M, free []Free) (*Space[M], error) {
	if err := checkStructure(m); err != nil {
		return nil, err
	}
	s := &Space[M]{base: Clone(m), idle: new(sync.Pool)}
	var floats []fields.Field
	err := fields.Walk(&s.base, fields.Visitor{Field: func(f fields.Field) error {
		if f.Value.Kind() == reflect.Float64 {
			floats = append(floats, f)
		}
		return nil
	}})
	if err == nil && len(free) == 0 {
		err = s.freeTagged(floats)
	} else if err == nil {
		err = s.freeNamed(floats, free)
	}
	if err != nil {
		return nil, check.All("model", err)
	}
	return s, nil
}

func (s *Space[M]) freeTagged(floats []fields.Field) error {
	for i, f := range floats {
		if f.Param && !(f.Optional && f.Value.Float() == 0) {
			s.bindings = append(s.bindings, binding{field: i, number: len(s.params)})
			s.params = append(s.params, paramOf(f))
		}
	}
	if len(s.params) == 0 {
		return errors.New("there is nothing to calibrate: no field has a param tag")
	}
	return nil
}

func (s *Space[M]) freeNamed(floats []fields.Field, free []Free) error {
	var paths, tagged []string
	for _, f := range floats {
		if paths = append(paths, f.Path); f.Param {
			tagged = append(tagged, f.Path)
		}
	}
	pickedBy := map[int]Free{}
	for number, f := range free {
		picked := pickPaths(paths, f.Path)
		if len(picked) == 0 {
			return fmt.Errorf("no field has the path %q; the parameters are %s", f.Path, listPaths(tagged))
		}
		param, err := f.param(floats[picked[0]])
		if err != nil {
			return err
		}
		s.params = append(s.params, param)
		for _, i := range picked {
			if other, taken := pickedBy[i]; taken && !(other.Multiply && f.Multiply) {
				return fmt.Errorf("%q and %q both pick %s", other.Path, f.Path, floats[i].Path)
			}
			pickedBy[i] = f
			s.bindings = append(s.bindings, binding{i, number, f.Multiply})
		}
	}
	slices.SortStableFunc(s.bindings, func(a, b binding) int { return a.field - b.field })
	return nil
}

// pickPaths returns the index of the path that is wanted whole, or else of all that end so.
func pickPaths(paths []string, wanted string) (picked []int) {
	if i := slices.Index(paths, wanted); i >= 0 {
		return []int{i}
	}
	pattern, err := regexp.Compile(`(^|\.)` + strings.ReplaceAll(regexp.QuoteMeta(wanted), `\*`, `.*`) + `$`)
	if err != nil { // not UTF-8, so no path is like it
		return nil
	}
	for i, path := range paths {
		if pattern.MatchString(path) {
			picked = append(picked, i)
		}
	}
	return picked
}

// param describes the number, given the first field that it picks.
func (f Free) param(first fields.Field) (Param, error) {
	p := paramOf(first)
	p.Path = f.Path
	switch {
	case f.Min != 0 || f.Max != 0:
		p.Min, p.Max, p.Log = f.Min, f.Max, f.Log
	case f.Multiply:
		return p, fmt.Errorf("%q is a multiplier, so it needs Min and Max", f.Path)
	case !first.Param:
		return p, fmt.Errorf("%s has no param tag, so it needs Min and Max", first.Path)
	}
	if f.Multiply {
		p.Value, p.Unit, p.Doc = 1, "×", "factor on each one's own value: "+cmp.Or(p.Doc, f.Path)
	}
	if !(p.Min <= p.Max) || !check.IsFinite(p.Max-p.Min) || p.Log && p.Min <= 0 {
		return p, fmt.Errorf("%q has the range %g to %g; it must be finite and in order, and above 0 with Log", f.Path, p.Min, p.Max)
	}
	return p, nil
}

// Params returns the range of each number, named by its path.
func (s *Space[M]) Params() []calibrate.Param {
	params := make([]calibrate.Param, len(s.params))
	for i, p := range s.params {
		params[i] = calibrate.Param{Name: p.Path, Min: p.Min, Max: p.Max, Log: p.Log}
	}
	return params
}

// Start returns the model's own values, each moved into its range. A tied
// number starts at its first field's value, and a multiplier at 1.
func (s *Space[M]) Start() []float64 {
	x := make([]float64, len(s.params))
	for i, p := range s.params {
		x[i] = min(max(p.Value, p.Min), p.Max)
		if math.IsNaN(x[i]) {
			x[i] = p.Min
		}
	}
	return x
}

// At returns a new copy of the model with the numbers set to x, which need not
// lie in the ranges. Like indexing, it panics if x has the wrong length.
func (s *Space[M]) At(x []float64) M {
	if len(x) != len(s.params) {
		panic(fmt.Sprintf("model: Space.At got %d numbers for %d parameters", len(x), len(s.params)))
	}
	m, pending, field := Clone(s.base), s.bindings, 0
	// NewSpace has walked the same model, so this walk cannot fail.
	_ = fields.Walk(&m, fields.Visitor{Write: true, NoPaths: true, Field: func(f fields.Field) error {
		if f.Value.Kind() != reflect.Float64 {
			return nil
		}
		for ; len(pending) > 0 && pending[0].field == field; pending = pending[1:] {
			f.Value.SetFloat(pending[0].apply(f.Value.Float(), x))
		}
		field++
		return nil
	}})
	return m
}
