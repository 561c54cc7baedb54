package model_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

// meadow holds its parts by value, and steps them through pointers into itself.
type meadow struct {
	model.Stack
	Canopy evaporation.Canopy
	Soil   infiltration.TwoLayer
	Ponds  []reservoir.Linear
}

func newMeadow() *meadow {
	m := &meadow{Ponds: []reservoir.Linear{{K: 50}, {K: 500}}}
	for _, part := range model.FiveTank().Process.(model.Stack) {
		switch part := part.(type) {
		case *evaporation.Canopy:
			m.Canopy = *part
		case *infiltration.TwoLayer:
			m.Soil = *part
		}
	}
	m.Soil.Vegetation = &m.Canopy
	m.Stack = model.Stack{&m.Canopy, &m.Soil, &m.Ponds[1]}
	return m
}

func TestCloneKeepsPointersIntoTheModel(t *testing.T) {
	original := newMeadow()
	clone := model.Clone(original)
	if clone.Soil.Vegetation != &clone.Canopy || clone.Stack[0] != &clone.Canopy || clone.Stack[1] != &clone.Soil || clone.Stack[2] != &clone.Ponds[1] {
		t.Error("the clone's pointers do not lead to its own fields")
	}
	clone.Ponds[1].K = 1
	if original.Stack[2] != &original.Ponds[1] || original.Ponds[1].K != 500 {
		t.Error("the original changed")
	}
}

func TestAPartThatIsAlsoPointedToHasItsParametersOnce(t *testing.T) {
	m := newMeadow()
	got, err := model.Params(m)
	if err != nil {
		t.Fatal(err)
	}
	want, err := model.Params(append(m.Stack, &m.Ponds[0]))
	if err != nil || len(got) != len(want) {
		t.Errorf("%d parameters, want %d (%v)", len(got), len(want), err)
	}
}

// tally keeps state in the less usual kinds of exported field.
type tally struct {
	reservoir.Linear
	Peak   *float64
	Recent *[]float64
	Since  *time.Time
	ByCell map[[2]int]float64
	Layers []reservoir.Linear
}

func newTally(value float64, layers int) *tally {
	return &tally{
		Peak: &value, Recent: &[]float64{value}, Since: new(time.Unix(int64(value), 0).UTC()),
		ByCell: map[[2]int]float64{{1, 2}: value}, Layers: make([]reservoir.Linear, layers),
	}
}

func snapshotOf(t *testing.T, m freshet.Store) []byte {
	t.Helper()
	saved, err := model.Snapshot(m)
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func TestSnapshotHoldsValuesBehindPointers(t *testing.T) {
	want, got := newTally(7, 0), newTally(1, 0)
	if err := model.Restore(got, snapshotOf(t, want)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]any{want.Peak, want.Recent, want.Since, want.ByCell}, []any{got.Peak, got.Recent, got.Since, got.ByCell}); diff != "" {
		t.Error(diff)
	}
}

func TestRestoreRefusesAListOfAnotherLength(t *testing.T) {
	errorContains(t, model.Restore(newTally(1, 3), snapshotOf(t, newTally(1, 2))), "Layers.2")
	errorContains(t, model.Restore(newTally(1, 2), snapshotOf(t, newTally(1, 3))), "Layers.2")
}

func TestRestoreRefusesAMisspeltSection(t *testing.T) {
	const saved = `{"format": "freshet-snapshot", "version": 1, "parts": {"": "Linear"}, "value": {"K": 5}}`
	errorContains(t, model.Restore(&reservoir.Linear{K: 1}, []byte(saved)), `"value"`)
}

func TestRestoreNamesTheLineOfASlip(t *testing.T) {
	errorContains(t, model.Restore(&reservoir.Linear{}, []byte("{\n \"values\": {\n  \"K\": 2,5\n }\n}")), "line 3")
}
