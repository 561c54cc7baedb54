package overland_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/grid/overland"
	"github.com/freshet-hydro/freshet/internal/records"
)

// terrain has Manning's M of 20 everywhere.
func terrain(rows, cols int, cellSize float64, ground func(row, col float64) float64, outlets ...overland.Outlet) overland.Terrain {
	t := overland.Terrain{Rows: rows, Cols: cols, CellSize: cellSize, Manning: slices.Repeat([]float64{20}, rows*cols), Outlets: outlets}
	for at := range rows * cols {
		t.Ground = append(t.Ground, ground(float64(at/cols), float64(at%cols)))
	}
	return t
}

func fill(values []float64, v float64) {
	for i := range values {
		values[i] = v
	}
}

func surface(t testing.TB, terrain overland.Terrain, settings overland.Settings) *overland.Surface {
	t.Helper()
	s, err := overland.New(terrain, settings)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func advance(t testing.TB, s *overland.Surface, step time.Duration) float64 {
	t.Helper()
	out, err := s.Advance(step)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

const rainRate = 3e-6 // m/s, for 90 minutes

// storm returns the discharge every so many minutes for three hours, and the volume.
func storm(t testing.TB, s *overland.Surface, every int) (flow []float64, volume float64) {
	for minute := 0; minute < 180; minute += every {
		if fill(s.Source, rainRate); minute >= 90 {
			clear(s.Source)
		}
		volume += advance(t, s, time.Duration(every)*time.Minute)
		flow = append(flow, s.Discharge())
	}
	return flow, volume
}

// plane is 800 m long, in cells of 10 m.
func plane() overland.Terrain {
	t := terrain(80, 1, 10, func(row, _ float64) float64 { return -0.5 * row }, overland.Outlet{Row: 79, Slope: 0.05})
	fill(t.Manning, 1/0.015)
	return t
}

// kinematicPlane is the exact outflow of the plane in m³/s, by characteristics.
func kinematicPlane(seconds float64) float64 {
	const length, width, rainEnds = 800, 10, 5400
	a := math.Sqrt(0.05) / 0.015
	if seconds <= rainEnds {
		return width * min(a*math.Pow(rainRate*seconds, 5.0/3), rainRate*length)
	}
	low, high := 0.0, rainRate*length
	for range 60 {
		if q := (low + high) / 2; q/rainRate+5.0/3*math.Pow(a, 0.6)*math.Pow(q, 0.4)*(seconds-rainEnds) > length {
			high = q
		} else {
			low = q
		}
	}
	return width * low
}

func vCatchment() overland.Terrain {
	t := terrain(50, 81, 20, func(row, col float64) float64 { return math.Abs(col-40) - 0.4*row }, overland.Outlet{Row: 49, Col: 40, Slope: 0.02})
	fill(t.Manning, 1/0.015)
	for row := range t.Rows {
		t.Manning[row*t.Cols+40] = 1 / 0.15
	}
	return t
}

// compare holds a storm to a reference given for each minute from 0.
func compare(t *testing.T, terrain overland.Terrain, want []float64, wantVolume float64) {
	for _, every := range []int{1, 10} {
		flow, volume := storm(t, surface(t, terrain, overland.Settings{}), every)
		squares := 0.0
		for k, q := range flow {
			squares += math.Pow(q-want[(k+1)*every], 2)
		}
		peak := slices.Max(want)
		peakError, volumeError, rmse := slices.Max(flow)/peak-1, volume/wantVolume-1, math.Sqrt(squares/float64(len(flow)))/peak
		t.Logf("calls of %d min: peak %+.2f%%, volume %+.2f%%, RMSE %.2f%% of the peak", every, 100*peakError, 100*volumeError, 100*rmse)
		if !(math.Abs(peakError) < 0.02 && math.Abs(volumeError) < 0.02 && rmse < 0.05) {
			t.Error("want peak and volume within 2%, and RMSE within 5%")
		}
	}
}

func TestPlaneFollowsTheExactKinematicWave(t *testing.T) {
	var want []float64
	volume := 0.0
	for second := range 180*60 + 1 {
		q := kinematicPlane(float64(second))
		if volume += q; second%60 == 0 {
			want = append(want, q)
		}
	}
	compare(t, plane(), want, volume)
}

func TestVCatchmentFollowsParFlow(t *testing.T) {
	compare(t, vCatchment(), records.Read(t, "reference/grid/vcatchment_hydrograph.csv").Floats("q_m3s"), 25406)
}
