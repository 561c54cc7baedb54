package freshettest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/synthetic"
)

func (c *checker) balance() error {
	for _, step := range c.Steps {
		if err := c.fresh().audit(synthetic.Divide(c.weather, step), int(c.Steps[0]/step)); err != nil {
			return err
		}
	}
	var mixed []freshet.Weather
	for i := range c.weather {
		mixed = append(mixed, synthetic.Divide(c.weather[i:i+1], c.Steps[i%len(c.Steps)])...)
	}
	if err := c.fresh().audit(mixed, len(mixed)); err != nil {
		return fmt.Errorf("with a changing step: %w", err)
	}
	return nil
}

func (c *checker) restart() error {
	for _, step := range c.Steps[:min(2, len(c.Steps))] {
		weather := synthetic.Divide(c.weather, step)
		// At the default length: the very start, the thaw, and just after the cloudburst.
		for _, split := range []int{0, len(weather) * 29 / 60, len(weather) * 37 / 60} {
			if err := c.restartAt(weather[:split], weather[split:]); err != nil {
				return fmt.Errorf("after %d steps of %v: %w", split, step, err)
			}
		}
	}
	return nil
}

func (c *checker) restartAt(before, after []freshet.Weather) error {
	unbroken := c.fresh()
	for _, w := range before {
		unbroken.step(w)
	}
	saved, err := fields.Snapshot(unbroken.store)
	if err != nil {
		return err
	}
	copies := []*driver{c.drive(fields.Clone(unbroken.store)), c.fresh(), c.used(after[0])}
	names := []string{"a clone", "a restored copy", "a copy restored after running with other parameters"}
	for _, restored := range copies[1:] {
		if err := fields.RestoreVariable(&restored.store, saved); err != nil {
			return err
		}
	}
	for i, w := range after {
		want := unbroken.step(w)
		for k, resumed := range copies {
			if got := resumed.step(w); got != want {
				return fmt.Errorf("%s differs %d steps later, so some state is unexported or some cache is stale: got %+v, want %+v",
					names[k], i+1, got, want)
			}
		}
	}
	return nil
}

// used returns a copy that has filled its caches for slightly different parameters.
func (c *checker) used(w freshet.Weather) *driver {
	values := make([]float64, len(c.params))
	for i, p := range c.params {
		values[i] = 0.9*p.Value.Float() + 0.1*(p.Min+p.Max)/2
	}
	d := c.fresh()
	if fields.SetParams(&d.store, values) != nil || d.store.Validate(w.Step) != nil {
		d = c.fresh()
	}
	w.Precip = max(w.Precip, 1)
	d.step(w)
	return d
}

// history is a run seen at the end of each of the longest steps.
type history struct {
	output     []float64 // cumulative
	input      float64
	meanStored float64
}

func (c *checker) history(stepIndex int) history {
	d, h := c.fresh(), history{}
	var output float64
	for i := range c.weather {
		var o outcome
		for _, w := range synthetic.Divide(c.weather[i:i+1], c.Steps[stepIndex]) {
			o = d.step(w)
			h.input += o.input
			output += o.output()
		}
		h.output = append(h.output, output)
		h.meanStored += o.stored / float64(len(c.weather))
	}
	return h
}

// gap returns the mean difference of two runs' cumulative outputs, as a share of the input.
func gap(a, b history) (share float64) {
	for i := range a.output {
		share += math.Abs(a.output[i]-b.output[i]) / float64(len(a.output)) / a.input
	}
	return share
}

func (c *checker) refinement() error {
	n := len(c.Steps)
	if n < 2 {
		return nil // a scheme tied to one step
	}
	coarse, fine, finest := c.history(0), c.history(n-2), c.history(n-1)
	coarseGap, fineGap := gap(coarse, finest), gap(fine, finest)
	if !(coarseGap <= 0.02) {
		return fmt.Errorf("the output at %v and at %v differs by %.2g%% of the input; parameters must mean the same at any step",
			c.Steps[0], c.Steps[n-1], 100*coarseGap)
	}
	if n > 2 && fineGap > max(0.75*coarseGap, 1e-4) {
		return fmt.Errorf("no convergence: against %v, the output is off by %.2g of the input at %v and by %.2g at %v",
			c.Steps[n-1], coarseGap, c.Steps[0], fineGap, c.Steps[n-2])
	}
	// A store that releases a fixed share each step also converges, but to holding nothing.
	oneStep := fine.input / float64(c.Length) * float64(c.Steps[n-2]) / float64(c.Steps[0])
	if math.Abs(fine.meanStored-finest.meanStored) > 0.1*finest.meanStored+oneStep {
		return fmt.Errorf("the mean storage is %.3g at %v and %.3g at %v; parameters must mean the same at any step",
			fine.meanStored, c.Steps[n-2], finest.meanStored, c.Steps[n-1])
	}
	return nil
}

func (c *checker) allocation() error {
	d, rest := c.fresh(), c.weather
	// AllocsPerRun makes one call to warm up, and rounds the mean of the others down.
	const runs = 2
	third := len(rest) / (runs + 1)
	allocations := testing.AllocsPerRun(runs, func() {
		for _, w := range rest[:third] {
			d.step(w)
		}
		rest = rest[third:]
	})
	if allocations > 0 {
		return fmt.Errorf("%g allocations in %d steps", allocations, third)
	}
	return nil
}

func (c *checker) corners() error {
	const mostForEveryCorner = 17
	n, count, sampled := len(c.params), c.Corners, true
	if n <= mostForEveryCorner && (count == 0 || count >= 1<<n) {
		count, sampled = 1<<n, false
	} else if count == 0 {
		count = 1024
	}
	// Few corners can afford a second step as well.
	trials := [][]freshet.Weather{c.weather[:min(len(c.weather), len(trialPrecip))]}
	if count <= 256 && len(c.Steps) > 1 {
		trials = append(trials, synthetic.Divide(trials[0], c.Steps[1]))
	}
	random, values := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for corner := range count {
		for i, p := range c.params {
			values[i] = p.Min
			if sampled && random.IntN(2) == 1 || !sampled && corner>>i&1 == 1 {
				values[i] = p.Max
			}
		}
		for _, weather := range trials {
			if err := c.corner(values, weather); err != nil {
				return fmt.Errorf("with %s: %w", c.describe(values), err)
			}
		}
	}
	return nil
}

func (c *checker) corner(values []float64, weather []freshet.Weather) error {
	d := c.fresh()
	if err := fields.SetParams(&d.store, values); err != nil {
		return err
	}
	refusal := d.store.Validate(weather[0].Step)
	if refusal == nil {
		return d.audit(weather, len(weather))
	}
	for _, p := range c.params {
		if strings.Contains(refusal.Error(), p.Path[strings.LastIndex(p.Path, ".")+1:]) {
			return nil
		}
	}
	return fmt.Errorf("the error of Validate names no parameter: %w", refusal)
}

func (c *checker) describe(values []float64) string {
	settings := make([]string, len(values))
	for i, p := range c.params {
		settings[i] = fmt.Sprintf("%s = %g", p.Path, values[i])
	}
	return strings.Join(settings, ", ")
}
