package evaporation

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// Canopy intercepts water and evaporates it. Its size follows the sum of
// temperatures above 0 °C, as in equations 2 to 5 of Li and Simonovic (2002):
//
//	size   = Capacity·(Winter + growth)
//	growth = min(1, Warmth/GrowthSum)^GrowthExponent
//
// The sum restarts after RefreezeDays below 0 °C. What does not fit drips to
// the store below. With only Capacity set, the size is constant and the canopy
// evaporates at the potential rate.
//
// By default the step's water evaporates as it arrives, so a canopy of any size
// meets the whole demand while it rains. See InterceptFirst for the paper's limit.
type Canopy struct {
	Capacity       float64 `param:"0.1,20,log" unit:"mm" doc:"interception by full-grown leaves"`
	Winter         float64 `param:"0,1,optional" doc:"interception without leaves, as a share of that with them"`
	GrowthSum      float64 `param:"100,2000,log,optional" unit:"°C·d" doc:"temperature sum at full growth"` // 0 for an evergreen
	GrowthExponent float64 `param:"0.3,5,optional" doc:"shape of the growth curve"`
	RefreezeDays   float64 `param:"1,30,log,optional" unit:"d" doc:"unbroken cold that ends the season"`

	// With a Factor of zero the canopy evaporates at the weather's PET instead.
	Factor float64 `param:"0.01,0.6,log,optional" unit:"mm/°C/d" doc:"evaporation per degree-day above 0 °C"`

	// InterceptFirst is the paper's equation 3: the canopy catches at most
	// size − Storage mm a day, and only what it has caught evaporates. It so loses
	// no more than its size in a day. It is tied to a step of one day:
	// at a shorter one, a shower would pass before the canopy could fill.
	InterceptFirst bool

	Storage  float64 `state:"" unit:"mm"`   // water held, mm
	Warmth   float64 `state:"" unit:"°C·d"` // temperature sum of this season, °C·d
	ColdDays float64 `state:"" unit:"d"`    // unbroken time below 0 °C, d
	Grown    float64 `state:""`             // growth in the last step, 0 to 1
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (c *Canopy) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	days := warmth.Days(w.Step)
	sum := warmth.Advance(&c.Warmth, &c.ColdDays, w.Temp, days, c.RefreezeDays)
	c.Grown = warmth.Share(sum, c.GrowthSum, c.GrowthExponent)

	demand := c.Factor * w.Temp * days
	if c.Factor == 0 {
		demand = w.PET - out.Evaporated
	}
	size := c.Capacity * (c.Winter + c.Grown)
	if c.InterceptFirst {
		caught := min(water, size-c.Storage) // below 0 once the leaves have fallen
		water, drained = caught, water-caught
	}
	held := c.Storage + water
	if demand > 0 {
		evaporated := min(demand, held)
		out.Evaporated += evaporated
		held -= evaporated
	}
	if held > size && !c.InterceptFirst {
		held, drained = size, held-size
	}
	c.Storage = held
	return drained
}

// Growth returns how far the leaves had grown in the last step, from 0 to 1,
// for a soil whose transpiration follows them.
//
//lanes:tap
func (c *Canopy) Growth() float64 { return c.Grown }

// Stored returns the water held, in mm.
func (c *Canopy) Stored() float64 { return c.Storage }

// Validate implements [freshet.Store].
func (c *Canopy) Validate(step time.Duration) error {
	var notDaily error
	if c.InterceptFirst {
		notDaily = check.All("InterceptFirst", check.Daily(step))
	}
	return check.All("evaporation.Canopy", check.Step(step), notDaily,
		check.NonNegative("Capacity", c.Capacity), check.NonNegative("Winter", c.Winter),
		check.NonNegative("GrowthSum", c.GrowthSum), check.NonNegative("GrowthExponent", c.GrowthExponent),
		check.NonNegative("RefreezeDays", c.RefreezeDays), check.NonNegative("Factor", c.Factor),
		check.NonNegative("Storage", c.Storage), check.NonNegative("Warmth", c.Warmth),
		check.NonNegative("ColdDays", c.ColdDays), check.Range("Grown", c.Grown, 0, 1))
}
