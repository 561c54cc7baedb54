package snow

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/parts"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// Snowline is the melt of Pipes, Quick and Russell's model of the Fraser River:
// one snowpack over a basin of elevation bands. Snow-covered ground melts
//
//	Factor·(TempMax − Lapse·height − MeltTemp) mm a day, if that is above 0,
//
// where height is in km above the weather's Elevation. The covered share of the
// basin is (1 − Bare)·Storage/Seasonal, and it clears from the lowest band up.
//
// The paper models one melt season: set Storage and Seasonal to the season's
// snow, and all precipitation is rain; with RunoffDepletes the snowline retreats as
// it does there. Setting Winter extends the model to the whole year.
type Snowline struct {
	Bands     []Band  // lowest first
	Elevation float64 // of the weather, m

	Factor   float64 `param:"0.3,12,log" unit:"mm/°C/d" doc:"melt per degree-day of the daily maximum"`
	MeltTemp float64 `param:"-5,12" unit:"°C" doc:"daily maximum above which snow melts"`
	Lapse    float64 `param:"2,10" unit:"°C/km" doc:"fall of temperature with height"`
	Bare     float64 // share of the basin that has no snow at the start of the melt, 0 to 1

	// The rest of the rain on bare ground evaporates. BareRunoff is 0 in the
	// paper, where only snow-covered ground yields water.
	BareRunoff float64 `param:"0,1,optional" doc:"share of the rain on bare ground that drains"`

	// RunoffDepletes is the paper's steps 6 and 7: Storage falls by all the runoff
	// that covered ground generates, rain included and after Ground, and not by the
	// melt alone. Seasonal is then the season's runoff (RST) and Storage what is yet
	// to come (RST − RSD). The melt less that fall is reported as Gained. It is
	// for the paper's single season: with Winter, snowfall too counts as runoff to come.
	RunoffDepletes bool

	// Winter, unless it is 0, lets snow build up. Precipitation is then snow in
	// bands whose mean temperature is below Threshold, and each year in this
	// month the cover is complete: Seasonal starts again from Storage.
	Winter    time.Month
	Threshold float64 `param:"-3,4,optional" unit:"°C" doc:"mean temperature below which precipitation is snow"` // see Winter

	// Ground, unless it is nil, takes the water of each band in turn, at the depth
	// that falls there, before the bands are averaged. It serves them all, so it
	// must hold no water itself; an infiltration.Partition holds none.
	Ground freshet.Process `path:"inline"`

	Storage  float64 `state:"" unit:"mm"` // snow that is left, mm of water over the whole basin
	Seasonal float64 `state:"" unit:"mm"` // the season's most, mm; it rises to Storage if it is less

	flux freshet.Flux // Ground's argument, kept here so that passing it does not allocate
}

// Band is the land of a basin that lies around one elevation.
type Band struct {
	Elevation float64 // mean elevation, m
	Area      float64 // km², or any measure of share: only the ratios matter
}

// Cover returns the share of the basin that is covered with snow, from 0 to 1.
func (s *Snowline) Cover() float64 {
	if s.Storage == 0 {
		return 0
	}
	return (1 - s.Bare) * s.Storage / max(s.Seasonal, s.Storage)
}

// Step implements [freshet.Process].
func (s *Snowline) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	if s.Storage > s.Seasonal || s.Winter != 0 && w.Time.Month() == s.Winter {
		s.Seasonal = s.Storage
	}
	perArea, factor := 1/s.area(), s.Factor*warmth.Days(w.Step)
	cover, snowfall := s.Cover(), 0.0
	for _, band := range slices.Backward(s.Bands) {
		share, cooling := band.Area*perArea, s.Lapse*(band.Elevation-s.Elevation)/1000
		covered := min(share, cover)
		cover -= covered
		rain := water
		if s.Winter != 0 && w.Temp-cooling < s.Threshold {
			rain, snowfall = 0, snowfall+share*water
		}
		if covered > 0 {
			// The melt is a depth over the whole basin here, like the pack that limits it.
			melt := min(covered*factor*max(w.TempMax-cooling-s.MeltTemp, 0), s.Storage)
			soaked, generated := s.pass(covered, melt/covered+rain, w, out)
			drained += soaked
			spent := melt
			if s.RunoffDepletes {
				spent = min(generated, s.Storage)
				out.Gained += melt - spent
			}
			s.Storage -= spent
		}
		if bare := share - covered; bare > 0 && rain > 0 {
			out.Evaporated += bare * rain * (1 - s.BareRunoff)
			soaked, _ := s.pass(bare, rain*s.BareRunoff, w, out)
			drained += soaked
		}
	}
	// The last of the pack would otherwise dwindle into the subnormal numbers, which are slow.
	if s.Storage += snowfall; s.Storage < 1e-100 {
		s.Storage = 0
	}
	return drained
}

// pass sends a depth of water, on a share of the basin, through Ground. It returns
// what drained, and that together with what ran off, in mm over the whole basin.
func (s *Snowline) pass(share, water float64, w *freshet.Weather, out *freshet.Flux) (drained, generated float64) {
	if s.Ground == nil || water == 0 {
		return share * water, share * water
	}
	s.flux = freshet.Flux{}
	drained = s.Ground.Step(water, w, &s.flux)
	out.Overland += share * s.flux.Overland
	out.Interflow += share * s.flux.Interflow
	out.Baseflow += share * s.flux.Baseflow
	out.Evaporated += share * s.flux.Evaporated
	out.Gained += share * s.flux.Gained
	return share * drained, share * (drained + s.flux.Runoff())
}

func (s *Snowline) area() (total float64) {
	for _, band := range s.Bands {
		total += band.Area
	}
	return total
}

// Stored returns the snowpack, in mm of water over the whole basin.
func (s *Snowline) Stored() float64 { return s.Storage }

// Validate implements [freshet.Store].
func (s *Snowline) Validate(step time.Duration) error {
	var ground error
	if s.Ground != nil {
		ground = check.All("Ground", parts.Validate(s.Ground, step))
	}
	if err := check.All("snow.Snowline", check.Step(step), s.validateBands(), check.Finite("Elevation", s.Elevation),
		check.Positive("Factor", s.Factor), check.Finite("MeltTemp", s.MeltTemp), check.Range("Lapse", s.Lapse, -30, 30),
		check.Range("Bare", s.Bare, 0, 1), check.Range("BareRunoff", s.BareRunoff, 0, 1),
		check.Range("Winter", float64(s.Winter), 0, 12), check.Finite("Threshold", s.Threshold),
		check.NonNegative("Storage", s.Storage), check.NonNegative("Seasonal", s.Seasonal), ground); err != nil {
		return err
	}
	return s.Err()
}

func (s *Snowline) validateBands() error {
	for i, band := range s.Bands {
		err := cmp.Or(check.NonNegative("Area", band.Area), check.Finite("Elevation", band.Elevation))
		if err == nil && i > 0 && band.Elevation < s.Bands[i-1].Elevation {
			err = fmt.Errorf("its Elevation, %g, is below that of the one before; list the lowest band first", band.Elevation)
		}
		if err != nil {
			return fmt.Errorf("band %d: %w", i, err)
		}
	}
	return check.Positive("the Bands' total Area", s.area())
}

// Err reports a Ground that has failed, or has come to hold water.
func (s *Snowline) Err() error {
	if s.Ground != nil && s.Ground.Stored() != 0 {
		return errors.New("snow.Snowline: Ground holds water, which it cannot do for all bands at once; put that store below the Snowline in a stack")
	}
	return parts.Err(s.Ground)
}
