package grid

import (
	"math"

	"github.com/freshet-hydro/freshet"
)

// A long step does not say how its rain was spread, so a store that fills and dries
// loses more or less as the step is changed. Instead each day's rain is taken as one storm,
// as in Gash's analytical model: it wets the leaves, and they lose a share of the rest
// while it falls. They catch no more in a day than they have room for and the day before
// could have dried, and keep it until it has evaporated. So the loss depends
// on the days' totals, which are the same at any step.

const (
	// shower is the rain, in mm, in which wet leaves lose what they hold.
	shower = 1

	// mostLost is the largest share of the rain that wet leaves lose: 0.3 mm/h from 1.5 mm/h.
	mostLost = 0.2
)

// canopy is the leaves of one cell. All is in mm over the cell.
type canopy struct {
	water        float64
	load         float64 // the same, were each day's demand to come at its end, and so after its rain
	rain, demand float64 // of the day so far
	spare        float64 // what it may still catch in this day, beyond its capacity
}

// beginsDay reports whether a step is the first to start after a midnight. Weather with no times begins at one.
func (s *simulation) beginsDay(weather *freshet.Weather) bool {
	if hour, minute, second := weather.Time.Clock(); !weather.Time.IsZero() {
		s.timeOfDay = float64(3600*hour + 60*minute + second)
	}
	begins := s.timeOfDay < weather.Step.Seconds()
	s.timeOfDay = math.Mod(s.timeOfDay+weather.Step.Seconds(), secondsPerDay)
	return begins
}

func (c *canopy) beginDay(capacity float64) {
	c.load = max(0, c.load-c.demand)
	c.rain, c.demand, c.spare = 0, 0, c.demand-min(c.load, capacity)
}

// catch returns what leaves of some capacity, over a share of the cell, take from the rain of a step of so many days.
func (c *canopy) catch(rain, capacity, share, days float64) (caught float64) {
	wetting := min(rain, max(0, capacity*max(days, 1)-c.rain))
	caught = share * (wetting + (rain-wetting)*min(capacity/shower, mostLost))
	caught = max(0, min(caught, share*capacity+c.spare))
	c.water, c.load, c.rain, c.spare = c.water+caught, c.load+caught, c.rain+rain, c.spare-caught
	return caught
}

// dry returns what evaporates towards a step's demand.
func (c *canopy) dry(demand float64) (evaporated float64) {
	evaporated = min(c.water, demand)
	c.water, c.demand = c.water-evaporated, c.demand+demand
	return evaporated
}
