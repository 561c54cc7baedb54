package richards

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
)

// everyPath is the vector kernels of this machine, and plain Go.
func everyPath() []kernels { return append(slices.Clone(vectorKernels), kernels{name: "go"}) }

// usePath makes a batch's workers, with the given kernels.
func usePath(b *Batch, path kernels) {
	for range max(b.settings.Workers, 1) {
		w := newWorker(b)
		w.vector = path
		b.workers = append(b.workers, w)
	}
}

func saved(t *testing.T, b *Batch) []byte {
	t.Helper()
	state, err := b.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func TestEveryPathAndWorkerCountGivesTheSameBits(t *testing.T) {
	var first *Batch
	for _, path := range everyPath() {
		for _, workers := range []int{1, 3} {
			d := dice{rand.New(rand.NewPCG(7, 7))}
			b := randomBatch(t, d, 139, Settings{Workers: workers})
			usePath(b, path)
			storms(t, d, b)
			if first == nil {
				first = b
			} else if !bytes.Equal(saved(t, first), saved(t, b)) || !slices.Equal(first.Flux, b.Flux) {
				t.Errorf("%s with %d workers differs from %s with one", path.name, workers, everyPath()[0].name)
			}
		}
	}
}

func TestAColumnIsTheSameAloneAndInABatch(t *testing.T) {
	var profiles [][]Layer
	for _, class := range textures {
		profiles = append(profiles, []Layer{{1, class.soil}})
	}
	for _, cells := range [][]float64{Cells(profiles[0]), {1}} {
		b, err := NewBatch(cells, profiles, Settings{})
		if err != nil {
			t.Fatal(err)
		}
		for i := range b.Forcing {
			b.Forcing[i] = Forcing{Rain: 60, Evaporation: 2}
		}
		if err := b.Advance(3 * time.Hour); err != nil {
			t.Fatal(err)
		}
		for i, profile := range profiles {
			alone := &Column{Layers: profile, Cells: cells}
			drive(t, alone, freshet.Weather{Step: 3 * time.Hour, Precip: 60, PET: 2})
			if diff := cmp.Diff(alone.Moisture, b.Moisture(nil, i)); diff != "" {
				t.Errorf("%s: %s", textures[i].name, diff)
			}
		}
	}
}

// twoLoams is the batch that testdata/batch-v1.bin was saved from, after 20 mm in an hour.
func twoLoams(t *testing.T, saturated float64) *Batch {
	loam := Soil{0.078, saturated, 3.6, 1.56, 0.2496, 0, 0}
	b, err := NewBatch([]float64{0.02, 0.1, 0.4}, [][]Layer{{{1, loam}}, {{1, loam}}}, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	b.Forcing[1] = Forcing{Rain: 20, Surface: Surface{Detention: math.Inf(1)}, Base: Base{Kind: Closed}}
	return b
}

func TestSavedStateOfVersion1Opens(t *testing.T) {
	state, err := os.ReadFile("testdata/batch-v1.bin")
	if err != nil {
		t.Fatal(err)
	}
	b := twoLoams(t, 0.43)
	start := b.SoilWater(1)
	if err := b.UnmarshalBinary(state); err != nil {
		t.Fatal(err)
	}
	if gained := b.SoilWater(1) + b.Pond[1] - start; math.Abs(gained-20) > 1e-9 || !bytes.Equal(saved(t, b), state) {
		t.Errorf("the closed column has gained %g mm, want 20 and the same bytes when saved again", gained)
	}

	other := twoLoams(t, 0.5)
	if err := other.UnmarshalBinary(state); err != nil || !slices.Equal(other.Head(nil, 1), b.Head(nil, 1)) || other.SoilWater(1) < b.SoilWater(1)+10 {
		t.Errorf("a more porous soil holds %g mm against %g at the same heads, error %v", other.SoilWater(1), b.SoilWater(1), err)
	}
	for want, damaged := range map[string][]byte{"cut short": state[:9], "wrong for its size": state[:len(state)-8], "version 2": append([]byte{2}, state[1:]...)} {
		errorContains(t, b.UnmarshalBinary(damaged), want)
	}
}

func errorContains(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error = %v, want one with %q", err, want)
	}
}

func TestBadForcingChangesNothing(t *testing.T) {
	for want, forcing := range map[string]Forcing{
		"column 1: Rain is NaN":   {Rain: math.NaN()},
		"Uptake[1] is -1":         {Uptake: []float64{0, -1}},
		"4 values for 3 cells":    {Uptake: make([]float64, 4)},
		`Base.Kind is "leaky"`:    {Base: Base{Kind: "leaky"}},
		"Surface.Detention is -1": {Surface: Surface{Detention: -1}},
	} {
		b := twoLoams(t, 0.43)
		before := saved(t, b)
		b.Forcing[1] = forcing
		errorContains(t, b.Advance(time.Hour), want)
		if !bytes.Equal(before, saved(t, b)) {
			t.Errorf("%s: the state changed", want)
		}
	}
}
