package grid

import (
	"cmp"
	"fmt"
	"runtime"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/awake"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// cellsPerWorker is the fewest cells that are worth a goroutine.
const cellsPerWorker = 256

// simulation is a watershed made ready to run: its solvers and its water.
type simulation struct {
	print   fingerprint    // of the fields that it was built from
	maps    [3]*raster.Map `clone:"share"` // kept, so that no new map can take an address that is in the print
	started bool           // a step has been taken

	basin        *basin `clone:"share"`
	settings     Settings
	workers      int
	climate      Climate
	evaporation  Evaporation
	lands        []LandUse
	snow         freshet.Process // as it was when the packs were copied from it
	frozenIntake float64         // mm/s

	cells   []cell
	soil    *columns
	aquifer *aquifer
	surface *surface
	period  period

	// Scratch.
	zones      []freshet.Weather
	vegetation []vegetation // for each land use
	local      freshet.Weather
	packFlux   freshet.Flux
}

func newSimulation(w *Watershed, print fingerprint) (*simulation, error) {
	if err := w.validateFields(); err != nil {
		return nil, err
	}
	b, err := newBasin(w)
	if err != nil {
		return nil, err
	}
	s := &simulation{print: print, maps: [...]*raster.Map{w.Ground, w.SoilMap, w.LandMap},
		basin: b, settings: w.Settings.withDefaults(), climate: w.Climate, evaporation: w.Evaporation.withDefaults(),
		lands: w.Lands, frozenIntake: cmp.Or(w.FrozenIntake, 1) / secondsPerDay, cells: make([]cell, len(b.sites)),
		zones: make([]freshet.Weather, len(b.zoneShares)), vegetation: make([]vegetation, len(w.Lands))}
	if s.soil, err = newColumns(w, b, s.settings); err != nil {
		return nil, err
	}
	if s.aquifer, err = newAquifer(w, b, s.settings); err != nil {
		return nil, err
	}
	if s.surface, err = newSurface(w, b, s.settings); err != nil {
		return nil, err
	}
	if !fields.IsNil(w.Snow) {
		s.snow = fields.Clone(w.Snow)
	}
	for i := range s.cells {
		s.cells[i].frost = w.Frost
		if s.snow != nil {
			s.cells[i].pack = fields.Clone(s.snow)
		}
	}
	for i := range s.vegetation {
		s.vegetation[i].roots = make([]float64, 0, len(s.soil.thickness))
	}
	s.workers = max(1, min(cmp.Or(s.settings.Workers, runtime.GOMAXPROCS(0)), len(b.sites)/cellsPerWorker))
	s.period.opening = s.storage()
	return s, nil
}

func (s *simulation) storage() Storage {
	var sum Storage
	for i := range s.cells {
		sum.Snow += s.snowAt(i)
		sum.Soil += s.soil.water(i)
		sum.Canopy += s.cells[i].canopy
	}
	n := float64(len(s.cells))
	return Storage{sum.Snow / n, sum.Canopy / n, s.basin.depthOf(s.surface.stored()), sum.Soil / n, s.basin.depthOf(s.aquifer.stored())}
}

// step takes one step of the weather, and returns its flows in mm.
func (s *simulation) step(weather freshet.Weather) (flows Balance, err error) {
	s.started = true
	if err := s.climate.byZone(s.zones, weather, s.basin.zoneShares); err != nil {
		return flows, err
	}
	for i := range s.lands {
		s.vegetation[i].grow(s.lands[i].stageAt(weather.Time.Add(weather.Step/2)), &s.evaporation, s.soil.thickness)
	}
	if err := s.cover(&flows); err != nil {
		return flows, err
	}
	flows.Precip = weather.Precip

	length := weather.Step.Seconds()
	aquiferSteps := divisions(length, s.settings.AquiferStep.Seconds()/s.settings.Refine)
	soilSteps := divisions(length/float64(aquiferSteps), s.settings.SoilStep.Seconds()/s.settings.Refine)
	dt := weather.Step / time.Duration(aquiferSteps*soilSteps)
	for k := range aquiferSteps * soilSteps {
		at := moment{dt: dt, seconds: length / float64(aquiferSteps*soilSteps), done: k % soilSteps, of: soilSteps}
		if err := s.soilStep(at, &flows); err != nil {
			return flows, fmt.Errorf("after %v: %w", time.Duration(k)*dt, err)
		}
	}
	s.collectTallies(&flows)
	s.period.flows = s.period.flows.Add(flows)
	s.period.length += weather.Step
	return flows, nil
}

// moment places a soil step within the aquifer's step.
type moment struct {
	dt       time.Duration // of the soil step, to the nanosecond
	seconds  float64       // the same, unrounded
	done, of int           // soil steps
}

// soilStep advances the columns and the surface, and the aquifer when its turn has come.
func (s *simulation) soilStep(at moment, flows *Balance) error {
	s.advanceColumns(at)
	if err := s.soil.failure(s.basin); err != nil {
		return err
	}
	if at.done+1 < at.of {
		return s.surface.advance(at.dt, flows)
	}
	s.aquifer.setSeepageLevels(s.surface)
	aquiferStep := time.Duration(at.of) * at.dt
	err := s.surfaceAndAquifer(at.dt, aquiferStep, flows)
	s.aquifer.collect(aquiferStep, s.surface, flows)
	return err
}

// surfaceAndAquifer advances both, side by side if it may. Neither reads what the other writes.
func (s *simulation) surfaceAndAquifer(surfaceStep, aquiferStep time.Duration, flows *Balance) error {
	if s.workers == 1 {
		return cmp.Or(s.surface.advance(surfaceStep, flows), s.aquifer.advance(aquiferStep))
	}
	done := make(chan error, 1)
	go func() { done <- check.Guard(func() error { return s.aquifer.advance(aquiferStep) }) }()
	return cmp.Or(s.surface.advance(surfaceStep, flows), <-done)
}

// advanceColumns shares the blocks among the workers. One worker alone does not allocate.
func (s *simulation) advanceColumns(at moment) {
	blocks := s.soil.blocks
	if s.workers == 1 {
		for k := range blocks {
			s.advanceBlock(&blocks[k], at)
		}
		return
	}
	awake.Share(s.workers, len(blocks), func(_, k int) { s.advanceBlock(&blocks[k], at) })
}

// collectTallies adds up the cells in a fixed order, so that the workers leave no trace in the sums.
func (s *simulation) collectTallies(flows *Balance) {
	share := 1 / float64(len(s.cells))
	for i := range s.cells {
		c := &s.cells[i]
		t := c.tally
		flows.PondEvaporation += share * t.pondEvaporation
		flows.SoilEvaporation += share * t.soilEvaporation
		flows.Transpiration += share * t.transpiration
		flows.Infiltration += share * t.infiltration
		flows.Recharge += share * t.recharge
		flows.Seepage += share * t.seepage
		c.evaporated += t.pondEvaporation + t.soilEvaporation + t.transpiration
		c.recharged += t.recharge
		c.tally = tally{}
	}
}
