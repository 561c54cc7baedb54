package model_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
)

func mustSnapshot(t testing.TB, m freshet.Store) []byte {
	t.Helper()
	saved, err := model.Snapshot(m)
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func TestRestartThroughAFileIsBitExact(t *testing.T) {
	weather := synthetic.Weather(400, 1)
	for _, build := range []func() freshet.Process{
		func() freshet.Process { return valley() },
		func() freshet.Process { return model.FiveTank() },
		func() freshet.Process { return model.GR4J(250) },
	} {
		unbroken := simulate(t, build(), weather)
		for split := 165; split < 215; split += 7 { // through the melt
			first, second, path := build(), build(), filepath.Join(t.TempDir(), "state.json")
			mustRun(t, first, weather[:split])
			writeErr := os.WriteFile(path, mustSnapshot(t, first), 0o644)
			saved, readErr := os.ReadFile(path)
			if err := errors.Join(writeErr, readErr, model.Restore(second, saved)); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(unbroken[split:], mustRun(t, second, weather[split:]).Flow); diff != "" {
				t.Fatalf("%T split at %d: %.400s", first, split, diff)
			}
		}
	}
}

func TestRestoreRefusesAndChangesNothing(t *testing.T) {
	used := valley()
	mustRun(t, used, synthetic.Weather(200, 1))
	saved := mustSnapshot(t, used)
	edit := func(old, new string) []byte { return bytes.Replace(saved, []byte(old), []byte(new), 1) }
	for want, data := range map[string][]byte{
		"another model: at the top it has a Stack": mustSnapshot(t, model.GR4J(0)),
		"format version 2":                         edit(`"version": 1`, `"version": 2`),
		"not a whole snapshot":                     saved[:len(saved)/2],
		"not a snapshot":                           []byte(`{"K": 1}`),
		"holds Linear.Q, which this model lacks":   edit(`"Linear.K"`, `"Linear.Q"`),
		`at Linear.K: "slow" is not a number`:      edit(`"Linear.K": 900`, `"Linear.K": "slow"`),
		"4 values where 3 are needed":              edit(`"InChannel": [`, `"InChannel": [0,`),
	} {
		target := valley()
		errorContains(t, model.Restore(target, data), want)
		if !bytes.Equal(mustSnapshot(t, target), mustSnapshot(t, valley())) {
			t.Errorf("%s: the model changed", want)
		}
	}
	if err := model.Restore(valley(), append([]byte("\ufeff"), bytes.ReplaceAll(saved, []byte("\n"), []byte("\r\n"))...)); err != nil {
		t.Errorf("as saved on Windows: %v", err)
	}
}

// ledger has the kinds of field that a caller's process might.
type ledger struct {
	roof
	Odd      []float64 `state:"signed"`
	Last     time.Time `state:""`
	ByMonth  map[time.Month]float64
	Packets  []struct{ Age, Volume float64 }
	Table    []float64 `clone:"share"`
	private  []byte
	Children map[string]freshet.Process
}

func (l *ledger) MarshalBinary() ([]byte, error) { return l.private, nil }
func (l *ledger) UnmarshalBinary(data []byte) error {
	l.private = bytes.Clone(data)
	return nil
}

func TestCloneAndSnapshotKeepEveryKindOfField(t *testing.T) {
	build := func() *ledger {
		return &ledger{
			roof: roof{Steps: 3}, Odd: []float64{math.NaN(), math.Inf(-1), 5e-324}, Last: time.Date(2024, 2, 29, 1, 2, 3, 4, time.UTC),
			ByMonth: map[time.Month]float64{time.May: 2}, Packets: []struct{ Age, Volume float64 }{{1, 2}},
			Table: []float64{7}, private: []byte{1}, Children: map[string]freshet.Process{"a": sieve{0.5}},
		}
	}
	same := cmp.Options{cmp.AllowUnexported(ledger{}), cmpopts.EquateNaNs()}
	original, restored := build(), &ledger{Table: []float64{7}, Children: map[string]freshet.Process{"a": sieve{}}}
	if err := model.Restore(restored, mustSnapshot(t, original)); err != nil {
		t.Fatal(err)
	}
	clone := model.Clone(original)
	original.Odd[2], original.private[0], original.ByMonth[time.May], original.Children["a"] = 0, 0, 0, nil
	if diff := cmp.Diff([]*ledger{build(), build()}, []*ledger{clone, restored}, same); diff != "" {
		t.Error(diff)
	}
	if &clone.Table[0] != &original.Table[0] {
		t.Error("the shared table was copied")
	}
}

func TestCloneKeepsLinksBetweenParts(t *testing.T) {
	stack := model.Clone(model.FiveTank()).Process.(model.Stack)
	if stack[2].(*infiltration.TwoLayer).Vegetation != stack[1].(*evaporation.Canopy) {
		t.Error("the cloned soil does not follow the cloned canopy")
	}
}

func FuzzRestore(f *testing.F) {
	blank := mustSnapshot(f, valley())
	f.Add(blank)
	f.Add(mustSnapshot(f, model.FiveTank()))
	f.Fuzz(func(t *testing.T, data []byte) {
		target := valley()
		if model.Restore(target, data) != nil && !bytes.Equal(mustSnapshot(t, target), blank) {
			t.Error("a refused snapshot changed the model")
		}
	})
}
