package screen

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// alignment looks for flow that is out of step with the weather. A river rises
// soon after rain or melt, so it correlates the two at every shift, and warns if
// one that no river could have is clearly the best.
func alignment(weather []freshet.Weather, obs []float64) string {
	const (
		earliest = -1 * day // a gauge's day and a weather station's need not start together
		latest   = 20 * day // the slowest rise of a large river
		fewest   = 300      // steps
	)
	if len(obs) < fewest {
		return ""
	}
	step := weather[len(weather)-1].Step
	supply, rises := supplyOf(weather), risesOf(obs)
	window := max(2, int(15*day/step))
	lessSeason(supply, window)
	lessSeason(rises, window)
	correlation := correlate(supply, rises)

	var near, far float64
	var shift int
	for k := -len(obs) / 2; k <= len(obs)/2; k++ {
		r := correlation[(k+len(correlation))%len(correlation)]
		if k >= int(earliest/step) && k <= max(1, int(latest/step)) {
			near = max(near, r)
		} else if r > far {
			far, shift = r, k
		}
	}
	// Chance gives correlations of about 1/√n, where n counts the days: the steps within a storm are not independent.
	chance := 1 / math.Sqrt(min(float64(len(obs)), Days(weather)))
	if far < 1.5*near || far < 5*chance {
		return ""
	}
	side := "after"
	if shift < 0 {
		shift, side = -shift, "before"
	}
	return fmt.Sprintf("The flow looks out of step with the weather: it rises about %.0f days %s the rain and melt (a correlation of %.2f, against %.2f as dated). Check that both start on the same date.",
		float64(shift)*float64(step)/float64(24*time.Hour), side, far, near)
}

// supplyOf returns the square root of rain and degree-day melt.
func supplyOf(weather []freshet.Weather) []float64 {
	const factor = 3 // mm/°C/d
	supply, pack := make([]float64, len(weather)), 0.0
	for i := range weather {
		w := &weather[i]
		if pack += w.Precip; w.Temp >= 0 {
			water := min(pack, w.Precip+factor*w.Temp*warmth.Days(w.Step))
			supply[i], pack = math.Sqrt(water), pack-water
		}
	}
	return supply
}

// risesOf returns the square root of each rise in the flow, and 0 where it is not known.
func risesOf(obs []float64) []float64 {
	rises := make([]float64, len(obs))
	for i := 1; i < len(obs); i++ {
		if rise := obs[i] - obs[i-1]; rise > 0 {
			rises[i] = math.Sqrt(rise)
		}
	}
	return rises
}

// lessSeason takes away the mean of the steps within a window on either side,
// since the seasons agree at a shift of any whole number of years, and scales
// what is left to a sum of squares of 1.
func lessSeason(x []float64, window int) {
	sums := make([]float64, len(x)+1)
	for i, v := range x {
		sums[i+1] = sums[i] + v
	}
	var squares float64
	for i := range x {
		from, to := max(i-window, 0), min(i+window+1, len(x))
		x[i] -= (sums[to] - sums[from]) / float64(to-from)
		squares += x[i] * x[i]
	}
	for i := range x {
		x[i] /= math.Sqrt(squares + 1e-12) // a constant leaves only rounding
	}
}

// correlate returns Σ x[i]·y[i+k] at index k, and for a negative k at that far from the end.
func correlate(x, y []float64) []float64 {
	size := 1 << bits.Len(uint(3*len(x)/2))
	fft, padded := fourier.NewFFT(size), make([]float64, size)
	copy(padded, x)
	ofX := fft.Coefficients(nil, padded)
	copy(padded, y)
	product := fft.Coefficients(nil, padded)
	for i := range product {
		product[i] *= cmplx.Conj(ofX[i]) / complex(float64(size), 0)
	}
	return fft.Sequence(padded, product)
}
