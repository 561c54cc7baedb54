package model_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

func mustLoad(t testing.TB, saved []byte, own ...freshet.Store) freshet.Store {
	t.Helper()
	return orFatal(model.Load(saved, own...))(t)
}

// bare leaves a snapshot only the members that every release has written.
func bare(t testing.TB, saved []byte) []byte {
	var file map[string]json.RawMessage
	if err := json.Unmarshal(saved, &file); err != nil {
		t.Fatal(err)
	}
	for _, member := range []string{"order", "inline", "links", "own", "inputs"} {
		delete(file, member)
	}
	return orFatal(json.Marshal(file))(t)
}

// sameModel requires the same snapshot and, of processes, the same flows to the bit.
func sameModel(t *testing.T, want, got freshet.Store) {
	t.Helper()
	if diff := cmp.Diff(string(mustSnapshot(t, want)), string(mustSnapshot(t, got))); diff != "" {
		t.Fatalf("%T: %.800s", want, diff)
	}
	if process, ok := want.(freshet.Process); ok {
		weather := synthetic.Weather(400, 9)
		if diff := cmp.Diff(simulate(t, process, weather), simulate(t, got.(freshet.Process), weather)); diff != "" {
			t.Fatalf("%T: %.400s", want, diff)
		}
	}
}

func TestLoadRebuildsTheFilesOfTheFirstRelease(t *testing.T) {
	for name, want := range savedModels(t) {
		saved := orFatal(os.ReadFile(filepath.Join("testdata", "snapshots-v1", name+".json")))(t)
		if err := model.Restore(want, saved); err != nil {
			t.Fatal(err)
		}
		sameModel(t, want, mustLoad(t, saved))
		sameModel(t, want, mustLoad(t, mustSnapshot(t, want)))
	}
}

func TestLoadRebuildsAnyComposition(t *testing.T) {
	weather := synthetic.Weather(200, 4)
	property.Check(t, func(rt *rapid.T) {
		want := drawProcess(rt, 4)
		mustRun(t, want, weather)
		sameModel(t, want, mustLoad(t, mustSnapshot(t, want)))
		sameModel(t, want, mustLoad(t, bare(t, mustSnapshot(t, want)), model.Clone(want)))
	})
}

func TestLoadRebuildsNetworks(t *testing.T) {
	saved, red := orFatal(os.ReadFile("testdata/redriver-v1.json"))(t), model.RedRiver()
	if err := model.Restore(red, saved); err != nil {
		t.Fatal(err)
	}
	creek := model.Forcing{Weather: map[string][]freshet.Weather{"Canagagigue": hourlyRain(48, 20, 30)}}
	for _, c := range []struct {
		want    *model.Network
		saved   []byte
		forcing model.Forcing
	}{
		{red, saved, redRiverForcing(0, 300)},
		{model.Clone(red), mustSnapshot(t, red), redRiverForcing(0, 300)},
		{forks(), mustSnapshot(t, forks()), forksForcing(0, 50)},
		{model.GAWSERNetwork(), mustSnapshot(t, model.GAWSERNetwork()), creek},
	} {
		got := mustLoad(t, c.saved, &Marsh{}).(*model.Network)
		if diff := cmp.Diff(mustRunNetwork(t, c.want, c.forcing), mustRunNetwork(t, got, c.forcing)); diff != "" {
			t.Errorf("%.400s", diff)
		}
	}
	unrated := bare(t, mustSnapshot(t, model.GAWSERNetwork()))
	_, err := model.Load(unrated)
	errorContains(t, err, "does not hold 301.Reach.Rating")
	sameModel(t, model.GAWSERNetwork(), mustLoad(t, unrated, model.GAWSERNetwork()))
}

func TestLoadKeepsOddNamesAndLinks(t *testing.T) {
	tank := func(k float64) freshet.Process { return &reservoir.Linear{K: k} }
	zones := model.Mosaic{{Name: "St. John", Area: 1, Process: tank(10)}, {Area: 2, Process: model.FiveTank()},
		{Name: "twin", Area: 3, Process: model.FiveTank()}, {Name: "twin", Area: 4, Process: model.Stack{tank(30)}}}
	for _, want := range []freshet.Process{zones, &model.Routed{Process: zones, Channel: routing.Chain{}}} {
		sameModel(t, want, mustLoad(t, mustSnapshot(t, want)))
		sameModel(t, want, mustLoad(t, bare(t, mustSnapshot(t, want))))
	}
}

func TestLoadDoesNotGuessAnOrder(t *testing.T) {
	pack, leaves, tank := &snow.DegreeDay{Factor: 3}, &evaporation.Canopy{Capacity: 2}, &reservoir.Linear{K: 50}
	want := model.Stack{pack, leaves, tank}
	unordered := bare(t, mustSnapshot(t, want))
	_, err := model.Load(unordered)
	errorContains(t, err, `Add "order": {"": [TOP, …, BOTTOM]}`)
	_, err = model.Load(bare(t, mustSnapshot(t, model.Stack{&reservoir.Threshold{K: 9, PercolationK: 9}, &infiltration.VariableArea{}, tank})))
	errorContains(t, err, "more than one could be meant")
	sameModel(t, want, mustLoad(t, unordered, want))
	sameModel(t, want, mustLoad(t, append([]byte(`{"order": {"":["DegreeDay","Canopy","Linear"]},`), unordered[1:]...)))
	errorContains(t, model.Restore(model.Stack{leaves, pack, tank}, mustSnapshot(t, want)), "it has the order")

	var tanks model.Stack
	for i := range 12 {
		tanks = append(tanks, &reservoir.Threshold{K: float64(10 + i), PercolationK: 5})
	}
	for _, plain := range []model.Stack{{pack, &infiltration.VariableArea{Capacity: 99, Exponent: 2}, tank}, append(tanks, tank)} {
		sameModel(t, plain, mustLoad(t, bare(t, mustSnapshot(t, plain))))
	}
}

// Linear is a caller's type with the name of one of the library's, and a function that no file can hold.
type Linear struct {
	K     float64
	shape func(float64) float64
}

func (l *Linear) Step(water float64, _ *freshet.Weather, out *freshet.Flux) float64 {
	out.Overland += water * l.shape(l.K)
	return water * (1 - l.shape(l.K))
}
func (l *Linear) Stored() float64              { return 0 }
func (l *Linear) Validate(time.Duration) error { return nil }

func TestLoadTakesTheCallersTypes(t *testing.T) {
	half := func(k float64) float64 { return k / 2 }
	want := &model.Routed{Process: model.Stack{sieve{0.25}, &Linear{0.5, half}, &Linear{0.2, half}, &reservoir.Linear{K: 40}}}
	saved, own := mustSnapshot(t, want), &Linear{shape: half}
	sameModel(t, want, mustLoad(t, saved, own, sieve{}))
	if own.K != 0 {
		t.Error("the caller's value changed")
	}
	_, err := model.Load(saved, sieve{})
	errorContains(t, err, "at Linear#1 is a model_test.Linear")
	_, err = model.Load(saved, nil)
	errorContains(t, err, "nil")

	_, err = model.Load(mustSnapshot(t, &ledger{Table: []float64{7}}), &ledger{})
	errorContains(t, err, "does not hold Table")

	inner := model.Stack{newMeadow()}
	sameModel(t, inner, mustLoad(t, mustSnapshot(t, inner), newMeadow()))
	sameModel(t, newTally(7, 3).valid(), mustLoad(t, mustSnapshot(t, newTally(7, 3).valid()), newTally(1, 0)))
}

func (t *tally) valid() *tally {
	t.K = 10
	return t
}

func TestAModelFileWrittenByHand(t *testing.T) {
	const file = `{"format": "freshet-snapshot", "version": 1,
 "parts": {"": "Routed", "DegreeDay": "DegreeDay", "Linear": "Linear", "Channel": "Nash"},
 "order": {"": ["DegreeDay", "Linear"]},
 "values": {"DegreeDay.Factor": 3, "Linear.K": 240, "Channel.N": 2, "Channel.K": 9}}`
	want := &model.Routed{Process: model.Stack{&snow.DegreeDay{Factor: 3}, &reservoir.Linear{K: 240}}, Channel: &routing.Nash{N: 2, K: 9}}
	sameModel(t, want, mustLoad(t, []byte(file)))
	for _, slip := range [][3]string{
		{`"Linear": "Linear"`, `"Linear": "Liner"`, "must be one of Bands, Canopy"},
		{`"Channel": "Nash"`, `"Channel": "Linear"`, "where a freshet.Router is needed"},
		{`"Channel": "Nash"`, `"Chanel": "Nash"`, "the Nash at Chanel has no place"},
		{`["DegreeDay", "Linear"]`, `["Linear"]`, "the DegreeDay at DegreeDay has no place"},
		{`["DegreeDay", "Linear"]`, `["DegreeDay", "Linear", "Linear"]`, "twice"},
		{`["DegreeDay", "Linear"]`, `["DegreeDay", "Canopy", "Linear"]`, `"Canopy", which is not among the parts`},
		{`"Linear": "Linear"`, `"Linear": "Threshold"`, `must be called ["DegreeDay" "Threshold"]`},
		{`"order": {""`, `"order": {"Stack"`, "where the model has no list"},
		{`"Linear.K"`, `"Linear.k"`, "Linear.k, which this model lacks; beside it are Linear.K, Linear.DeepK"},
		{`"Linear.K": 240`, `"Linear.K": 240, "Linear.K": 10`, `has "Linear.K" twice`},
		{`freshet-snapshot`, `freshet-forecaster`, "LoadForecaster"},
		{`"": "Routed", `, ``, "the type of the whole model"},
	} {
		_, err := model.Load([]byte(strings.Replace(file, slip[0], slip[1], 1)))
		errorContains(t, err, slip[2])
	}
}

func TestLoadBoundsWhatAFileMayAskFor(t *testing.T) {
	file := func(parts map[string]string, rest string) []byte {
		return fmt.Appendf(nil, `{"format": "freshet-snapshot", "version": 1, "parts": %s%s}`, orFatal(json.Marshal(parts))(t), rest)
	}
	deep, lags, delays := map[string]string{"": "Stack"}, map[string]string{"": "Chain"}, ""
	for i := range 150 {
		deep[strings.Repeat("Stack.", i)+"Stack"] = "Stack"
		lags[fmt.Sprint("Lag#", i+1)] = "Lag"
		delays += fmt.Sprintf(`,"Lag#%d.Delay": 9e5`, i+1)
	}
	// Each list names the next two, so that 40 parts would make 10⁸ of them.
	forked, orders := map[string]string{"": "Stack"}, `"": ["a", "a.a"]`
	for i := range 40 {
		path := strings.Repeat("a.", i) + "a"
		if forked[path] = "Stack"; i < 38 {
			orders += fmt.Sprintf(`, %q: ["a", "a.a"]`, path)
		}
	}
	for want, data := range map[string][]byte{
		"more than 100 deep":    file(deep, ""),
		"the sum of its delays": file(lags, `, "values": {`+delays[1:]+`}`),
		"more than 500000":      file(forked, `, "order": {`+orders+`}`),
		"and the most is 2000":  file(map[string]string{"": "Stack", strings.Repeat("a.", 1e6): "Stack"}, ""),
		"one and the same":      file(map[string]string{"": "Stack", "Linear#1": "Linear", "Linear#2": "Linear"}, `, "links": {"Linear#2": "Linear#1"}`),
		"bytes, and the most":   make([]byte, 129<<20),
	} {
		_, err := model.Load(data)
		errorContains(t, err, want)
	}
}

func TestLoadForecaster(t *testing.T) {
	weather, obs := gaugedRecord(t, 500)
	want := fedForecaster(t, snowyBasin(), weather[:400], obs[:400])
	got := orFatal(model.LoadForecaster(savedBytes(t, want)))(t)
	feed(t, want, weather[400:], obs[400:])
	feed(t, got, weather[400:], obs[400:])
	if !bytes.Equal(savedBytes(t, want), savedBytes(t, got)) {
		t.Error("the loaded forecaster went its own way")
	}
	old := orFatal(os.ReadFile("testdata/forecaster_v1.json"))(t)
	if !bytes.Equal(savedBytes(t, orFatal(model.ReadForecaster(snowyBasin(), bytes.NewReader(old)))(t)), savedBytes(t, orFatal(model.LoadForecaster(old))(t))) {
		t.Error("the file of the first release loads as another forecaster")
	}
}

func FuzzLoad(f *testing.F) {
	for _, m := range []freshet.Store{valley(), model.FiveTank(), model.RedRiver(), model.Fraser(fraserBands(), 0)} {
		f.Add(mustSnapshot(f, m))
		f.Add(bare(f, mustSnapshot(f, m)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		loaded, err := model.Load(data)
		if err != nil || loaded.Validate(24*time.Hour) != nil {
			return
		}
		if saved, err := model.Snapshot(loaded); err == nil && !bytes.Equal(saved, mustSnapshot(t, mustLoad(t, saved))) {
			t.Error("a model that was loaded does not come back from its own snapshot")
		}
	})
}
