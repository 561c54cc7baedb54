package grid_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
)

func TestFitRecoversParameters(t *testing.T) {
	if testing.Short() {
		t.Skip("a calibration")
	}
	weather, start := synthetic.Weather(240, 3), valley(3, 3)
	free := []model.Free{{Path: "Snow.Factor"}, {Path: "Aquifer.0.Conductivity", Min: 0.3, Max: 10, Log: true}}
	space, err := model.NewSpace(start, free)
	if err != nil {
		t.Fatal(err)
	}
	truth := []float64{2, 5}
	obs := run(t, space.At(truth), weather).Flow
	fitted, err := model.Fit(t.Context(), start, weather, obs, model.FitSettings{Free: free, Search: calibrate.Settings{Method: calibrate.HookeJeeves{}, Budget: 80}})
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range fitted.Params {
		if math.Abs(p.Value/truth[i]-1) > 0.03 {
			t.Errorf("%s is %g; want %g", p.Path, p.Value, truth[i])
		}
	}
}

// A cache that ignored a parameter would hide it from calibration and from sensitivity analysis.
func TestEveryParameterTakesEffect(t *testing.T) {
	if testing.Short() {
		t.Skip("a run for each parameter")
	}
	base := everything(3, 3)
	base.Streams = &grid.Streams{SourceArea: 0.05}
	base.WaterTable, base.SoilDepth, base.Lands[0].Rotation[0].Stages[0].LAI = 0.5, 1.5, 1.5
	base.Lands[0].DrainDepth, base.Lands[0].DrainRate = 1.2, 1e-8
	if err := base.Validate(time.Hour); err != nil { // fills the caches that the clones inherit
		t.Fatal(err)
	}
	weather := synthetic.Weather(365, 1)
	usual := run(t, model.Clone(base), weather).Flow
	params, err := model.Params(base)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range params {
		space, err := model.NewSpace(base, []model.Free{{Path: p.Path}})
		if err != nil {
			t.Fatal(err)
		}
		if changed := run(t, space.At([]float64{0.65*p.Min + 0.35*p.Max}), weather).Flow; slices.Equal(changed, usual) {
			t.Errorf("%s has no effect", p.Path)
		}
	}
}

func TestMorrisScreening(t *testing.T) {
	space, err := model.NewSpace(valley(2, 1), []model.Free{{Path: "Kc"}, {Path: "Snow.Factor"}})
	if err != nil {
		t.Fatal(err)
	}
	runoff := func(x []float64) (float64, error) {
		result, err := model.Run(t.Context(), space.At(x), steady(10, 30, 4), model.RunSettings{})
		if err != nil {
			return 0, err
		}
		return result.Balance.Runoff, nil
	}
	effects, err := calibrate.Morris(t.Context(), calibrate.Problem{Params: space.Params(), Func: runoff}, calibrate.MorrisSettings{Paths: 4, Workers: 2})
	if err != nil || effects[0].Mean >= 0 || effects[1].MeanAbs != 0 {
		t.Errorf("thirstier crops should lower runoff, and melt should not matter with no snow: %+v, error %v", effects, err)
	}
}
