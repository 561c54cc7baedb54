package screen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Observed rejects observations that cannot be scored against a run through the
// weather. what is a noun for them, such as "flow".
func Observed(what string, weather []freshet.Weather, obs []float64, warmup int) error {
	if len(obs) != len(weather) {
		return fmt.Errorf("there are %d observations for %d steps of weather; they must match, with NaN for a missing one", len(obs), len(weather))
	}
	if warmup < 0 || warmup >= len(obs) {
		return fmt.Errorf("%s is %d; with %d steps it must be from 0 to %d", "Warmup", warmup, len(obs), len(obs)-1)
	}
	scored := 0
	for i := warmup; i < len(obs); i++ {
		if math.IsNaN(obs[i]) {
			continue
		}
		if !(obs[i] >= 0 && check.IsFinite(obs[i])) {
			return check.All(When(weather, i), check.NonNegative("the observed "+what, obs[i]))
		}
		scored++
	}
	if scored == 0 {
		return fmt.Errorf("there is no observed %s from %s to %s", what, When(weather, warmup), When(weather, len(obs)-1))
	}
	return nil
}

// A Metric is a metrics.Metric, which this package may not import.
type Metric interface {
	fmt.Stringer
	Loss(obs, sim []float64) (float64, error)
}

// Scorable rejects observations that the metric cannot score even against a fair
// simulation. Its arguments start after the warm-up.
func Scorable(what string, metric Metric, weather []freshet.Weather, obs []float64) error {
	var highest float64
	for _, q := range obs {
		if q > highest {
			highest = q
		}
	}
	try := func(obs []float64) error {
		sim := make([]float64, len(obs))
		for i, q := range obs {
			if sim[i] = cmp.Or(highest, 1) * 1e-3 * float64(1+i%3); q > 0 {
				sim[i] += q
			}
		}
		return check.Guard(func() error { _, err := metric.Loss(obs, sim); return err })
	}
	err := try(obs)
	if err == nil {
		return nil
	}
	positive, zeros := slices.Clone(obs), 0
	for i, q := range obs {
		if q == 0 {
			positive[i], zeros = highest/1000, zeros+1
		}
	}
	if zeros > 0 && try(positive) == nil {
		return fmt.Errorf("%v cannot score a %s of 0, which is observed in %d steps, first at %s; the metric shiftedlognse takes zeros",
			metric, what, zeros, When(weather, slices.Index(obs, 0)))
	}
	return fmt.Errorf("%v cannot score the %s from %s on: %w", metric, what, When(weather, 0), err)
}
