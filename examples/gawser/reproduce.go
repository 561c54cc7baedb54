package main

import (
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

func reproduce(p page.Page) error {
	misses := overlandMisses()
	p.Printf("REPRODUCED from the tables\n")
	p.Printf("Table 2's areas times Table 10's depths give Table 6's overland runoff, within 5%% or 0.25 mm, in %d of %d storms.\n",
		len(printedStorms)-len(misses), len(printedStorms))
	for _, s := range misses {
		p.Printf("  not on %s: %.2f mm, and the report has %.1f\n", s.date, s.weightedOverland(), s.overland)
	}
	all, err := printedNSE(printedStorms)
	if err != nil {
		return err
	}
	rest, err := printedNSE(printedStorms[1:])
	if err != nil {
		return err
	}
	p.Printf("Table 6's storm runoff has an NSE of %.3f, or %.3f without the melt of March 1976.\n\n", all, rest)

	p.Printf("Table 19's final capacities in summer (mm/h, report / ours), with the growth index that suits the first soil\n")
	p.Printf("%-10s %6s %13s %13s %13s\n", "storm", "growth", soilNames[0], soilNames[1], soilNames[2])
	for _, s := range printedStorms {
		if !s.inSummer() {
			continue
		}
		growth := s.impliedGrowth()
		p.Printf("%-10s %6.2f", s.date, growth)
		for soil := range 3 { // the fourth is the same as the third
			p.Printf("   %4.1f / %4.1f", s.final[soil], s.finalCapacity(soil, growth))
		}
		p.Printf("\n")
	}
	p.Printf("\n")
	return nil
}

func (s printedStorm) weightedOverland() float64 {
	depth := tableTwo.Impervious * s.zones[0]
	for soil, percent := range (soils{tableTwo.Well, tableTwo.Imperfect, tableTwo.Poor, tableTwo.VeryPoor}) {
		depth += percent * s.soilOverland(soil)
	}
	return depth / 100
}

func overlandMisses() (misses []printedStorm) {
	for _, s := range printedStorms {
		if math.Abs(s.weightedOverland()-s.overland) > max(0.05*s.overland, 0.25) {
			misses = append(misses, s)
		}
	}
	return misses
}

func printedNSE(storms []printedStorm) (float64, error) {
	var observed, computed []float64
	for _, s := range storms {
		observed, computed = append(observed, s.observed), append(computed, s.computed)
	}
	return metrics.NSE(observed, computed)
}

// soilsOf returns the eight pervious zones' soils of a model.GAWSER, in order.
func soilsOf(gawser freshet.Process) (all []*infiltration.Holtan) {
	for _, zone := range gawser.(*model.Routed).Process.(model.Stack)[1].(model.Mosaic)[1:] {
		all = append(all, zone.Process.(*model.Routed).Process.(*infiltration.Depression).Ground.(*infiltration.Holtan))
	}
	return all
}

// prime gives a soil the storm's limiting capacity, and the empty space at which
// Holtan's equation gives its initial capacity. The lower layer is as far under
// field capacity as the upper.
func (s printedStorm) prime(h *infiltration.Holtan, soil int) {
	h.Limiting = min(s.limiting[soil], s.final[soil]) // Table 13 is above Table 19 on 16 May 1974
	space := 10 * math.Pow((s.initial[soil]-h.Limiting)/(10*h.Growth.At(s.start())*h.Crop), 1/1.4)
	h.Upper.FieldCapacity = max(h.Upper.FieldCapacity, space-h.Upper.Gravity) // the report varies the depth too
	h.Upper.Storage = max(h.Upper.FieldCapacity+h.Upper.Gravity-space, 0)
	h.Lower.Storage = max(h.Lower.FieldCapacity-max(space-h.Upper.Gravity, 0), 0)
}

// finalCapacity returns a soil's capacity, in mm/h, once it has taken in over a
// day all of the storm that Table 10 does not show as overland runoff.
func (s printedStorm) finalCapacity(soil int, growth float64) float64 {
	h := soilsOf(oneWatershed())[2*soil]
	h.Growth = infiltration.GrowthIndex{growth}
	s.prime(h, soil)
	h.Step(s.water-s.soilOverland(soil), &freshet.Weather{Step: 24 * time.Hour}, &freshet.Flux{})
	return h.InfiltrationCapacity(s.start())
}

// impliedGrowth returns the growth index, which the report does not print, that
// comes closest to the final capacity of the well drained soil.
func (s printedStorm) impliedGrowth() (best float64) {
	least := math.Inf(1)
	for percent := 10; percent <= 100; percent++ {
		growth := float64(percent) / 100
		if miss := math.Abs(s.finalCapacity(0, growth) - s.final[0]); miss < least {
			best, least = growth, miss
		}
	}
	return best
}
