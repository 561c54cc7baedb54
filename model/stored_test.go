package model_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/model"
)

// savedModels builds the structure of each file in testdata/snapshots-v1. The
// files are what users hold, so they are never written again.
func savedModels(t *testing.T) map[string]freshet.Process {
	models := map[string]freshet.Process{
		"valley":      valley(),
		"wilsoncreek": model.WilsonCreek(),
		"gawser":      model.GAWSER(model.SoilAreas{Impervious: 1, Well: 4, Imperfect: 3, Poor: 2, VeryPoor: 1}, 2),
		"column":      &richards.Column{Layers: make([]richards.Layer, 2)},
	}
	for _, name := range []string{"blend", "gr4j", "fivetank", "fraser"} {
		models[name] = recipeNamed(t, name).New(nil)
	}
	return models
}

func valuesIn(t *testing.T, snapshot []byte) map[string]json.RawMessage {
	var file struct{ Values map[string]json.RawMessage }
	if err := json.Unmarshal(snapshot, &file); err != nil || len(file.Values) == 0 {
		t.Fatalf("%d values, error %v", len(file.Values), err)
	}
	return file.Values
}

func TestSnapshotsOfVersion1OpenWhole(t *testing.T) {
	for name, process := range savedModels(t) {
		saved, err := os.ReadFile(filepath.Join("testdata", "snapshots-v1", name+".json"))
		if err == nil {
			err = model.Restore(process, saved)
		}
		if err == nil {
			err = process.Validate(24 * time.Hour)
		}
		if err != nil || !(process.Stored() > 0) {
			t.Errorf("%s: %g mm stored, error %v", name, process.Stored(), err)
			continue
		}
		now := valuesIn(t, mustSnapshot(t, process))
		for path, want := range valuesIn(t, saved) {
			var was, is map[string]json.RawMessage
			if json.Unmarshal(want, &was) == nil && json.Unmarshal(now[path], &is) == nil && was != nil { // a struct may have gained a field, which is then 0
				maps.DeleteFunc(is, func(name string, value json.RawMessage) bool { return was[name] == nil && string(value) == "0" })
				now[path] = orFatal(json.Marshal(is))(t)
			}
			if diff := cmp.Diff(string(want), string(now[path])); diff != "" {
				t.Errorf("%s, %s: %s", name, path, diff)
			}
		}
	}
}
