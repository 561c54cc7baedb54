package richards

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
)

// shallowTable returns a column of one or two textures over a water table 0.3
// to 1.5 m down, and two storms of 10 to 100 mm in 1 to 72 hours, each as one step.
func shallowTable(d dice) (Column, []freshet.Weather) {
	depth := d.between(1, 2)
	class := func() Soil { return textures[d.IntN(len(textures))].soil }
	c := Column{Layers: []Layer{{depth, class()}}, Base: Base{Kind: WaterTable, Head: depth - d.between(0.3, 1.5)}}
	if d.IntN(3) == 0 {
		c.Layers = []Layer{{0.3, class()}, {depth - 0.3, class()}}
	}
	c.Surface.Detention = float64(d.IntN(2)) * d.between(0, 20)
	storm := func() freshet.Weather {
		return freshet.Weather{Step: time.Duration(d.logBetween(1, 72) * float64(time.Hour)), Precip: d.logBetween(10, 100)}
	}
	return c, []freshet.Weather{storm(), {Step: day}, storm()}
}

func TestAStormInOneStepMatchesARefinedRun(t *testing.T) {
	columns := 300
	if testing.Short() {
		columns = 20
	}
	var worstDrainage, worstHead float64
	for seed := range uint64(columns) {
		column, weather := shallowTable(dice{rand.New(rand.NewPCG(seed, 13))})
		refined := column
		for i, w := range weather {
			// Short steps by the clock, which owe nothing to the estimate of error.
			refined.Settings = Settings{Tolerance: 0.005, HeadTolerance: math.Inf(1), MaxStep: w.Step / 1000}
			_, got := drive(t, &column, w)
			_, want := drive(t, &refined, w)
			drainage, head := math.Abs(got-want)/max(math.Abs(want), 1), floats.Distance(column.Head, refined.Head, math.Inf(1))
			if !(drainage <= 0.03 && head <= 0.02) {
				t.Errorf("seed %d, step %d: %.3f mm drained against %.3f, and a head is %.3f m out", seed, i, got, want, head)
			}
			worstDrainage, worstHead = max(worstDrainage, drainage), max(worstHead, head)
		}
	}
	t.Logf("at worst %.1f%% in drainage and %.1f cm in head", 100*worstDrainage, 100*worstHead)
}

func TestQuietWeatherTakesLongSteps(t *testing.T) {
	for _, name := range []string{"sand", "loam", "clay"} {
		for _, c := range []struct {
			settings Settings
			after    time.Duration
		}{{Settings{}, 400 * day}, {Settings{HeadTolerance: 0.05}, 20 * day}} {
			column := &Column{Layers: []Layer{{2, texture(t, name)}}, Base: Base{Kind: WaterTable, Head: 1}, Settings: c.settings}
			drive(t, column, freshet.Weather{Step: day, Precip: 40}, freshet.Weather{Step: c.after, PET: 3 * c.after.Hours() / 24}, freshet.Weather{Step: day, PET: 3})
			if steps := column.solver.workers[0].progress[0].tries; steps != 1 {
				t.Errorf("%s, %+v: a dry day %v after a storm took %d inner steps", name, c.settings, c.after, steps)
			}
		}
	}
}
