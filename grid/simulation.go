package grid

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/awake"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// cellsPerWorker is the fewest cells that are worth a goroutine.
const cellsPerWorker = 256

// shared keeps the input that the print knows by its address, so that nothing new can take one of them.
type shared struct {
	maps    []*raster.Map
	climate []freshet.Weather
}

// simulation is a watershed made ready to run: its solvers and its water.
type simulation struct {
	print   fingerprint // of the fields that it was built from
	shared  shared      `clone:"share"`
	started bool        // a step has been taken

	basin        *basin `clone:"share"`
	settings     Settings
	halvings     int // of the default nodes
	workers      int
	climate      Climate
	evaporation  Evaporation
	lands        []LandUse
	snow         freshet.Process // as it was when the packs were copied from it
	frozenIntake float64         // mm/s

	cells     []cell
	soil      *columns
	transit   *transit
	aquifer   *aquifer
	surface   *surface
	streams   *streams
	gauges    gauges
	period    period
	perches   bool    // some cell's soil can
	timeOfDay float64 // at which the next step starts, s
	lateRain  float64 // see naturalStep, mm/s

	// unseen is added to the storage, so that a state of version 1 holds what it did when it was saved.
	unseen Storage

	// Scratch.
	wettest    float64 // the most rain that any cell gets in this weather step, mm/s
	zones      []freshet.Weather
	vegetation []vegetation // for each land use
	local      freshet.Weather
	packFlux   freshet.Flux
}

func newSimulation(w *Watershed, print fingerprint, halvings int) (*simulation, error) {
	if err := w.validateFields(); err != nil {
		return nil, err
	}
	b, err := newBasin(w)
	if err != nil {
		return nil, err
	}
	s, err := assemble(w, b, halvings)
	if err != nil {
		return nil, err
	}
	s.print, s.shared = print, shared{[]*raster.Map{w.Ground, w.SoilMap, w.LandMap, w.Aquifer.Map}, w.StartClimate}
	if w.Streams != nil {
		s.shared.maps = append(s.shared.maps, w.Streams.Terrain)
	}
	return s, nil
}

// assemble makes the solvers for the cells of a basin.
func assemble(w *Watershed, b *basin, halvings int) (s *simulation, err error) {
	if w.Settings.ThickestNode > 0 {
		halvings = 0
	}
	s = &simulation{basin: b, settings: w.Settings.withDefaults(halvings), halvings: halvings, climate: w.Climate, evaporation: w.Evaporation.withDefaults(),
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
	if s.streams, err = newStreams(w, b, s.settings); err != nil {
		return nil, err
	}
	if s.gauges, err = newGauges(w, b); err != nil {
		return nil, err
	}
	s.transit = newTransit(w, s.aquifer)
	if !fields.IsNil(w.Snow) {
		s.snow = fields.Clone(w.Snow)
	}
	for i := range s.cells {
		s.cells[i].frost = w.Frost
		s.cells[i].perchesOn = perchingNode(s.soil.retention[b.sites[i].soil], s.aquifer.rocks[i].down)
		s.perches = s.perches || s.cells[i].perchesOn >= 0
		if s.snow != nil {
			s.cells[i].pack = fields.Clone(s.snow)
		}
	}
	for i := range s.vegetation {
		s.vegetation[i].roots = make([]float64, 0, len(s.soil.thickness))
	}
	s.workers = max(1, min(cmp.Or(s.settings.Workers, runtime.GOMAXPROCS(0)), len(b.sites)/cellsPerWorker))
	s.eachBlock((*simulation).weigh, moment{})
	s.period.opening = s.storage()
	return s, nil
}

func (s *simulation) storage() Storage {
	var sum Storage
	for i := range s.cells {
		sum.Snow += s.snowAt(i)
		sum.Canopy += s.cells[i].canopy.water
	}
	for k := range s.soil.blocks {
		sum.Soil += s.soil.blocks[k].water
	}
	n := float64(len(s.cells))
	return Storage{sum.Snow / n, sum.Canopy / n, s.basin.depthOf(s.surface.stored() + s.streams.stored()), sum.Soil / n, s.basin.depthOf(s.aquifer.stored())}.plus(1, s.unseen)
}

// step takes one step of the weather, and returns its flows in mm.
func (s *simulation) step(weather freshet.Weather) (flows Balance, err error) {
	s.started = true
	if err := s.cover(weather, &flows); err != nil {
		return flows, err
	}
	flows.Precip = weather.Precip

	length, soilStep := weather.Step.Seconds(), cmp.Or(s.settings.SoilStep.Seconds(), s.naturalStep(weather.Step))
	aquiferSteps := divisions(length, cmp.Or(s.settings.AquiferStep.Seconds(), soilStep)/s.settings.Refine)
	soilSteps := divisions(length/float64(aquiferSteps), soilStep/s.settings.Refine)
	dt := weather.Step / time.Duration(aquiferSteps*soilSteps)
	for k := range aquiferSteps * soilSteps {
		at := moment{dt: dt, seconds: length / float64(aquiferSteps*soilSteps), done: k % soilSteps, of: soilSteps, last: k+1 == aquiferSteps*soilSteps}
		if err := s.soilStep(at, &flows); err != nil {
			return flows, fmt.Errorf("after %v: %w", time.Duration(k)*dt, err)
		}
	}
	s.collectTallies(&flows)
	s.gauges.read(s.aquifer, weather.Step)
	s.period.flows = s.period.flows.Add(flows)
	s.period.length += weather.Step
	return flows, nil
}

// naturalStep returns a soil step, in s, in which little rain arrives and little storm flow leaves.
// A storm is remembered, by half for each day, since the ground goes on answering it. Where the streams lose
// much of what they gain, the outflow is a small difference, which magnifies the error of a step.
func (s *simulation) naturalStep(weatherStep time.Duration) float64 {
	const (
		shortest, longest = 4 * 3600, secondsPerDay
		rain, runoff      = 3, 0.5 // mm
		mostlyKept        = 2.0 / 3
	)
	s.lateRain = max(s.wettest, s.lateRain*math.Exp2(-weatherStep.Hours()/24))
	kept := s.streams.keptShare(s.aquifer)
	quiet := float64(longest)
	if kept < mostlyKept {
		quiet /= 2
	}
	return max(shortest, min(1/(s.lateRain/(rain*kept)+s.surface.running/runoff), quiet))
}

// moment places a soil step within the aquifer's step.
type moment struct {
	dt       time.Duration // of the soil step, to the nanosecond
	seconds  float64       // the same, unrounded
	done, of int           // soil steps
	last     bool          // of the weather's step
}

// aquifersTurn reports whether the aquifer's step ends with this soil step.
func (m moment) aquifersTurn() bool { return m.done+1 == m.of }

func (m moment) aquiferDays() float64 { return (time.Duration(m.of) * m.dt).Hours() / 24 }

// stepsToRelease counts the soil steps, this one included, that are left to pass on what the aquifer last gave.
func (m moment) stepsToRelease() int { return m.of - (m.done+1)%m.of }

// soilStep follows the water: through the columns, the aquifer when its turn has come, the surface and the streams.
func (s *simulation) soilStep(at moment, flows *Balance) error {
	if err := s.advanceColumns(at); err != nil {
		return err
	}
	if at.aquifersTurn() {
		if err := s.groundwaterStep(time.Duration(at.of)*at.dt, flows); err != nil {
			return err
		}
	}
	if err := s.surface.advance(at, flows); err != nil {
		return err
	}
	return s.streamStep(at, flows)
}

func (s *simulation) advanceColumns(at moment) error {
	if s.perches {
		s.eachBlock((*simulation).shed, at)
	}
	s.eachBlock((*simulation).advanceBlock, at)
	return s.soil.failure(s.basin)
}

// eachBlock shares the blocks among the workers. One worker alone does not allocate.
func (s *simulation) eachBlock(do func(*simulation, *block, moment), at moment) {
	blocks := s.soil.blocks
	if s.workers == 1 {
		for k := range blocks {
			do(s, &blocks[k], at)
		}
		return
	}
	awake.Share(s.workers, len(blocks), func(_, k int) { do(s, &blocks[k], at) })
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
		c.evaporated += t.pondEvaporation + t.soilEvaporation + t.transpiration
		c.recharged += t.recharge
		c.tally = tally{}
	}
}
