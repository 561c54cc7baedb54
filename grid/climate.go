package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Climate spreads the weather of a run over the basin. The zero Climate gives
// every cell the same.
//
// Zones supply the pattern, and the run's weather the amount: a zone with twice
// the basin's mean precipitation on a day gets twice the run's. So does PET, and
// temperatures keep their difference from the mean. With the weather that
// [Watershed.MeanWeather] returns, each zone gets exactly its own record.
//
// Then a cell h km above Elevation is Lapse·h colder, and gets e^(PrecipGradient·h)
// times the water. What that adds or takes away is reported as Gained.
type Climate struct {
	Map   *raster.Map `clone:"share"` // the code of each cell's zone
	Zones []Zone      `clone:"share"` // all with the same times

	Elevation      float64 // of the weather, m
	Lapse          float64 `param:"2,10,optional" unit:"°C/km" doc:"fall of temperature with height"` // about 6.5
	PrecipGradient float64 `param:"-0.3,1,optional" unit:"1/km" doc:"relative rise of precipitation with height"`
}

// Zone is a part of the basin with a record of its own.
type Zone struct {
	Code    int               // its value in the map of zones
	Weather []freshet.Weather // in order of time
}

// MeanWeather returns the mean of the zones' records over the basin.
func (w *Watershed) MeanWeather() ([]freshet.Weather, error) {
	if err := w.prepare(); err != nil {
		return nil, err
	}
	if len(w.Climate.Zones) == 0 {
		return nil, errors.New("grid.Watershed: Climate has no Zones")
	}
	weather := make([]freshet.Weather, len(w.Climate.Zones[0].Weather))
	for i := range weather {
		var err error
		if weather[i], err = w.Climate.mean(i, w.run.basin.zoneShares); err != nil {
			return nil, check.All(owner, err)
		}
	}
	return weather, nil
}

// mean averages one row of the records, and checks it on the way.
func (c *Climate) mean(row int, shares []float64) (freshet.Weather, error) {
	mean := freshet.Weather{Time: c.Zones[0].Weather[row].Time, Step: c.Zones[0].Weather[row].Step}
	for z, zone := range c.Zones {
		own := &zone.Weather[row]
		err := cmp.Or(check.NonNegative("Precip", own.Precip), check.NonNegative("PET", own.PET),
			check.Finite("Temp", own.Temp), check.Finite("TempMax", own.TempMax))
		if !own.Time.Equal(mean.Time) || own.Step != mean.Step {
			err = fmt.Errorf("its step %d starts at %v and lasts %v, unlike the first zone's", row, own.Time, own.Step)
		}
		if err != nil {
			return mean, fmt.Errorf("weather zone %d at %s: %w", zone.Code, mean.Time.Format(time.RFC3339), err)
		}
		mean.Precip += shares[z] * own.Precip
		mean.PET += shares[z] * own.PET
		mean.Temp += shares[z] * own.Temp
		mean.TempMax += shares[z] * own.TempMax
	}
	return mean, nil
}

// byZone sets each zone's part of the basin's weather.
func (c *Climate) byZone(zones []freshet.Weather, basin freshet.Weather, shares []float64) error {
	if len(c.Zones) == 0 {
		zones[0] = basin
		return nil
	}
	row, found := slices.BinarySearchFunc(c.Zones[0].Weather, basin.Time, func(w freshet.Weather, t time.Time) int {
		if !w.Time.After(t) && w.Time.Add(w.Step).After(t) {
			return 0
		}
		return w.Time.Compare(t)
	})
	if !found {
		return fmt.Errorf("the records of Climate.Zones do not cover %s", basin.Time.Format(time.RFC3339))
	}
	mean, err := c.mean(row, shares)
	for z := range zones {
		own := &c.Zones[z].Weather[row]
		zones[z] = basin
		if mean.Precip > 0 {
			zones[z].Precip *= own.Precip / mean.Precip
		}
		if mean.PET > 0 {
			zones[z].PET *= own.PET / mean.PET
		}
		zones[z].Temp += own.Temp - mean.Temp
		zones[z].TempMax += own.TempMax - mean.TempMax
	}
	return err
}

// lapse returns how much colder a cell is than the weather, in °C, and its factor on precipitation.
func (c *Climate) lapse(ground float64) (colder, wetter float64) {
	height := (ground - c.Elevation) / 1000
	return c.Lapse * height, math.Exp(c.PrecipGradient * height)
}

func (c *Climate) validate() error {
	for _, zone := range c.Zones {
		if n := len(c.Zones[0].Weather); len(zone.Weather) != n {
			return fmt.Errorf("weather zone %d has %d steps, and zone %d has %d", zone.Code, len(zone.Weather), c.Zones[0].Code, n)
		}
	}
	return cmp.Or(check.Finite("Elevation", c.Elevation), check.Range("Lapse", c.Lapse, -30, 30), check.Range("PrecipGradient", c.PrecipGradient, -5, 5))
}
