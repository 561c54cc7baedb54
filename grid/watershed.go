package grid

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/parts"
)

const (
	owner  = "grid.Watershed"
	mmPerM = 1000

	secondsPerDay = 86400
)

// Watershed is a basin on a grid. Each cell has a snowpack, a canopy, ponded
// water and a soil column, above an aquifer that joins the cells underground.
//
// As a [freshet.Process], it reports what passes the outlet in mm over the
// basin: Interflow is what drains and perched water deliver to the streams, Baseflow is what seeped from the
// aquifer to the surface or the streams, and Overland is the rest. What leaves
// underground or through wells is returned as drained, and a net inflow there is Gained.
//
// A changed field takes effect at the next call, and the heads and depths of
// water stay as they were. Once a step has been taken, the cells, the soil's nodes, the number of
// aquifer layers, the course of the streams and the type of snowpack must stay the same. Clones share the
// maps and the zones' records, so replace those rather than write to them.
//
// Every method may write to the watershed; give each goroutine a clone.
type Watershed struct {
	// Ground is the level of the land in m, with no data outside the basin. Pits
	// and flats are raised until they drain to the outlet.
	Ground *raster.Map `clone:"share"`

	Outlet      raster.Cell // the one cell where surface water leaves
	OutletSlope float64     // of the water surface there, m/m; 0 means that of the ground down to it, and at least 0.001

	Streams *Streams      // nil leaves all to the overland flow, so that a stream is as wide as its cell
	Gauges  []raster.Cell // on the streams; [Period] reports the flow out of each cell's largest one

	SoilMap   *raster.Map `clone:"share"` // the Code of each cell's soil; nil if there is one soil
	Soils     []Soil      // at least one
	SoilDepth float64     `unit:"m"` // of every soil column, m; 0 means 2. The aquifer begins there

	LandMap *raster.Map `clone:"share"` // the Code of each cell's land use; nil if there is one
	Lands   []LandUse   // at least one

	Aquifer    Aquifer // below the soil
	WaterTable float64 `param:"0,10" unit:"m" doc:"depth of the water table at the start"` // the soil begins in equilibrium with it

	// StartClimate, if there is any, takes the place of WaterTable: the soil, the aquifer
	// and the streams start in balance with the mean of this weather. Give a year or more, to
	// begin in the season in which the run does, such as its own first ones.
	StartClimate []freshet.Weather `clone:"share"`

	Climate     Climate     // how the weather varies over the basin
	Evaporation Evaporation // constants of interception and evapotranspiration

	// Snow is copied into every cell, with its state, and gets that cell's weather.
	// It is not stepped itself. With nil, all precipitation is rain.
	Snow freshet.Process

	// Frost is copied into every cell too. The zero Frost never freezes; any other
	// starts frozen unless it is given Warmth. As the ground thaws, the most that
	// it can take in rises geometrically from FrozenIntake to the top layer's
	// saturated conductivity. Only wet ground seals, and snow slows both freezing and thawing.
	Frost        infiltration.Frost
	FrozenIntake float64 `param:"0.05,20,log,optional" unit:"mm/d" doc:"infiltration into fully frozen ground"` // 0 means 1

	Settings Settings // steps, tolerances and workers

	run *simulation // built from the fields above when it is first needed
	err error
}

// Settings controls the numerics of a [Watershed]. The zero value suits daily or hourly weather.
type Settings struct {
	// SoilStep is the longest time between exchanges of the soil with the air, the
	// surface and the aquifer. With 0 it follows the weather, from 4 h in a storm to
	// 24 h in a dry spell. The columns, the overland flow and the streams take steps of their own within it.
	SoilStep time.Duration

	// AquiferStep is the longest step of the groundwater; 0 means SoilStep.
	AquiferStep time.Duration

	// Refine divides every step and every tolerance; 0 means 1. To see whether
	// results have converged, compare them with those at 2.
	Refine float64

	// The soil's nodes thicken with depth, from TopNode to ThickestNode. A run
	// and its saved states keep the default nodes that it began with.
	TopNode      float64 // m; 0 means 0.025
	ThickestNode float64 // m; 0 means 0.25, or half that if a layer's Alpha is over 4/m, or a quarter if over 8/m

	// KeepPits leaves Ground as it is, so that water fills its hollows as lakes.
	KeepPits bool

	// Workers is the most cores to use; 0 means all. It changes the time taken and nothing else.
	Workers int
}

func (s Settings) withDefaults(halvings int) Settings {
	s.Refine, s.TopNode = cmp.Or(s.Refine, 1), cmp.Or(s.TopNode, 0.025)
	s.ThickestNode = cmp.Or(s.ThickestNode, max(usualNode/float64(int(1)<<halvings), s.TopNode))
	return s
}

func (s Settings) validate() error {
	s = s.withDefaults(0)
	return cmp.Or(check.AtLeast("SoilStep in seconds", cmp.Or(s.SoilStep.Seconds(), 1), 1), check.AtLeast("AquiferStep in seconds", cmp.Or(s.AquiferStep.Seconds(), 1), 1),
		check.Range("Refine", s.Refine, 0.1, 100), check.Range("TopNode", s.TopNode, 0.001, 1),
		check.Range("ThickestNode", s.ThickestNode, s.TopNode, 10), check.NonNegative("Workers", float64(s.Workers)))
}

// Step implements [freshet.Process]. If a solver fails, it and later steps do nothing more; see Err.
func (w *Watershed) Step(water float64, weather *freshet.Weather, out *freshet.Flux) (drained float64) {
	if w.err == nil {
		w.err = w.prepare()
	}
	if w.err != nil {
		return 0
	}
	left := *weather
	left.Precip, left.PET = water, max(weather.PET-out.Evaporated, 0)
	flows, err := w.run.step(left)
	if err != nil {
		w.err = fmt.Errorf("%s: in the step from %s: %w", owner, weather.Time.Format(time.RFC3339), err)
		return 0
	}
	out.Overland += flows.Overland + flows.Paved
	out.Interflow += flows.Drains + flows.Throughflow
	out.Baseflow += flows.Baseflow
	out.Evaporated += flows.Evaporated()
	underground := flows.Outflow + flows.Pumped
	out.Gained += flows.Gained + max(0, -underground)
	return max(0, underground)
}

// Err returns the first failure of a step.
func (w *Watershed) Err() error { return w.err }

// Stored returns all the water in the basin, in mm over it, or 0 if its fields are not valid.
func (w *Watershed) Stored() float64 {
	if w.prepare() != nil {
		return 0
	}
	return w.run.storage().Total()
}

// Area returns the area of the basin in km²: that of the cells of Ground that have data.
func (w *Watershed) Area() float64 {
	if w.Ground == nil {
		return 0
	}
	return float64(w.Ground.Count()) * w.Ground.CellSize * w.Ground.CellSize / 1e6
}

// Validate implements [freshet.Store]. It also reports maps that do not line up
// or are in degrees, and a code with no entry in its table.
func (w *Watershed) Validate(step time.Duration) error {
	if err := cmp.Or(check.All(owner, check.Step(step)), w.prepare()); err != nil || w.Snow == nil {
		return err
	}
	return check.All(owner, check.All("Snow", parts.Validate(w.Snow, step)))
}

// prepare brings the simulation up to date with the fields.
func (w *Watershed) prepare() error {
	print := fingerprintOf(w)
	if w.run != nil && w.run.print == print {
		return nil
	}
	started, halvings := w.run != nil && w.run.started, halvingsFor(w)
	if started {
		halvings = w.run.halvings
	}
	fresh, err := newSimulation(w, print, halvings)
	switch {
	case err != nil:
	case started:
		err = fresh.takeOver(w.run)
	case len(w.StartClimate) > 0:
		err = check.All("StartClimate", fresh.balanceWith(w))
	}
	if err == nil {
		w.run = fresh
	}
	return check.All(owner, err)
}

func (w *Watershed) validateFields() error {
	if len(w.Soils) == 0 || len(w.Lands) == 0 {
		return errors.New("there must be at least one entry in each of Soils and Lands")
	}
	for i, soil := range w.Soils {
		if err := soil.validate(); err != nil {
			return withinEntry("Soils", i, err)
		}
	}
	for i, land := range w.Lands {
		if err := land.validate(); err != nil {
			return withinEntry("Lands", i, err)
		}
	}
	return cmp.Or(check.Range("OutletSlope", w.OutletSlope, 0, 10), check.Range("SoilDepth", w.soilDepth(), 0.2, 100),
		check.NonNegative("WaterTable", w.WaterTable), check.NonNegative("FrozenIntake", w.FrozenIntake), w.Frost.Validate(),
		check.All("Streams", w.Streams.validate()), check.All("Aquifer", w.Aquifer.validate()), check.All("Climate", w.Climate.validate()),
		check.All("Evaporation", w.Evaporation.validate()), check.All("Settings", w.Settings.validate()))
}

func (w *Watershed) soilDepth() float64 { return cmp.Or(w.SoilDepth, 2) }

func withinEntry(list string, i int, err error) error {
	return check.All(fmt.Sprintf("%s[%d]", list, i), err)
}
