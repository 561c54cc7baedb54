package overland_test

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/grid/overland"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// lake is level and full to the sill in its last cell. 1 m³/s enters at the far corner.
func lake(t testing.TB, side int) *overland.Surface {
	land := terrain(side, side, 10, func(_, _ float64) float64 { return 0 }, overland.Outlet{Row: side - 1, Col: side - 1, Slope: 0.01})
	last := side*side - 1
	land.Ground[last] = 1
	s := surface(t, land, overland.Settings{})
	fill(s.Depth[:last], 1)
	s.Source[0] = 0.01
	return s
}

func TestLakeRisesAsALevelPool(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	// Water reaches the sill's cell through two faces, and leaves it at normal depth.
	spill := func(head float64) (out float64) {
		low, high := 0.0, head
		for range 30 {
			depth := (low + high) / 2
			if out = 200 * math.Pow(depth, 5.0/3) * 0.1; out > 400*math.Pow(head, 5.0/3)*math.Sqrt((head-depth)/10) {
				high = depth
			} else {
				low = depth
			}
		}
		return out
	}
	const side = 30
	s, head := lake(t, side), 0.0
	for hour := range 24 {
		advance(t, s, time.Hour)
		for range 60 {
			head += 60 * (1 - spill(head)) / (side * side * 100)
		}
		if got, want := s.Discharge(), spill(head); math.Abs(got-want) > 0.03 {
			t.Errorf("hour %d: %.3f m³/s, want %.3f", hour, got, want)
		}
	}
}

// A steady flow over a level bed has the backwater curve d^(13/3) = d₀^(13/3) + 13/3 (q/M)² x.
func TestBackwaterCurveOnALevelBed(t *testing.T) {
	const cells, size, q, slope = 200, 5.0, 0.1, 1e-3
	s := surface(t, terrain(1, cells, size, func(_, _ float64) float64 { return 2000 }, overland.Outlet{Slope: slope}), overland.Settings{})
	s.Source[cells-1] = q / size
	advance(t, s, 48*time.Hour)
	normal := math.Pow(q/20/math.Sqrt(slope), 0.6)
	for i, got := range s.Depth {
		want := math.Pow(math.Pow(normal, 13.0/3)+13.0/3*math.Pow(q/20, 2)*size*float64(i), 3.0/13)
		if math.Abs(got/want-1) > 0.005 {
			t.Fatalf("cell %d is %.4f m deep, want %.4f", i, got, want)
		}
	}
}

func TestWaterFindsItsLevelInABowl(t *testing.T) {
	land := terrain(21, 21, 10, func(row, col float64) float64 { return 0.01 * (math.Pow(row-10, 2) + math.Pow(col-10, 2)) })
	s := surface(t, land, overland.Settings{})
	fill(s.Depth, 0.1)
	advance(t, s, 240*time.Hour)
	level := s.Depth[10*21+10]
	for at, ground := range land.Ground {
		if want := max(level-ground, 0); math.Abs(s.Depth[at]-want) > 1e-4 {
			t.Fatalf("cell %d is %g m deep, want %g", at, s.Depth[at], want)
		}
	}
	if got := s.Stored(); math.Abs(got-4410) > 1e-8 {
		t.Errorf("%v m³ are stored, want 4410", got)
	}
}

func TestDetentionFillsFirstAndNeverDrains(t *testing.T) {
	land := plane()
	land.Detention = slices.Repeat([]float64{0.005}, 80)
	s := surface(t, land, overland.Settings{})
	fill(s.Source, 0.004/3600)
	if out := advance(t, s, time.Hour); out != 0 {
		t.Errorf("%g m³ left before the detention was full", out)
	}
	out := advance(t, s, time.Hour)
	clear(s.Source)
	out += advance(t, s, 1000*time.Hour)
	if want := 0.003 * 8000; out > want || out < 0.999*want {
		t.Errorf("%g m³ left, want %g", out, want)
	}
}

func TestErrorShrinksWithToleranceAndMaxStep(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	worst := func(settings overland.Settings) (largest float64) {
		want, _ := storm(t, surface(t, plane(), overland.Settings{MaxStep: 5 * time.Second}), 30)
		got, _ := storm(t, surface(t, plane(), settings), 30)
		for k := range got {
			largest = max(largest, math.Abs(got[k]-want[k]))
		}
		return largest
	}
	usual := worst(overland.Settings{})
	for _, settings := range []overland.Settings{{Tolerance: 0.002}, {MaxStep: 30 * time.Second}} {
		if got := worst(settings); got > usual/2 {
			t.Errorf("%+v leaves an error of %g m³/s, against %g by default", settings, got, usual)
		}
	}
}

// roughTerrain has pits, exact flats, cliffs and holes.
func roughTerrain(r *rand.Rand) overland.Terrain {
	size, relief, tilt := logUniform(r, 1, 500), logUniform(r, 1e-3, 50), logUniform(r, 1e-5, 0.3)
	terraces, base := r.IntN(2) == 0, 3000*r.Float64()
	land := terrain(1+r.IntN(14), 1+r.IntN(14), size, func(row, _ float64) float64 {
		if terraces {
			return base + relief*math.Round(tilt*size*row/relief+r.Float64())
		}
		return base + tilt*size*row + relief*r.Float64()
	})
	detention := float64(r.IntN(2)) * 0.02
	for at := range land.Ground {
		land.Manning[at] = logUniform(r, 2, 100)
		land.Detention = append(land.Detention, detention*r.Float64())
		if at > 0 && r.IntN(12) == 0 {
			land.Ground[at] = math.NaN()
		}
	}
	if r.IntN(4) > 0 {
		land.Outlets = []overland.Outlet{{Slope: logUniform(r, 1e-4, 0.5)}}
	}
	return land
}

func logUniform(r *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, r.Float64())
}

func TestRandomTerrainsConserveWaterAndRestartExactly(t *testing.T) {
	trials := uint64(200)
	if testing.Short() {
		trials = 4
	} else if os.Getenv("FRESHET_LONG") == "1" {
		trials = 3000
	}
	for seed := range trials {
		r := rand.New(rand.NewPCG(seed, 1))
		land, settings := roughTerrain(r), overland.Settings{Tolerance: logUniform(r, 0.01, 1)}
		s := surface(t, land, settings)
		for range 5 {
			step := time.Duration(logUniform(r, 1, 86400) * float64(time.Second))
			rain, added := float64(r.IntN(2))*logUniform(r, 1e-9, 5e-5), 0.0
			for at, ground := range land.Ground {
				if math.IsNaN(ground) {
					continue
				}
				s.Source[at] = rain
				switch r.IntN(40) {
				case 0:
					s.Depth[at] += logUniform(r, 1e-3, 3)
				case 1, 2, 3:
					s.Depth[at] = 0
				}
				added += rain * step.Seconds() * land.CellSize * land.CellSize
			}
			restarted, before, opening := surface(t, land, settings), slices.Clone(s.Depth), s.Stored()
			copy(restarted.Depth, s.Depth)
			copy(restarted.Source, s.Source)

			out, err := s.Advance(step)
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if lost := opening + added - out - s.Stored(); out < 0 || !(math.Abs(lost) <= 1e-11*(opening+added)) {
				t.Fatalf("seed %d: %g m³ left, and %g of %g were lost", seed, out, lost, opening+added)
			}
			for at, depth := range s.Depth {
				if !(depth >= min(before[at], land.Detention[at])*(1-1e-9)) {
					t.Fatalf("seed %d: cell %d fell from %g m to %g, with a detention of %g", seed, at, before[at], depth, land.Detention[at])
				}
			}
			if advance(t, restarted, step) != out || !slices.Equal(restarted.Depth, s.Depth) {
				t.Fatalf("seed %d: a new surface with the same depths went another way", seed)
			}
		}
	}
}

// holder stands for a model that has a surface inside it.
type holder struct{ *overland.Surface }

func (*holder) Validate(time.Duration) error { return nil }

func TestCloneContinuesAloneAndNothingAllocates(t *testing.T) {
	s := lake(t, 8)
	advance(t, s, time.Minute)
	clone := fields.Clone(&holder{Surface: s}).Surface
	if got, want := advance(t, clone, time.Hour), advance(t, s, time.Hour); got != want || !slices.Equal(clone.Depth, s.Depth) {
		t.Errorf("the clone let out %v m³, and the original %v", got, want)
	}
	if n := testing.AllocsPerRun(5, func() { advance(t, s, time.Hour) }); n != 0 {
		t.Errorf("Advance allocates %v times", n)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}

func TestNewNamesWhatIsWrong(t *testing.T) {
	for words, spoil := range map[string]func(*overland.Terrain, *overland.Settings){
		"Rows × Cols":              func(l *overland.Terrain, _ *overland.Settings) { l.Cols = 0 },
		"CellSize":                 func(l *overland.Terrain, _ *overland.Settings) { l.CellSize = math.NaN() },
		"Manning has 0 values":     func(l *overland.Terrain, _ *overland.Settings) { l.Manning = nil },
		"Detention has 1 values":   func(l *overland.Terrain, _ *overland.Settings) { l.Detention = []float64{0} },
		"row 3, column 0: Manning": func(l *overland.Terrain, _ *overland.Settings) { l.Manning[3] = 0 },
		"row 4, column 0: Ground":  func(l *overland.Terrain, _ *overland.Settings) { l.Ground[4] = math.Inf(1) },
		"row 79, column 0, where":  func(l *overland.Terrain, _ *overland.Settings) { l.Ground[79] = math.NaN() },
		"row 79, column 1, where":  func(l *overland.Terrain, _ *overland.Settings) { l.Outlets[0].Col = 1 },
		"outlet 0: Slope":          func(l *overland.Terrain, _ *overland.Settings) { l.Outlets[0].Slope = 0 },
		"Tolerance":                func(_ *overland.Terrain, s *overland.Settings) { s.Tolerance = -1 },
		"MaxStep":                  func(_ *overland.Terrain, s *overland.Settings) { s.MaxStep = -time.Second },
	} {
		land, settings := plane(), overland.Settings{}
		spoil(&land, &settings)
		_, err := overland.New(land, settings)
		wantError(t, err, words)
	}
}

func TestAdvanceNamesWhatIsWrongAndKeepsTheWater(t *testing.T) {
	for words, spoil := range map[string]func(*overland.Surface){
		"row 5, column 0: Depth":  func(s *overland.Surface) { s.Depth[5] = math.NaN() },
		"row 6, column 0: Source": func(s *overland.Surface) { s.Source[6] = -1e-9 },
		"3 in Source":             func(s *overland.Surface) { s.Source = s.Source[:3] },
		"no convergence at row":   func(s *overland.Surface) { s.Depth[7] = 1e200 },
		"made by New":             func(s *overland.Surface) { *s = overland.Surface{} },
	} {
		s := surface(t, plane(), overland.Settings{})
		fill(s.Depth, 0.01)
		spoil(s)
		before := slices.Clone(s.Depth)
		_, err := s.Advance(time.Hour)
		wantError(t, err, words)
		if diff := cmp.Diff(before, s.Depth, cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: the depths changed:\n%s", words, diff)
		}
	}
	_, err := surface(t, plane(), overland.Settings{}).Advance(0)
	wantError(t, err, "step")
}

func TestEachOutletReportsItsOwnOutflow(t *testing.T) {
	// A ridge between the second and third cells of five.
	s := surface(t, terrain(1, 5, 10, func(_, col float64) float64 { return -math.Abs(col - 1.5) }, overland.Outlet{Slope: 0.1}, overland.Outlet{Col: 4, Slope: 0.1}), overland.Settings{})
	fill(s.Source, rainRate)
	advance(t, s, 10*time.Hour)
	total, cell := advance(t, s, time.Hour), rainRate*3600*100
	if west, east := s.Outflow[0], s.Outflow[4]; math.Abs(west+east-total) > 1e-12 || math.Abs(west/cell-2) > 0.1 || math.Abs(east/cell-3) > 0.1 {
		t.Errorf("the outflows are %v of %g m³, with %g from each cell", s.Outflow, total, cell)
	}
}
