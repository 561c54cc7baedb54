// Package updating learns the errors of a simulated flow from gauge readings as
// they arrive, and turns a simulation of the coming steps into a distribution.
//
// It works on the square roots of flows, which evens out the errors of floods
// and droughts and has no trouble with zero. For each of a ladder of lead times
// it keeps a regression of the error on what was known that long before, and a
// histogram of what the regression missed. Both forget slowly.
package updating

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"
)

// These were chosen by hindcasts inside the calibration periods of ten daily
// basins; docs/guide/forecasting.md has the method.
const (
	leastMemory = 2000 // readings over which the regressions and histograms forget
	biasMemory  = 30   // readings in the running mean of the error
	noiseMemory = 5    // readings in the running size of the latest misses

	// The expected size of a miss grows with the model's movement, with the
	// flow, and never falls below a share of the mean flow.
	perMovement = 0.3
	perFlow     = 0.02
	perMeanFlow = 0.002

	// The latest misses count half at this lead, in steps, and their long-run size the rest.
	noiseFade = 20.0
	// Misses grow less than in proportion: without this power a flood's upper tail is absurd.
	damping = 0.8
)

const (
	// horizon is roughly the lead at which a reading no longer corrects anything.
	horizon = 90 * 24 * time.Hour
	// longestLead, in steps, bounds the readings that are kept when steps are very short.
	longestLead = 1 << 13
	// memoryTime stretches leastMemory for short steps, to cover every season.
	memoryTime = 5 * 365 * 24 * time.Hour
)

// A Corrector holds all that has been learnt. Its exported fields are a stored
// format. Flows are in √mm throughout.
type Corrector struct {
	Steps     int       `json:"steps"`     // taken so far
	Count     int       `json:"count"`     // of readings so far
	Simulated float64   `json:"simulated"` // at the last step
	Travel    float64   `json:"travel"`    // sum of the sizes of all changes in Simulated
	Readings  []reading `json:"readings"`  // oldest first: the latest, and those that a rung may yet be taught from
	Rungs     []rung    `json:"rungs"`     // by increasing lead
}

// A reading is what was known at a step with an observation.
type reading struct {
	Step        int     `json:"step"`
	Simulated   float64 `json:"simulated"`
	Travel      float64 `json:"travel"`
	Error       float64 `json:"error"`        // observed − simulated
	ErrorChange float64 `json:"error_change"` // since the step before; 0 if that had no reading
	Change      float64 `json:"change"`       // in Simulated since the step before
	Bias        float64 `json:"bias"`         // running mean of Error
	Mean        float64 `json:"mean"`         // running mean of the observations
	Noise       float64 `json:"noise"`        // running size of the misses, scaled to a lead of one step
	MeanNoise   float64 `json:"mean_noise"`   // the same over the long run
}

// leads returns 1, 2, 3, 4, 6, 8, 12, 16… up to the horizon.
func leads(step time.Duration) []int {
	all := []int{1, 2, 3, 4, 6, 8}
	for last := min(int(horizon/step), longestLead); all[len(all)-1] < last; {
		all = append(all, 2*all[len(all)-2])
	}
	return all
}

// New returns a corrector that has seen nothing.
func New(step time.Duration) *Corrector {
	c := new(Corrector)
	for _, lead := range leads(step) {
		c.Rungs = append(c.Rungs, rung{Lead: lead, Misses: make([]float64, bins)})
	}
	return c
}

// Check reports whether a corrector that was read from a file is safe to use.
func (c *Corrector) Check(step time.Duration) error {
	ok := c.Steps >= 0 && c.Count >= len(c.Readings) && c.Simulated >= 0 &&
		slices.EqualFunc(c.Rungs, leads(step), func(r rung, lead int) bool {
			return r.Lead == lead && len(r.Misses) == bins && slices.Min(r.Misses) >= 0 && r.Count >= 0 && r.Energy >= 0 && r.Weight >= 0
		})
	last := 0
	for _, r := range c.Readings {
		ok = ok && r.Step > last && r.Step <= c.Steps && r.Noise >= 0 && r.MeanNoise >= 0 && r.Mean >= 0 && r.Travel <= c.Travel
		last = r.Step
	}
	if !ok {
		return errors.New("its record of errors is damaged")
	}
	return nil
}

func root(flow float64) float64 { return math.Sqrt(max(flow, 0)) }

// Add takes the next step's flows, in mm. obs is NaN if there is no reading.
func (c *Corrector) Add(obs, sim float64, step time.Duration) {
	change := 0.0
	if c.Steps > 0 {
		change = root(sim) - c.Simulated
	}
	c.Steps++
	c.Simulated = root(sim)
	c.Travel += math.Abs(change)
	if math.IsNaN(obs) {
		return
	}
	c.Count++
	memory := max(leastMemory, float64(memoryTime/step))
	previous := c.latest()
	now := reading{
		Step: c.Steps, Simulated: c.Simulated, Travel: c.Travel, Change: change,
		Error: root(obs) - c.Simulated,
		Mean:  previous.Mean + (root(obs)-previous.Mean)/min(float64(c.Count), memory),
	}
	now.Bias = previous.Bias + (now.Error-previous.Bias)/biasMemory
	if c.Count > 1 {
		lead := now.Step - previous.Step
		if lead == 1 {
			now.ErrorChange = now.Error - previous.Error
		}
		expected := c.correction(lead, previous.predictors(now.Simulated))
		miss := math.Abs(now.Error-expected) / math.Sqrt(float64(min(lead, c.reach())))
		now.Noise = previous.Noise + (miss-previous.Noise)/noiseMemory
		now.MeanNoise = previous.MeanNoise + (miss-previous.MeanNoise)/min(float64(c.Count-1), memory)
	}
	c.teach(now, 1-1/memory)

	c.Readings = append(c.Readings, now)
	for now.Step-c.Readings[0].Step > 2*c.reach() {
		c.Readings = c.Readings[1:]
	}
}

func (c *Corrector) latest() reading {
	if len(c.Readings) == 0 {
		return reading{Step: -c.reach()} // too long ago to matter
	}
	return c.Readings[len(c.Readings)-1]
}

// reach is the lead, in steps, from which on there is no correction.
func (c *Corrector) reach() int { return c.Rungs[len(c.Rungs)-1].Lead }

// teach gives each rung the new reading paired with one from about its lead
// ago, so that readings need not be regular.
func (c *Corrector) teach(now reading, keep float64) {
	for k := range c.Rungs {
		r := &c.Rungs[k]
		then, ok := c.readingNear(now.Step-r.Lead, r.Lead/4)
		if !ok {
			continue
		}
		x := then.predictors(now.Simulated)
		expected := max(c.correction(r.Lead, x), -now.Simulated)
		scale := then.scale(now.Step-then.Step, now.Simulated+expected, now.Travel, c.reach())
		r.learn(x, now.Error, (now.Error-expected)/scale, scale, keep)
	}
}

// readingNear returns the reading closest to a step, if it is within slack steps.
func (c *Corrector) readingNear(step, slack int) (closest reading, ok bool) {
	i, _ := slices.BinarySearchFunc(c.Readings, step, func(r reading, step int) int { return cmp.Compare(r.Step, step) })
	for _, r := range c.Readings[max(i-1, 0):min(i+1, len(c.Readings))] {
		if away := max(r.Step-step, step-r.Step); away <= slack {
			closest, ok, slack = r, true, away
		}
	}
	return closest, ok
}

// predictors returns what the error at a later step is regressed on, given the
// flow simulated for that step. They let a correction range from the plain
// model (all coefficients 0) to persistence (1 and −1 for the first two).
func (r reading) predictors(simulated float64) vector {
	const tiny = 1e-9
	rise, observed := simulated-r.Simulated, math.Abs(r.Simulated+r.Error)
	high := observed / (observed + r.Mean + tiny)                                  // near 1 in a flood, whose errors fade sooner
	sharp := math.Abs(rise) / (math.Abs(rise) + (simulated+r.Simulated)/20 + tiny) // near 1 for a large relative change
	return vector{r.Error, rise, r.ErrorChange, r.Change, r.Bias, (r.Error - r.Bias) * high, rise * sharp, (r.Error - r.Bias) * sharp}
}

// scale returns the size, but for a factor that the histograms hold, of the
// miss to expect lead steps later, at the given flow and Travel. It stops
// growing at the lead reach.
func (r reading) scale(lead int, flow, travel float64, reach int) float64 {
	const tiny = 1e-6
	movement := (travel - r.Travel) / float64(lead) * math.Sqrt(float64(min(lead, reach)))
	recent := noiseFade / (noiseFade + float64(lead))
	stir := recent*r.Noise + (1-recent)*r.MeanNoise + perMovement*movement
	return math.Pow(stir, damping)*math.Pow(r.MeanNoise, 1-damping) + perFlow*flow + perMeanFlow*r.Mean + tiny
}

// between returns the rungs on either side of a lead, and the upper one's share.
func (c *Corrector) between(lead int) (lower, upper *rung, share float64) {
	k, exact := slices.BinarySearchFunc(c.Rungs, min(lead, c.reach()), func(r rung, lead int) int { return cmp.Compare(r.Lead, lead) })
	if upper = &c.Rungs[k]; exact {
		return upper, upper, 0
	}
	lower = &c.Rungs[k-1]
	return lower, upper, float64(lead-lower.Lead) / float64(upper.Lead-lower.Lead)
}

// correction returns the error to expect lead steps after a reading.
func (c *Corrector) correction(lead int, x vector) float64 {
	at := func(r *rung) float64 {
		if r.Lead == c.reach() {
			return 0
		}
		return r.predict(x)
	}
	lower, upper, share := c.between(lead)
	return (1-share)*at(lower) + share*at(upper)
}

// Recent returns the mean observed and simulated flow, in mm, over the readings that are kept, and their number.
func (c *Corrector) Recent() (obs, sim float64, readings int) {
	for _, r := range c.Readings {
		obs += (r.Simulated + r.Error) * (r.Simulated + r.Error) / float64(len(c.Readings))
		sim += r.Simulated * r.Simulated / float64(len(c.Readings))
	}
	return obs, sim, len(c.Readings)
}
