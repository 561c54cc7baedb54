package model

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// A storeGauge reads one part or one state of a model after each step.
type storeGauge struct {
	path   string
	read   func() float64
	values []float64
}

// watch makes room in the result for the stores at the paths, and returns their gauges.
func (r *Result) watch(process freshet.Store, paths []string) (gauges []storeGauge, err error) {
	if len(paths) == 0 {
		return nil, nil
	}
	var all []storeGauge
	err = fields.Walk(&process, fields.Visitor{
		Live: true,
		Store: func(path string, part freshet.Store) {
			if path != "" && (len(all) == 0 || all[len(all)-1].path != path) { // an inline list shares its owner's path
				all = append(all, storeGauge{path: path, read: part.Stored})
			}
		},
		Field: func(f fields.Field) error {
			if f.State && f.Value.Kind() == reflect.Float64 {
				all = append(all, storeGauge{path: f.Path, read: f.Value.Float})
			}
			return nil
		},
	})
	if err != nil {
		return nil, err
	}
	known := make([]string, len(all))
	for i, gauge := range all {
		known[i] = gauge.path
	}
	r.Stores = map[string][]float64{}
	for _, path := range paths {
		switch picked := pickPaths(known, path); len(picked) {
		case 0:
			return nil, fmt.Errorf("model: no store has the path %q; choose from %s", path, listPaths(known))
		case 1:
			gauge := all[picked[0]]
			gauge.values = make([]float64, len(r.Flow))
			r.Stores[path], gauges = gauge.values, append(gauges, gauge)
		default:
			for k, i := range picked {
				known[k] = known[i]
			}
			return nil, fmt.Errorf("model: the store %q could be any of %s; name one, or the part that holds them all", path, listPaths(known[:len(picked)]))
		}
	}
	return gauges, nil
}

func listPaths(paths []string) string {
	const most = 40
	if len(paths) > most {
		paths = append(slices.Clone(paths[:most]), "and more")
	}
	return strings.Join(paths, ", ")
}
