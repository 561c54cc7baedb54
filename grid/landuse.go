package grid

import (
	"cmp"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// LandUse is what covers the ground, and how it is drained.
type LandUse struct {
	Code int    // its value in the map of land use
	Name string // names it in parameter paths

	// Rotation is the crops of successive years, repeated without end in both
	// directions. With none, the soil is bare.
	Rotation  []Crop
	FirstYear int // a year in which the first crop is sown

	Manning   float64 `param:"1,110,log" unit:"m^(1/3)/s" doc:"smoothness: Manning's M, the reciprocal of n"`
	Detention float64 `param:"0,10" unit:"mm" doc:"water that ponds before any flows"`

	// Paved is the sealed share of the ground, from 0 to 1. It does not evaporate, and sewers take
	// its rain and melt straight to the nearest stream, or with no Streams to the outlet.
	Paved float64 `param:"0,1,optional" doc:"share of the water that sewers take"`

	// Drains take DrainRate times the height of the water table above them, and
	// deliver it at once, as sewers do.
	DrainDepth float64 `param:"0.3,2,optional" unit:"m" doc:"depth of the drains below the ground"`
	DrainRate  float64 `param:"1e-8,1e-5,log,optional" unit:"1/s" doc:"time constant of the drains"` // 0 for no drains
}

// Crop is the yearly calendar of any vegetation. Between stages it changes
// linearly. Out of season it is as in its first stage, so a single stage
// describes an evergreen.
type Crop struct {
	Name   string     // names it in parameter paths
	Month  time.Month // of sowing; 0 means January
	Day    int        // of sowing, in the month; 0 means the first
	Stages []Stage    // in order of time; a season may run into the next year
}

// Stage is the state of a crop on one day.
type Stage struct {
	Days      float64 // since sowing, d
	LAI       float64 `param:"0.1,8,optional" doc:"leaf area index"`
	RootDepth float64 `param:"0.1,2,optional" unit:"m" doc:"depth of the roots"` // they end at the base of the soil
	Kc        float64 `param:"0.3,1.5" doc:"crop coefficient: a factor on the weather's PET"`
}

// stageAt returns the state of the vegetation at a time.
func (l *LandUse) stageAt(t time.Time) Stage {
	if len(l.Rotation) == 0 {
		return Stage{Kc: 1}
	}
	year := t.Year()
	if stage, growing := l.cropOf(year).stageAt(year, t); growing {
		return stage
	}
	if stage, growing := l.cropOf(year-1).stageAt(year-1, t); growing {
		return stage
	}
	return l.cropOf(year).Stages[0]
}

func (l *LandUse) cropOf(year int) *Crop {
	n := len(l.Rotation)
	return &l.Rotation[((year-l.FirstYear)%n+n)%n]
}

func (c *Crop) stageAt(sown int, t time.Time) (stage Stage, growing bool) {
	days := t.Sub(time.Date(sown, max(c.Month, 1), max(c.Day, 1), 0, 0, 0, 0, t.Location())).Hours() / 24
	for i := 1; i < len(c.Stages); i++ {
		if from, to := c.Stages[i-1], c.Stages[i]; days >= from.Days && days <= to.Days {
			share := (days - from.Days) / (to.Days - from.Days)
			between := func(a, b float64) float64 { return a + share*(b-a) }
			return Stage{days, between(from.LAI, to.LAI), between(from.RootDepth, to.RootDepth), between(from.Kc, to.Kc)}, true
		}
	}
	return Stage{}, false
}

func (l *LandUse) validate() error {
	for i := range l.Rotation {
		if err := l.Rotation[i].validate(); err != nil {
			return withinEntry("Rotation", i, err)
		}
	}
	return cmp.Or(check.Positive("Manning", l.Manning), check.NonNegative("Detention", l.Detention), check.Range("Paved", l.Paved, 0, 1),
		check.NonNegative("DrainDepth", l.DrainDepth), check.NonNegative("DrainRate", l.DrainRate))
}

func (c *Crop) validate() error {
	if len(c.Stages) == 0 {
		return fmt.Errorf("the crop %q has no Stages", c.Name)
	}
	for i, s := range c.Stages {
		if i > 0 && !(s.Days > c.Stages[i-1].Days) {
			return fmt.Errorf("Stages[%d].Days is %g; it must be above the %g before it", i, s.Days, c.Stages[i-1].Days)
		}
		err := cmp.Or(check.Range("Days", s.Days, 0, 366), check.Range("LAI", s.LAI, 0, 20),
			check.Range("RootDepth", s.RootDepth, 0, 50), check.Range("Kc", s.Kc, 0, 5))
		if err != nil {
			return withinEntry("Stages", i, err)
		}
	}
	return cmp.Or(check.Range("Month", float64(c.Month), 0, 12), check.Range("Day", float64(c.Day), 0, 31))
}
