package richards

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
)

func TestCloudburstOnWiltedSoil(t *testing.T) {
	for _, class := range textures {
		column := &Column{Layers: []Layer{{1, class.soil}}, InitialHead: -150}
		total, _ := drive(t, column, freshet.Weather{Step: time.Hour, Precip: 100}, freshet.Weather{Step: day, PET: 6})
		// Soil takes at least its saturated conductivity.
		if most := max(100-1000*class.soil.Ks/24, 0); total.Overland > most || class.soil.Ks < 0.1 && total.Overland < 50 {
			t.Errorf("%s: %g mm ran off", class.name, total.Overland)
		}
	}
}

type dice struct{ *rand.Rand }

func (d dice) between(lo, hi float64) float64    { return lo + (hi-lo)*d.Float64() }
func (d dice) logBetween(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }

func (d dice) soil() Soil {
	if d.IntN(4) == 0 {
		return textures[d.IntN(len(textures))].soil
	}
	return Soil{d.between(0, 0.15), d.between(0.3, 0.7), d.logBetween(0.1, 20), 1 + d.logBetween(0.06, 5), d.logBetween(0.001, 60), float64(d.IntN(2)) * 1e-3, float64(d.IntN(2)) * d.between(-2.5, 2)}
}

func (d dice) forcing(cells int) Forcing {
	f := Forcing{Surface: Surface{Detention: []float64{0, 2, math.Inf(1)}[d.IntN(3)]}, Uptake: make([]float64, cells*2/3)}
	f.Base = Base{Kind: []BaseKind{FreeDrainage, Closed, FixedHead, WaterTable}[d.IntN(4)], Head: d.between(-4, 2), Resistance: float64(d.IntN(2)) * d.logBetween(0.1, 1000)}
	return f
}

// randomBatch returns columns of one to three layers, from wilted to flooded.
func randomBatch(t testing.TB, d dice, columns int, settings Settings) *Batch {
	cells, profiles := Cells([]Layer{{2, textures[0].soil}}), make([][]Layer, columns)
	for i := range profiles {
		for range 1 + d.IntN(3) {
			profiles[i] = append(profiles[i], Layer{d.logBetween(0.02, 1), d.soil()})
		}
	}
	b, err := NewBatch(cells, profiles, settings)
	if err != nil {
		t.Fatal(err)
	}
	for i := range profiles {
		uniform, table, atRest := -d.logBetween(0.01, 150), d.between(0, 4), d.IntN(3) == 0
		err := b.SetHead(i, func(depth float64) float64 {
			if atRest {
				return depth - table
			}
			return uniform
		})
		if err != nil {
			t.Fatal(err)
		}
		b.Forcing[i] = d.forcing(len(cells))
	}
	return b
}

// storms takes a batch through storms and dry spells, checking every column after each.
func storms(t testing.TB, d dice, b *Batch) {
	var moisture []float64
	for _, step := range []time.Duration{time.Hour, day, 6 * time.Hour, 5 * day, 10 * time.Minute, day} {
		before := make([]float64, len(b.Pond))
		for i := range b.Forcing {
			f, days := &b.Forcing[i], step.Hours()/24
			f.Rain, f.Evaporation = float64(d.IntN(2))*d.logBetween(0.1, 200), d.between(0, 8)*days
			for cell := range f.Uptake {
				f.Uptake[cell] = d.between(0, 8) * days * b.thickness[cell]
			}
			before[i] = b.SoilWater(i) + b.Pond[i]
		}
		if err := b.Advance(step); err != nil {
			t.Fatal(err)
		}
		for i, flux := range b.Flux {
			rain := b.Forcing[i].Rain
			residual := rain - flux.Evaporated - flux.Uptake - flux.Runoff - flux.Drained - (b.SoilWater(i) + b.Pond[i] - before[i])
			if !(math.Abs(residual) < 1e-11*(before[i]+rain+math.Abs(flux.Drained))) {
				t.Fatalf("column %d: %g mm is unaccounted for in %+v", i, residual, flux)
			}
			cells, l := b.column(i)
			moisture = b.Moisture(moisture[:0], i)
			for cell, theta := range moisture {
				head := cells[cell].head[l]
				if s := b.segment(&cells[cell], l, head); theta < 0 || !(math.Abs(theta-s.moisture-s.capacity*head) < 0.01) {
					t.Fatalf("column %d, cell %d: a water content of %g at a head of %g", i, cell, theta, head)
				}
			}
		}
	}
}

func TestRandomSoilsAndStormsAllFinish(t *testing.T) {
	batches := 20 // of 500 columns
	if testing.Short() {
		batches = 1
	}
	for seed := range uint64(batches) {
		d := dice{rand.New(rand.NewPCG(seed, 5))}
		storms(t, d, randomBatch(t, d, 500, Settings{}))
	}
}
