package grid

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// stateVersion is the first byte of a saved state. Sections follow, each after
// its length; a watershed that has not taken a step has none. Version 2 has more
// numbers than version 1, and after them the readings of the gauges and wells.
const stateVersion = 2

// The sections, in order: these two, one for each block of soil, and one for each cell's snowpack.
const (
	sectionShape = iota
	sectionNumbers
	sectionSoil
)

var errDamaged = errors.New("the saved state is cut short or damaged")

func errChanged(what string) error {
	return fmt.Errorf("%s cannot differ from when the steps so far were taken; start from a watershed that has taken none", what)
}

// MarshalBinary saves the water in every cell and the account of the period,
// but not the fields. It is for model.Snapshot, which saves both.
func (w *Watershed) MarshalBinary() ([]byte, error) {
	data := []byte{stateVersion}
	if w.run == nil || !w.run.started {
		return data, nil
	}
	if err := cmp.Or(w.err, w.prepare()); err != nil {
		return nil, err
	}
	sections, err := w.run.save()
	for i := 0; i < len(w.run.cells) && w.run.snow != nil && err == nil; i++ {
		var pack []byte
		pack, err = fields.Snapshot(w.run.cells[i].pack)
		sections = append(sections, pack)
	}
	for _, section := range sections {
		data = append(binary.AppendUvarint(data, uint64(len(section))), section...)
	}
	return data, check.All(owner, err)
}

// UnmarshalBinary loads what MarshalBinary saved from a watershed with the same
// maps. It is for model.Restore. On an error the state is left as it was.
func (w *Watershed) UnmarshalBinary(data []byte) error {
	sections, err := splitSections(data)
	var restored *simulation
	if err == nil && len(sections) > 0 {
		if restored, err = newSimulation(w, fingerprintOf(w), halvingsIn(string(sections[sectionShape]))); err == nil {
			err = restored.load(sections, data[0], w.Aquifer.Storativity)
		}
		if err == nil {
			err = restored.loadPacks(sections[sectionSoil+len(restored.soil.blocks):])
		}
	}
	if err == nil {
		w.run, w.err = restored, nil
	}
	return check.All(owner, err)
}

func splitSections(data []byte) (sections [][]byte, err error) {
	switch {
	case len(data) == 0 || data[0] == 0:
		return nil, errDamaged
	case data[0] > stateVersion:
		return nil, fmt.Errorf("the saved state has version %d; this release reads up to %d", data[0], stateVersion)
	}
	for data = data[1:]; len(data) > 0; {
		length, n := binary.Uvarint(data)
		if n <= 0 || length > uint64(len(data)-n) {
			return nil, errDamaged
		}
		sections, data = append(sections, data[n:][:length]), data[n:][length:]
	}
	if len(sections) > 0 && len(sections) < sectionSoil {
		return nil, errDamaged
	}
	return sections, nil
}

// takeOver continues from a simulation that was built from other values.
func (s *simulation) takeOver(old *simulation) error {
	sections, err := old.save()
	if err == nil {
		err = s.load(sections, stateVersion, 0)
	}
	if err != nil {
		return err
	}
	if err := s.inheritPacks(old); err != nil {
		return err
	}
	// New parameters may give the same heads another volume. That is no flow, so it stays out of the account.
	s.period.opening = s.period.opening.plus(1, s.storage().plus(-1, old.storage()))
	return nil
}

// shape describes what a state must fit.
func (s *simulation) shape(version byte) string {
	var places fingerprint
	for _, site := range s.basin.sites {
		places.mix(uint64(site.index))
	}
	shape := fmt.Sprintf("%d cells of %g m (outline %08x), %d soil nodes in %.6g m, %d aquifer layers",
		len(s.cells), s.basin.ground.CellSize, uint32(places), len(s.soil.thickness), s.soil.depth, s.aquifer.layers)
	if version > 1 && len(s.basin.reaches) > 0 {
		var course fingerprint
		for _, r := range s.basin.reaches {
			course.mix(uint64(r.site))
		}
		shape += fmt.Sprintf(", %d reaches (course %08x)", len(s.basin.reaches), uint32(course))
	}
	if s.halvings > 0 {
		shape += halvedNodes(s.halvings)
	}
	return shape
}

func (s *simulation) save() ([][]byte, error) {
	numbers := binary.LittleEndian.AppendUint64(nil, uint64(s.period.length))
	for _, number := range s.numbers(stateVersion) {
		numbers = binary.LittleEndian.AppendUint64(numbers, math.Float64bits(*number))
	}
	numbers = binary.LittleEndian.AppendUint64(numbers, s.instruments())
	for _, reading := range s.gauges.readings {
		numbers = binary.LittleEndian.AppendUint64(numbers, math.Float64bits(reading))
	}
	sections := [][]byte{[]byte(s.shape(stateVersion)), numbers}
	for _, block := range s.soil.blocks {
		soil, err := block.batch.MarshalBinary()
		if err != nil {
			return nil, err
		}
		sections = append(sections, soil)
	}
	return sections, nil
}

// instruments packs the numbers of gauges and of wells into a word.
func (s *simulation) instruments() uint64 {
	return uint64(len(s.gauges.reaches))<<32 | uint64(len(s.aquifer.flow.Wells))
}

// load needs the aquifer's Storativity for a state of version 1 only.
func (s *simulation) load(sections [][]byte, version byte, storativity float64) error {
	if saved := string(sections[sectionShape]); saved != s.shape(version) {
		return errChanged(fmt.Sprintf("the grid (then %.160q, now %q)", saved, s.shape(version)))
	}
	numbers, data := s.numbers(version), sections[sectionNumbers]
	if len(data) < 8*(1+len(numbers)) || len(sections) < sectionSoil+len(s.soil.blocks) {
		return errDamaged
	}
	s.started, s.period.length = true, time.Duration(binary.LittleEndian.Uint64(data))
	for i, number := range numbers {
		if *number = math.Float64frombits(binary.LittleEndian.Uint64(data[8*(i+1):])); check.Finite("", *number) != nil {
			return errDamaged
		}
	}
	for k, block := range s.soil.blocks {
		if err := block.batch.UnmarshalBinary(sections[sectionSoil+k]); err != nil {
			return err
		}
	}
	defer s.eachBlock((*simulation).weigh, moment{})
	rest := data[8*(1+len(numbers)):]
	if version > 1 {
		return s.loadReadings(rest)
	}
	if len(rest) > 0 {
		return errDamaged
	}
	s.migrate(storativity)
	return nil
}

func (s *simulation) loadReadings(data []byte) error {
	if len(data) < 8 || len(data)%8 != 0 {
		return errDamaged
	}
	if binary.LittleEndian.Uint64(data) != s.instruments() {
		return nil
	}
	for data = data[8:]; len(data) > 0; data = data[8:] {
		s.gauges.readings = append(s.gauges.readings, math.Float64frombits(binary.LittleEndian.Uint64(data)))
	}
	if count := len(s.gauges.reaches) + len(s.aquifer.flow.Wells); len(s.gauges.readings) > 0 && (count == 0 || len(s.gauges.readings)%count != 0) {
		return errDamaged
	}
	return nil
}

// migrate completes a state of version 1. That has no water between the soil and the water
// table, which is set at rest, so that it gives the aquifer none that never fell. It also counts, unless the Storativity
// is given, 0.01 m for each m of head in the soil. Neither may change the storage.
func (s *simulation) migrate(storativity float64) {
	const assumed = 0.01
	share := 1 / float64(len(s.cells))
	for i := range s.cells {
		s.transit.settle(i, 0)
		s.aquifer.links[i].drained = 0
		s.unseen.Soil -= share * s.transit.water(i)
		s.unseen.Aquifer += share * mmPerM * max(0, s.aquifer.rise(i)) * (cmp.Or(storativity, assumed) - s.aquifer.rocks[i].storativity)
	}
}

func (s *simulation) loadPacks(saved [][]byte) error {
	if (s.snow == nil) != (len(saved) == 0) {
		return errChanged("the kind of Snow")
	}
	if s.snow != nil && len(saved) != len(s.cells) {
		return errDamaged
	}
	for i, pack := range saved {
		if err := fields.Restore(s.cells[i].pack, pack); err != nil {
			return check.All("Snow", err)
		}
	}
	return nil
}

// numbers lists the state that the soil columns and the snowpacks do not hold.
func (s *simulation) numbers(version byte) []*float64 {
	const firstTerms = 15 // of the balance, that version 1 has
	flows, opening := s.period.flows.terms(), &s.period.opening
	numbers := append(flows[:firstTerms:firstTerms], &opening.Snow, &opening.Canopy, &opening.Surface, &opening.Soil, &opening.Aquifer, &s.surface.seeped, &s.aquifer.flow.Elapsed)
	for i := range s.cells {
		c, link := &s.cells[i], &s.aquifer.links[i]
		// Between steps nothing is drained. Version 1 has the last recharge in that place, in m/d.
		numbers = append(numbers, &c.frost.Warmth, &c.frost.ColdDays, &c.canopy.water, &c.evaporated, &c.recharged,
			&link.owed, &link.lateral, &link.drained, &s.surface.seeping[i], s.surface.depth(i))
		for layer := range s.aquifer.layers {
			numbers = append(numbers, &s.aquifer.flow.Head[layer*len(s.basin.ground.Values)+s.basin.sites[i].index])
		}
	}
	if version == 1 {
		return numbers
	}
	numbers = append(append(numbers, flows[firstTerms:]...), &s.unseen.Soil, &s.unseen.Aquifer, &s.surface.running, &s.lateRain, &s.timeOfDay)
	for i := range s.cells {
		leaves, link := &s.cells[i].canopy, &s.aquifer.links[i]
		numbers = append(numbers, &leaves.load, &leaves.rain, &leaves.demand, &leaves.spare, &s.cells[i].banks, &link.fromStream, &link.leakance, &link.soilYield)
		for k := range transitStores {
			numbers = append(numbers, &s.transit.wetness[i][k])
		}
	}
	for from := range origins {
		numbers = append(numbers, &s.streams.mix[from])
	}
	_, beds, _ := s.aquifer.drains()
	for k := range beds {
		numbers = append(numbers, &s.streams.pending[k], &s.streams.flow.Depth[k], &beds[k].Flow)
	}
	return numbers
}
