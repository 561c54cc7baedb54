package richards

import (
	"cmp"
	"fmt"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Surface says how the top of a column meets the air. The soil takes the rain
// and gives up the evaporation asked of it, while it can. What it cannot take
// ponds, and evaporation falls short once the surface has dried to DryHead.
// The zero Surface sheds ponded water at once.
type Surface struct {
	// Detention is the pond that may stand before water runs off, in mm. With
	// +Inf nothing runs off, which suits a caller that moves the pond itself.
	Detention float64 `unit:"mm"`

	DryHead float64 // lowest head at the surface, m; 0 means −150

	// Fixed holds the surface at Head, in m, with whatever water that takes.
	// Rain, evaporation and the pond then do not reach the soil.
	Fixed bool
	Head  float64 // see Fixed
}

// BaseKind is a kind of lower boundary.
type BaseKind string

// The kinds of lower boundary.
const (
	FreeDrainage BaseKind = ""            // gravity alone drains the lowest cell
	Closed       BaseKind = "closed"      // nothing passes
	FixedHead    BaseKind = "fixed head"  // the base is held at Head
	WaterTable   BaseKind = "water table" // the water table stands Head above the base, or −Head below it
)

// Base is the lower boundary of a column. The zero Base drains freely.
//
// A water table below the base is reached through soil as wet as the lowest
// cell, so that it becomes free drainage as it sinks.
type Base struct {
	Kind BaseKind // what Head means
	Head float64  // m

	// Resistance lies in series with the soil, in days: the head, in m, lost to a
	// flow of 1 m/d. It stands for a leaky bed, or for an aquifer's own response.
	Resistance float64
}

// Forcing is what a column of a [Batch] meets during a step. The rates are steady within it.
type Forcing struct {
	Rain        float64 // water that reaches the surface, mm over the step
	Evaporation float64 // asked of the pond and the soil's surface, mm over the step

	// Uptake is asked of each cell by roots, in mm over the step. It may be
	// shorter than the column, or nil. A negative value is a source.
	Uptake []float64

	// StressHead is the head, in m, below which uptake falls in a straight line,
	// to nothing at −160 m. 0 means −80.
	StressHead float64

	Surface Surface // the upper boundary
	Base    Base    // the lower boundary
}

// Flux is what crossed the boundaries of a column during a step.
type Flux struct {
	Infiltrated float64 // net flow into the soil at its surface, mm; negative when it leaves
	Evaporated  float64 // from the pond and the soil's surface, mm
	Uptake      float64 // by roots, less any sources, mm
	Runoff      float64 // spilt from the pond, mm
	Drained     float64 // through the base, mm; negative when water rises
}

// usable is the quick form of validate, for the time loop.
func (f *Forcing) usable(cells int) bool {
	within := func(v, lo, hi float64) bool { return v >= lo && v <= hi }
	for _, uptake := range f.Uptake {
		if !within(uptake, -mostDepth, mostDepth) {
			return false
		}
	}
	kind := f.Base.Kind
	return len(f.Uptake) <= cells && within(f.Rain, 0, mostDepth) && within(f.Evaporation, 0, mostDepth) &&
		within(f.StressHead, lowestStress, 0) && f.Surface.Detention >= 0 && within(f.Surface.DryHead, -mostHead, 0) &&
		within(f.Surface.Head, -mostHead, mostHead) && within(f.Base.Head, -mostHead, mostHead) && within(f.Base.Resistance, 0, mostResistance) &&
		(kind == WaterTable || kind == FreeDrainage || kind == Closed || kind == FixedHead)
}

const (
	mostDepth      = 1e9  // mm
	mostHead       = 1e4  // m
	mostResistance = 1e15 // d
	lowestStress   = -150 // m
)

func (f *Forcing) validate(cells int) error {
	if f.usable(cells) {
		return nil
	}
	if len(f.Uptake) > cells {
		return fmt.Errorf("the Uptake has %d values for %d cells", len(f.Uptake), cells)
	}
	errs := []error{
		check.Range("Rain", f.Rain, 0, mostDepth), check.Range("Evaporation", f.Evaporation, 0, mostDepth),
		check.Range("StressHead", f.StressHead, lowestStress, 0), check.NonNegative("Surface.Detention", min(f.Surface.Detention, mostDepth)),
		check.Range("Surface.DryHead", f.Surface.DryHead, -mostHead, 0), check.Range("Surface.Head", f.Surface.Head, -mostHead, mostHead),
		check.Range("Base.Head", f.Base.Head, -mostHead, mostHead), check.Range("Base.Resistance", f.Base.Resistance, 0, mostResistance),
	}
	for i, uptake := range f.Uptake {
		errs = append(errs, check.Range(fmt.Sprintf("Uptake[%d]", i), uptake, -mostDepth, mostDepth))
	}
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	return fmt.Errorf("Base.Kind is %q; it must be FreeDrainage, Closed, FixedHead or WaterTable", f.Base.Kind)
}
