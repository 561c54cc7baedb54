package infiltration

import (
	"cmp"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fastmath"
)

// Holtan is the two-layer soil of GAWSER (Whiteley and Ghate, 1978). With SA the
// empty pore space of the upper layer in cm, it can take in
//
//	10·Growth·Crop·SA^1.4 + Limiting
//
// mm/h, and the rest is overland flow. Water above field capacity seeps from the
// upper layer to the lower, and percolates out of the lower, at a rate in
// proportion to its amount. A full layer takes in no more than it passes on.
//
// Evaporation comes from the upper layer until that is half empty, then equally
// from both, and then from the lower alone.
type Holtan struct {
	// Crop is the crop factor VEG, in cm/h per cm^1.4; see [LandCover.CropFactor]. It
	// keeps its published unit, since the power ties its value to the centimetre.
	Crop float64 `param:"0.05,0.7,log" unit:"cm/h/cm^1.4" doc:"crop factor: how much the vegetation adds to infiltration"`

	Growth   GrowthIndex // through the year; nil means 1
	Limiting float64     `param:"0.1,30,log" unit:"mm/h" doc:"infiltration capacity after long wetting"` // FC

	Upper HoltanLayer // its Rate is the greatest seepage, CS
	Lower HoltanLayer // its Rate is the greatest percolation, D

	// What the drains catch reaches the stream as interflow, and the rest goes to the store below.
	Tiled float64 `param:"0,1,optional" doc:"share of the percolation that drains catch"`

	// StillInRain stops evaporation in a step with precipitation, as GAWSER does.
	// That suits steps of an hour or less.
	StillInRain bool

	// MaxStep is the longest step taken inside; 0 means 10 minutes.
	MaxStep time.Duration
}

// HoltanLayer is one layer of a [Holtan] soil. Depths count from the wilting point.
type HoltanLayer struct {
	FieldCapacity float64 `param:"0,300" unit:"mm" doc:"water that only evaporation can take"`
	Gravity       float64 `param:"2,300,log" unit:"mm" doc:"room between field capacity and saturation"` // G
	Rate          float64 `param:"0.05,50,log" unit:"mm/h" doc:"drainage when saturated"`
	Storage       float64 `state:"" unit:"mm"` // water held, mm
}

func (l *HoltanLayer) room() float64 { return max(l.FieldCapacity+l.Gravity-l.Storage, 0) }

// drainage returns what the layer would pass down in so many hours, in mm.
func (l *HoltanLayer) drainage(hours float64) float64 {
	return max(l.Storage-l.FieldCapacity, 0) * min(l.Rate*hours/l.Gravity, 1)
}

// InfiltrationCapacity returns the rate at which the surface can take in water at a time of
// year, in mm/h, by Holtan's equation.
func (h *Holtan) InfiltrationCapacity(at time.Time) float64 { return h.capacity(h.Growth.At(at)) }

func (h *Holtan) capacity(growth float64) float64 {
	return 10*growth*h.Crop*fastmath.Pow(h.Upper.room()*0.1, 1.4) + h.Limiting
}

// SetDeficit starts the soil so many mm short of field capacity, as if it had
// dried from there by its own rule. A negative deficit is water above field
// capacity, which fills the lower layer first. The soil is never left below the
// wilting point or above saturation.
func (h *Holtan) SetDeficit(deficit float64) {
	h.Upper.Storage, h.Lower.Storage = h.Upper.FieldCapacity, h.Lower.FieldCapacity
	if deficit >= 0 {
		h.evaporate(deficit)
		return
	}
	below := min(-deficit, h.Lower.Gravity)
	h.Lower.Storage += below
	h.Upper.Storage += min(-deficit-below, h.Upper.Gravity)
}

// Step implements [freshet.Process].
func (h *Holtan) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	demand := max(w.PET-out.Evaporated, 0)
	if h.StillInRain && w.Precip > 0 {
		demand = 0
	}
	if water == 0 && h.Upper.Storage <= h.Upper.FieldCapacity && h.Lower.Storage <= h.Lower.FieldCapacity {
		out.Evaporated += h.evaporate(demand)
		return 0
	}
	var growth float64
	if water > 0 {
		growth = h.Growth.At(w.Time.Add(w.Step / 2))
	}
	substeps := (w.Step-1)/cmp.Or(h.MaxStep, 10*time.Minute) + 1
	share := 1 / float64(substeps)
	hours, supply := share*float64(w.Step)/float64(time.Hour), share*water
	var shed, percolated, evaporated float64
	for range substeps {
		percolation := h.Lower.drainage(hours)
		h.Lower.Storage -= percolation
		seepage := min(h.Upper.drainage(hours), h.Lower.room())
		var soaked float64
		if supply > 0 {
			soaked = min(supply, h.Upper.room()+seepage)
			if soaked > h.Limiting*hours {
				soaked = min(soaked, h.capacity(growth)*hours)
			}
		}
		h.Upper.Storage += soaked - seepage
		h.Lower.Storage += seepage
		shed, percolated = shed+(supply-soaked), percolated+percolation
		if demand > 0 {
			evaporated += h.evaporate(share * demand)
		}
	}
	out.Overland += shed
	out.Evaporated += evaporated
	out.Interflow += h.Tiled * percolated
	return (1 - h.Tiled) * percolated
}

// evaporate meets what it can of a demand, and returns that, in mm.
func (h *Holtan) evaporate(demand float64) float64 {
	upper, lower := &h.Upper, &h.Lower
	alone := min(demand, max(upper.Storage-(upper.FieldCapacity+upper.Gravity)/2, 0))
	fromUpper := min(alone+(demand-alone)/2, upper.Storage)
	fromLower := min(max(demand-fromUpper, 0), lower.Storage)
	upper.Storage -= fromUpper
	lower.Storage -= fromLower
	return fromUpper + fromLower
}

// Stored returns the water in both layers, in mm.
func (h *Holtan) Stored() float64 { return h.Upper.Storage + h.Lower.Storage }

// Validate implements [freshet.Store].
func (h *Holtan) Validate(step time.Duration) error {
	var substep error
	if h.MaxStep != 0 {
		substep = check.AtLeast("MaxStep, in seconds,", h.MaxStep.Seconds(), 1)
	}
	return check.All("infiltration.Holtan", check.Step(step), substep,
		check.NonNegative("Crop", h.Crop), check.EachNonNegative("Growth", h.Growth), check.NonNegative("Limiting", h.Limiting),
		h.Upper.validate("Upper"), h.Lower.validate("Lower"), check.Range("Tiled", h.Tiled, 0, 1))
}

// validate accepts a Storage above saturation: the layer then takes in nothing
// more than it passes on, and the excess drains away.
func (l *HoltanLayer) validate(name string) error {
	return check.All(name, check.NonNegative("FieldCapacity", l.FieldCapacity), check.Positive("Gravity", l.Gravity),
		check.NonNegative("Rate", l.Rate), check.NonNegative("Storage", l.Storage))
}
