package model_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/lanes"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

var sameBits = cmp.Comparer(func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) })

// members are a model's parameter sets.
type members struct {
	space *model.Space[freshet.Process]
	x     [][]float64
}

// runsAsAlone holds RunMany to Run, and returns the members that failed.
func runsAsAlone(t interface{ Errorf(string, ...any) }, m members, weather ...[]freshet.Weather) (failed []int) {
	bits := func(x float64) uint64 { return math.Float64bits(x) }
	done := 0
	err := model.RunMany(context.Background(), m.space, model.Many{
		Count: len(m.x), X: func(i int) []float64 { return m.x[i] }, Weather: weather, Workers: 1,
		Done: func(i int, got *model.Result, err error) {
			done++
			want, wantErr := model.Run(context.Background(), m.space.At(m.x[i]), weather[i%len(weather)], model.RunSettings{FlowOnly: true})
			if err != nil || wantErr != nil {
				if failed = append(failed, i); err == nil || wantErr == nil || got != nil {
					t.Errorf("member %d fails with %v, and alone with %v", i, err, wantErr)
				}
				return
			}
			for step, flow := range want.Flow {
				if bits(got.Flow[step]) != bits(flow) {
					t.Errorf("member %d has a flow of %v in step %d, and alone %v", i, got.Flow[step], step, flow)
					return
				}
			}
			if !cmp.Equal(got.Balance, want.Balance, sameBits) || !slices.Equal(got.Warnings, want.Warnings) {
				t.Errorf("member %d has %+v and %q, and alone %+v and %q", i, got.Balance, got.Warnings, want.Balance, want.Warnings)
			}
		},
	})
	if err != nil || done != len(m.x) {
		t.Errorf("%d of %d members were done: %v", done, len(m.x), err)
	}
	slices.Sort(failed)
	return failed
}

// drawMembers takes every other member from the corners of the ranges.
func drawMembers(t testing.TB, process freshet.Process, free []model.Free, count int) members {
	space, random := orFatal(model.NewSpace(process, free))(t), rand.New(rand.NewPCG(1, 2))
	m := members{space: space}
	for i := range count {
		var x []float64
		for _, p := range space.Params() {
			u := random.Float64()
			if i%2 == 0 {
				u = math.Round(u)
			}
			if x = append(x, p.Min+u*(p.Max-p.Min)); p.Log {
				x[len(x)-1] = p.Min * math.Pow(p.Max/p.Min, u)
			}
		}
		m.x = append(m.x, x)
	}
	return m
}

// harshWeather has deluges, and temperatures on the parts' thresholds.
func harshWeather(days int, seed uint64) []freshet.Weather {
	weather := synthetic.Weather(days, seed)
	for i := range weather {
		switch w := &weather[i]; i % 13 {
		case 3:
			w.Precip *= 25
		case 7:
			w.Temp = []float64{0, math.Copysign(0, -1), -1, 3, 1, -3, 4}[i%7]
		}
	}
	return weather
}

// everyKernel has the parts that no recipe has, with their options on.
func everyKernel() *model.Routed {
	return &model.Routed{
		Area: 25,
		Process: model.Stack{
			&model.Bands{Lapse: 6, PrecipGradient: 0.3, Zones: model.Mosaic{
				{Area: 3, Elevation: -200, Process: &snow.DegreeDay{Factor: 4}},
				{Area: 1, Elevation: 900, Process: &snow.Ripening{Factor: 3}},
			}},
			&evaporation.Canopy{Capacity: 2},
			model.Mosaic{
				{Area: 1, Process: &infiltration.Impervious{}},
				{Area: 2, Process: model.Stack{&infiltration.Partition{Share: 0.7}, &reservoir.Threshold{Level: 20, K: 30, PercolationK: 50}}},
				{Area: 3, Process: &model.Routed{Process: &infiltration.VariableArea{Capacity: 90, Exponent: 2}, Overland: routing.Chain{}}},
				{Area: 2, Process: &infiltration.TwoLayer{Infiltration: 9, InfiltrationExponent: 1, Exponent: 2,
					Upper: infiltration.Layer{Capacity: 20, Residual: 0.2}, Lower: infiltration.Layer{Capacity: 60}}},
			},
			&reservoir.Linear{K: 200, DeepK: 300},
			&reservoir.Groundwater{K: 900, Baseline: 40},
		},
		Overland:  &routing.TimeArea{Base: 60, Rise: 0.25, Fall: 0.5},
		Interflow: &routing.UnitHydrograph{Base: 70, Ordinates: []float64{1, 3, 2}},
		Baseflow:  &routing.Muskingum{K: 30, X: 0.3, Textbook: true},
		Channel:   routing.Chain{&routing.Lag{Delay: 30}, &routing.Muskingum{K: 20, X: 0.2}},
	}
}

func TestLanesGiveTheBitsOfRun(t *testing.T) {
	daily, count := harshWeather(500, 1), 3*lanes.Width+5
	for _, recipe := range model.Recipes() {
		t.Run(recipe.Name, func(t *testing.T) {
			runsAsAlone(t, drawMembers(t, recipe.New(daily), recipe.Free, count), daily)
			runsAsAlone(t, drawMembers(t, recipe.New(daily), nil, 7), daily, harshWeather(500, 2), harshWeather(500, 3))
		})
	}
	intercepting := model.FiveTank()
	intercepting.Process.(model.Stack)[1].(*evaporation.Canopy).InterceptFirst = true
	midway := everyKernel() // with water in every store and queue
	mustRun(t, midway, daily[:200])
	for name, process := range map[string]freshet.Process{"every kernel": everyKernel(), "midway": midway, "valley": valley(), "intercepting": intercepting} {
		t.Run(name, func(t *testing.T) {
			members := drawMembers(t, process, nil, lanes.Width+3)
			if failed := runsAsAlone(t, members, daily); len(failed) > len(members.x)/2 {
				t.Errorf("%d members failed", len(failed))
			}
			runsAsAlone(t, members, synthetic.Divide(daily[150:200], 3*time.Hour))
		})
	}
}

func TestLanesGiveTheBitsOfAnyComposition(t *testing.T) {
	weather := harshWeather(90, 4)
	property.Check(t, func(rt *rapid.T) {
		runsAsAlone(rt, drawMembers(t, drawProcess(rt, 3), nil, rapid.IntRange(2, 10).Draw(rt, "members")), weather)
	})
}

func TestWhatRunsOnLanes(t *testing.T) {
	if lanes.PerVector == 0 {
		t.Skip("there are no lanes here")
	}
	euler := model.FiveTank()
	euler.Channel.(*routing.SMTH3).Euler = true
	for name, c := range map[string]struct {
		process freshet.Process
		boards  bool
		single  int
	}{
		"gr4j": {model.GR4J(300), true, 0}, "blend": {model.Blend(), true, 0}, "fivetank": {model.FiveTank(), true, 0},
		"every kernel": {everyKernel(), true, 0}, "Nash": {valley(), true, 1}, "Euler": {euler, true, 1},
		"own part": {between(&seasonal{}), true, 1}, "linked part": {linked(), false, 0},
	} {
		if boards, single := model.PartsOnLanes(c.process, synthetic.Weather(1, 1)); boards != c.boards || single != c.single {
			t.Errorf("%s: on lanes is %t with %d parts beside them, want %t and %d", name, boards, single, c.boards, c.single)
		}
	}
}

func TestEveryKernelIsHeldToTheBitsOfRun(t *testing.T) {
	tested := map[reflect.Type]bool{}
	var all freshet.Process = model.Stack{model.GR4J(1), model.Blend(), model.FiveTank(), everyKernel()}
	fields.Walk(&all, fields.Visitor{Store: func(_ string, part freshet.Store) { tested[reflect.TypeOf(part)] = true }})
	for _, part := range model.BuiltIn {
		if kind := reflect.TypeOf(part); lanes.HasKernel(kind) && !tested[kind] {
			t.Errorf("%v has a kernel; add it to everyKernel", kind)
		}
	}
}

// seasonal is a caller's process that reads all it is given.
type seasonal struct {
	Pack    *snow.CemaNeige // if set, it takes nothing under snow
	PanicAt float64         // mm of water, if not 0
	NaNAt   float64
}

func (s *seasonal) Step(water float64, w *freshet.Weather, out *freshet.Flux) float64 {
	switch {
	case s.PanicAt > 0 && water > s.PanicAt:
		panic("too wet")
	case s.NaNAt > 0 && water > s.NaNAt:
		return math.NaN()
	case s.Pack != nil && s.Pack.Storage > 0:
		return water
	}
	taken := min(water, max(w.PET-out.Evaporated, 0)*float64(w.Time.Month())/12)
	out.Evaporated += taken
	return water - taken
}

func (*seasonal) Stored() float64              { return 0 }
func (*seasonal) Validate(time.Duration) error { return nil }

func between(own freshet.Process) model.Stack { return slices.Insert(model.GR4J(300), 1, own) }

func linked() model.Stack {
	stack := between(&seasonal{})
	stack[1].(*seasonal).Pack = stack[0].(*snow.CemaNeige)
	return stack
}

// doubled has a built-in part's fields and a Step of its own.
type doubled struct{ reservoir.Linear }

func (d *doubled) Step(water float64, w *freshet.Weather, out *freshet.Flux) float64 {
	out.Gained += water
	return d.Linear.Step(2*water, w, out)
}

// meddler sets another part's number by the season, and remembers the last step's weather by its address.
type meddler struct {
	Sets *float64
	last *freshet.Weather
}

func (m *meddler) Step(water float64, w *freshet.Weather, out *freshet.Flux) float64 {
	if m.Sets != nil {
		*m.Sets = float64(w.Time.Month())
	}
	if m.last != nil && m.last.Temp < w.Temp {
		out.Overland, water = out.Overland+water, 0
	}
	m.last = w
	return water
}

func (*meddler) Stored() float64              { return 0 }
func (*meddler) Validate(time.Duration) error { return nil }

func TestACallersPartMayKeepTheWeatherOrSetAComposition(t *testing.T) {
	lapse, area, inBand := model.Blend(), model.Blend(), model.Blend()
	inBand[0].(*model.Bands).Zones[2].Process = &meddler{}
	for _, process := range []model.Stack{
		between(&meddler{}), inBand,
		append(lapse, &meddler{Sets: &lapse[0].(*model.Bands).Lapse}), append(area, &meddler{Sets: &area[1].(model.Mosaic)[0].Area}),
	} {
		runsAsAlone(t, drawMembers(t, process, []model.Free{{Path: "X1"}}, 5), harshWeather(300, 5))
	}
}

func TestAFlowThatIsKeptIsNotAnothersFlow(t *testing.T) {
	var kept [3][]float64
	err := model.RunMany(t.Context(), orFatal(model.NewSpace(model.GR4J(300), nil))(t), model.Many{
		Count: 3, Weather: [][]freshet.Weather{synthetic.Weather(21, 1)},
		Done: func(i int, result *model.Result, _ error) { kept[i] = result.Flow },
	})
	if err != nil || len(kept[1]) != 21 || slices.ContainsFunc(kept[1], check.IsFinite) {
		t.Errorf("kept %v, with the error %v", kept[1], err)
	}
}

type halfGrown struct{}

func (halfGrown) Growth() float64 { return 0.5 }

func TestACallersPartsRunAmongTheLanes(t *testing.T) {
	ownLeaves, leavesBelow := model.FiveTank(), model.FiveTank()
	ownLeaves.Process.(model.Stack)[2].(*infiltration.TwoLayer).Vegetation = halfGrown{}
	slices.Reverse(leavesBelow.Process.(model.Stack)[1:3])
	for _, process := range []freshet.Process{between(&seasonal{}), linked(), between(&doubled{reservoir.Linear{K: 50, DeepK: 5}}), ownLeaves, leavesBelow} {
		if failed := runsAsAlone(t, drawMembers(t, process, nil, 9), harshWeather(400, 5)); failed != nil {
			t.Errorf("members %v failed", failed)
		}
	}
}

func TestAMemberThatFailsHarmsNoOther(t *testing.T) {
	var free []model.Free
	for _, path := range []string{"X1", "X3", "PanicAt", "NaNAt"} {
		free = append(free, model.Free{Path: path, Min: 0, Max: 1})
	}
	own := members{orFatal(model.NewSpace[freshet.Process](between(&seasonal{}), free))(t), slices.Repeat([][]float64{{300, 90, 0, 0}}, 12)}
	own.x[1], own.x[2], own.x[6] = []float64{300, 90, 30, 0}, []float64{300, 90, 0, 30}, []float64{-1, 90, 0, 0}
	if failed := runsAsAlone(t, own, harshWeather(300, 6)); !slices.Equal(failed, []int{1, 2, 6}) {
		t.Errorf("members %v failed", failed)
	}
	free[1].Path = "Storage"
	builtIn := members{orFatal(model.NewSpace[freshet.Process](model.GR4J(300), free[:2]))(t), slices.Repeat([][]float64{{300, 0}}, 3*lanes.Width)}
	builtIn.x[1], builtIn.x[5] = []float64{math.MaxFloat64, math.MaxFloat64}, []float64{300, 1e300} // an overflow, and an open balance
	if failed := runsAsAlone(t, builtIn, harshWeather(300, 6)); !slices.Equal(failed, []int{1, 5}) {
		t.Errorf("members %v failed", failed)
	}
}

func TestRunManyRefusesAndStops(t *testing.T) {
	var done atomic.Int64
	space, weather := orFatal(model.NewSpace(model.GR4J(300), nil))(t), synthetic.Weather(50, 1)
	sound := model.Many{Count: 5000, Weather: [][]freshet.Weather{weather}, Done: func(int, *model.Result, error) { done.Add(1) }}
	for want, spoil := range map[string]func(*model.Many){
		"Done is nil":             func(m *model.Many) { m.Done = nil },
		"no Weather":              func(m *model.Many) { m.Weather = nil },
		"Weather[1] has 49 steps": func(m *model.Many) { m.Weather = append(m.Weather, weather[1:]) },
		"Weather[1]: ":            func(m *model.Many) { m.Weather = append(m.Weather, make([]freshet.Weather, 50)) },
		"Count is 0":              func(m *model.Many) { m.Count = 0 },
		"Workers is -1":           func(m *model.Many) { m.Workers = -1 },
		"panic: in X":             func(m *model.Many) { m.X = func(int) []float64 { panic("in X") } },
		"6 parameters, and member": func(m *model.Many) {
			m.X = func(int) []float64 { return []float64{1, 2} }
			m.Done = func(_ int, _ *model.Result, err error) { panic(err) }
		},
	} {
		many := sound
		spoil(&many)
		errorContains(t, model.RunMany(t.Context(), space, many), want)
	}
	errorContains(t, model.RunMany[model.Stack](t.Context(), nil, sound), "NewSpace")
	ctx, cancel := context.WithCancel(t.Context())
	sound.Done = func(_ int, _ *model.Result, err error) {
		if done.Add(1); err != nil {
			t.Errorf("a member was given %v", err)
		}
		cancel()
	}
	if err := model.RunMany(ctx, space, sound); !errors.Is(err, context.Canceled) || done.Load() > 2000 {
		t.Errorf("got %v after %d members", err, done.Load())
	}
}

// withoutLanes returns what a job gives with the lanes off.
func withoutLanes[T any](job func() T) T {
	defer func(before int) { lanes.PerVector = before }(lanes.PerVector)
	lanes.PerVector = 0
	return job()
}

func TestFitTakesTheSamePathOnLanes(t *testing.T) {
	weather := synthetic.Weather(400, 7)
	obs := simulate(t, valley(), weather)
	for _, name := range []string{"gr4j", "blend", "fivetank"} {
		fit := func(workers int) []calibrate.Trial {
			settings := model.FitSettings{Warmup: 30, Search: calibrate.Settings{Budget: 600, Workers: workers}}
			return orFatal(recipeNamed(t, name).Fit(t.Context(), weather, obs, settings))(t).Search.History
		}
		want := fmt.Sprint(withoutLanes(func() []calibrate.Trial { return fit(1) }))
		if fmt.Sprint(fit(1)) != want || fmt.Sprint(fit(3)) != want {
			t.Errorf("%s takes another path", name)
		}
	}
}

func TestANetworkEndsInTheSameStateOnLanes(t *testing.T) {
	run := func() string {
		n, forcing := largeNetwork(45, 2, 75)
		blends, others := drawMembers(t, model.Blend(), nil, 9), drawMembers(t, everyKernel(), []model.Free{{Path: "Lag.Delay"}}, 9)
		for i := range 9 {
			n.Nodes[3*i].Process, n.Nodes[3*i+1].Process = blends.space.At(blends.x[i]), others.space.At(others.x[i])
		}
		var midway []byte
		result, err := model.RunNetwork(t.Context(), n, forcing, model.NetworkRunSettings{Progress: func(done, total int) {
			if done == total {
				midway = mustSnapshot(t, n)
			}
		}})
		return fmt.Sprint(result, err, string(midway), string(mustSnapshot(t, n)))
	}
	if run() != withoutLanes(run) {
		t.Error("the results or the snapshots differ")
	}
}

func TestACancelledNetworkIsAtOneTime(t *testing.T) {
	n, forcing := largeNetwork(6, 2, 200)
	want, taken := model.Clone(n), 0
	ctx, cancel := context.WithCancel(t.Context())
	_, err := model.RunNetwork(ctx, n, forcing, model.NetworkRunSettings{Progress: func(done, _ int) { taken = done; cancel() }})
	for name, weather := range forcing.Weather {
		forcing.Weather[name] = weather[:taken]
	}
	mustRunNetwork(t, want, forcing)
	if !errors.Is(err, context.Canceled) || !slices.Equal(mustSnapshot(t, n), mustSnapshot(t, want)) {
		t.Errorf("after %d steps and the error %v, the network is not as a run of those steps leaves it", taken, err)
	}
}
