package grid

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid/groundwater"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// A start in balance with a climate is found in three moves, at the cost of a few
// weeks of the run. One freely draining column of each kind of land goes through
// the climate. The aquifer and the streams come to rest under the mean recharge of
// those columns. Then every cell takes its column's last profile, over its own water table.

const (
	year       = 365*24*time.Hour + 6*time.Hour
	commonYear = 365 * 24 * time.Hour

	// Cells of one kind differ by no more than this in temperature, in °C, and in the logarithm of precipitation.
	alikeTemp, alikePrecip = 0.5, 0.05
)

// sample is what the climate makes of one kind of land.
type sample struct {
	heads    []float64 // of its nodes at the end, m
	recharge float64   // m/d
	thirst   float64   // demand for evaporation that it did not meet, m/d
}

// balanceWith sets the water below the ground and in the streams.
func (s *simulation) balanceWith(w *Watershed) error {
	climate, err := wholeYears(w)
	if err != nil {
		return err
	}
	kinds, kindOf := s.basin.kinds()
	samples, err := sampleClimate(*w, kinds, climate)
	if err != nil {
		return err
	}
	if err := s.restAquifer(func(i int) *sample { return &samples[kindOf[i]] }); err != nil {
		return err
	}
	for i := range s.cells {
		own, node, waterTable := &samples[kindOf[i]], -1, max(0, s.aquifer.waterTable(i))
		s.transit.settle(i, own.recharge)
		err := s.soil.blocks[i/blockSize].batch.SetHead(i%blockSize, func(depth float64) float64 {
			node++
			return max(own.heads[node], depth-waterTable, wiltingHead)
		})
		if err != nil {
			return err
		}
	}
	s.eachBlock((*simulation).weigh, moment{})
	s.period.opening = s.storage()
	return nil
}

// wholeYears checks the climate, and cuts it so that it ends in the season in which it begins.
func wholeYears(w *Watershed) ([]freshet.Weather, error) {
	var length time.Duration
	end := 0
	for k, step := range w.StartClimate {
		err := cmp.Or(check.Step(step.Step), check.NonNegative("Precip", step.Precip), check.NonNegative("PET", step.PET),
			check.Finite("Temp", step.Temp), check.Finite("TempMax", step.TempMax))
		if err == nil && !fields.IsNil(w.Snow) && (k == 0 || step.Step != w.StartClimate[k-1].Step) {
			err = check.All("Snow", parts.Validate(w.Snow, step.Step))
		}
		if err != nil {
			return nil, fmt.Errorf("the step from %s: %w", step.Time.Format(time.RFC3339), err)
		}
		if length += step.Step; length > year-24*time.Hour {
			end, length = k+1, length-year
		}
	}
	if end == 0 {
		return nil, fmt.Errorf("it lasts %.4g days; it must last a year or more", length.Hours()/24)
	}
	return w.StartClimate[:end], nil
}

// kinds returns a level basin with one site for each kind of land in this one, and the kind of every site.
func (b *basin) kinds() (kinds *basin, kindOf []int) {
	type key struct {
		soil, land, zone, formation int
		colder, wetter              float64
	}
	kinds = &basin{zoneShares: b.zoneShares}
	known, counts := map[key]int{}, []float64{}
	for _, s := range b.sites {
		k := key{s.soil, s.land, s.zone, s.formation, math.Round(s.colder / alikeTemp), math.Round(math.Log(s.wetter) / alikePrecip)}
		j, seen := known[k]
		if !seen {
			j, known[k], counts = len(known), len(known), append(counts, 0)
			kinds.sites = append(kinds.sites, site{index: j, soil: s.soil, land: s.land, zone: s.zone, formation: s.formation})
		}
		counts[j]++
		mean := &kinds.sites[j]
		mean.colder += (s.colder - mean.colder) / counts[j]
		mean.wetter += (s.wetter - mean.wetter) / counts[j]
		mean.fall += (s.fall - mean.fall) / counts[j]
		kindOf = append(kindOf, j)
	}
	kinds.ground = raster.New(1, len(known), b.ground.CellSize, func(raster.Cell) float64 { return 0 })
	return kinds, kindOf
}

// sampleClimate takes each kind of land through the climate, after its first year twice over to forget its own start.
func sampleClimate(w Watershed, kinds *basin, climate []freshet.Weather) ([]sample, error) {
	w.Outlet, w.OutletSlope, w.WaterTable, w.Gauges = raster.Cell{}, 1, farBelow, nil
	w.Aquifer.Outflow, w.Aquifer.Boundaries, w.Aquifer.Wells = nil, nil, nil
	s, err := assemble(&w, kinds, halvingsFor(&w))
	if err != nil {
		return nil, err
	}
	for i := range s.cells {
		if err := s.soil.blocks[i/blockSize].batch.SetHead(i%blockSize, func(float64) float64 { return fieldCapacityHead }); err != nil {
			return nil, err
		}
	}
	samples := make([]sample, len(s.cells))
	for range 2 {
		for k, length := 0, time.Duration(0); k < len(climate) && length < commonYear; k++ {
			if err := s.stepColumnsAlone(climate[k], samples); err != nil {
				return nil, err
			}
			length += climate[k].Step
		}
	}
	clear(samples)
	var days float64
	for _, weather := range climate {
		if err := s.stepColumnsAlone(weather, samples); err != nil {
			return nil, err
		}
		days += weather.Step.Hours() / 24
	}
	for i, sum := range samples {
		samples[i] = sample{s.soil.blocks[i/blockSize].batch.Head(nil, i%blockSize), max(0, sum.recharge/days), max(0, sum.thirst/days)}
	}
	return samples, nil
}

// stepColumnsAlone takes a step of the weather with a dry aquifer and no run-on, and adds to the samples, in m.
func (s *simulation) stepColumnsAlone(weather freshet.Weather, samples []sample) error {
	if err := s.cover(weather, new(Balance)); err != nil {
		return err
	}
	at := moment{dt: weather.Step, seconds: weather.Step.Seconds(), of: 2} // the aquifer's turn never comes
	if err := s.advanceColumns(at); err != nil {
		return err
	}
	for i := range s.cells {
		c, link := &s.cells[i], &s.aquifer.links[i]
		samples[i].recharge += link.drained
		samples[i].thirst += (c.demand*at.seconds - c.tally.transpiration - c.tally.soilEvaporation) / mmPerM
		c.tally, link.drained, link.owed = tally{}, 0, 0
	}
	return nil
}

// restAquifer brings the aquifer and the streams to a steady state, through ever longer steps.
// A water table within the soil meets part of the land's thirst, and all of it at the surface.
func (s *simulation) restAquifer(sampleOf func(site int) *sample) error {
	a, b, net := s.aquifer, s.basin, s.streams
	own := len(a.flow.Drains)
	for i, site := range b.sites {
		for cell := site.index; cell < len(a.flow.Head); cell += len(b.numbers) {
			a.flow.Head[cell] = site.ground - a.soilDepth
		}
		a.flow.CoverStorage[site.index] = a.rocks[i].yield
		a.flow.Drains = append(a.flow.Drains, groundwater.Drain{Cell: site.index, Level: site.ground - a.soilDepth,
			Conductance: sampleOf(i).thirst / a.soilDepth * b.cellArea()})
	}
	const steps, longest = 24, 100 * year
	day := moment{dt: 24 * time.Hour, seconds: secondsPerDay, of: 1}
	for k, step := 0, 10*day.dt; k < steps; k, step = k+1, min(2*step, longest) {
		for i, site := range b.sites {
			a.flow.Recharge[site.index] = sampleOf(i).recharge + a.links[i].fromStream
		}
		net.drain(a)
		if err := a.flow.Advance(context.Background(), step); err != nil {
			return err
		}
		if net.flow == nil {
			continue
		}
		seepage, beds, tiles := a.drains()
		for i, drain := range seepage {
			net.arriving[b.sites[i].reach] += drain.Flow
		}
		for reach, drain := range beds {
			net.arriving[reach] += drain.Flow
		}
		for tile, drain := range tiles {
			net.arriving[b.sites[a.tiled[tile]].reach] += drain.Flow
		}
		if _, err := net.route(a, day); err != nil {
			return err
		}
	}
	for i, evaporation := range a.flow.Drains[own:] {
		a.links[i].owed, a.links[i].lateral = 0, evaporation.Flow/b.cellArea()-sampleOf(i).recharge
	}
	a.flow.Drains, a.flow.Elapsed, net.mix[fromAquifer] = a.flow.Drains[:own], 0, net.stored()
	return nil
}
