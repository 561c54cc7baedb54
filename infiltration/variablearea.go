package infiltration

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fastmath"
)

// VariableArea is a soil whose contributing area grows as it fills, and as it
// freezes. Water that falls on that area drains to the store below, and the rest
// is kept until it evaporates:
//
//	contributing area = Fill^(Exponent·(1 − Sealing·(1 − thawed)))
//	evaporation       = Demand·PET·min(1, Fill/Stress)
//
// Without frost it is the soil of the HBV model. A high Exponent suits the
// prairie, where little runs off until the sloughs are full.
type VariableArea struct {
	Capacity float64 `param:"20,1200,log" unit:"mm" doc:"water that the soil can hold"`
	Exponent float64 `param:"0.5,12,log" doc:"how late the contributing area grows"`
	Stress   float64 `param:"0.2,1,optional" doc:"share of the soil's capacity below which evaporation falls short"` // 0 for none
	Demand   float64 `param:"0.6,1.8,log,optional" doc:"multiplier on PET"`                                          // 0 means 1
	Sealing  float64 `param:"0,1,optional" doc:"how far frozen ground sheds water: 0 not at all, 1 entirely"`
	Frost    Frost   // gives the thawed share

	// Fill is the water held, as a share of Capacity, so that one starting state
	// serves every parameter set of a calibration.
	Fill float64 `state:""`
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (v *VariableArea) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	exponent := v.Exponent * (1 - v.Sealing*(1-v.Frost.Advance(w.Temp, w.Step)))
	demand := w.PET
	if v.Demand != 0 {
		demand *= v.Demand
	}
	// Depths are shares of Capacity here, taken in sub-steps of at most a tenth.
	perMM := 1 / v.Capacity
	wetting, drying := water*perMM, (demand-out.Evaporated)*perMM
	substeps := 1
	if larger := max(wetting, drying); larger > 0.1 {
		substeps += int(min(10*larger, 100))
		wetting, drying = wetting/float64(substeps), drying/float64(substeps)
	}
	var kept, lost float64
	for range substeps {
		if wetting > 0 {
			taken := absorbed(v.Fill, wetting, exponent)
			v.Fill += taken
			kept += taken
		}
		if drying > 0 {
			taken := v.dried(drying)
			v.Fill -= taken
			lost += taken
		}
	}
	out.Evaporated += lost * v.Capacity
	return max(water-kept*v.Capacity, 0)
}

// absorbed solves d(fill)/d(water) = 1 − fill^exponent by the linearised trapezoidal rule.
func absorbed(fill, water, exponent float64) float64 {
	area := fastmath.Pow(fill, exponent)
	taken := water * (1 - area)
	if fill > 0 {
		taken *= fill / (fill + 0.5*water*exponent*area)
	}
	return max(min(taken, 1-fill), 0)
}

// dried returns what a demand takes, by the trapezoidal rule where the soil is stressed.
func (v *VariableArea) dried(demand float64) float64 {
	if v.Fill < v.Stress {
		demand *= v.Fill / (v.Stress + 0.5*demand)
	}
	return min(demand, v.Fill)
}

// Stored returns the water held, in mm.
func (v *VariableArea) Stored() float64 { return v.Fill * v.Capacity }

// Validate implements [freshet.Store].
func (v *VariableArea) Validate(step time.Duration) error {
	return check.All("infiltration.VariableArea", check.Step(step), check.Positive("Capacity", v.Capacity),
		check.Range("Exponent", v.Exponent, 0, 100), check.Range("Stress", v.Stress, 0, 1), check.NonNegative("Demand", v.Demand),
		check.Range("Sealing", v.Sealing, 0, 1), check.Range("Fill", v.Fill, 0, 1), v.Frost.Validate())
}
