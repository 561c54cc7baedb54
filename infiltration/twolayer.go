package infiltration

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// TwoLayer is the surface and subsurface soil of Li and Simonovic (2002),
// equations 6 to 22. With s and u the saturations of the upper and the lower
// layer, C the thawed share, G the growth of the vegetation, λ the Exponent and
// T the air temperature above 0 °C, the rates in mm/d are:
//
//	infiltration       at most Infiltration·C/s^InfiltrationExponent
//	upper evaporation  Upper.Factor·T·C·s^λ
//	upper interflow    Upper.Interflow·C·s^λ
//	upper percolation  Upper.Percolation·C·(s − u)³, while s − u is above 0.01
//	lower evaporation  Lower.Factor·T·G·u^λ
//	lower interflow    Lower.Interflow·u^λ
//	lower percolation  Lower.Percolation·u^λ, which drains to the store below
//
// Water that cannot infiltrate is overland flow. Evaporation follows the
// temperature, as in the paper, and not the weather's PET. The equations are
// integrated in sub-steps, so the parameters mean the same at any step.
type TwoLayer struct {
	Infiltration         float64 `param:"1,500,log" unit:"mm/d" doc:"most infiltration when the upper layer is full"`
	InfiltrationExponent float64 `param:"0.2,6,log" doc:"how fast infiltration falls with saturation"`
	Exponent             float64 `param:"1,8,log" doc:"how fast the soil's losses rise with saturation"` // λ

	Upper Layer // the surface soil
	Lower Layer // the subsurface soil
	Frost Frost // throttles the upper layer

	// Vegetation gives G. It is usually the evaporation.Canopy above this soil.
	// With nil, G is 1.
	Vegetation interface{ Growth() float64 }
}

// Layer is one layer of a [TwoLayer] soil. Its saturation is
// (Storage/Capacity − Residual)/(1 − Residual), and may pass 1.
type Layer struct {
	Capacity    float64 `param:"10,800,log" unit:"mm" doc:"nominal storage of the layer"`
	Factor      float64 `param:"0.01,2,log" unit:"mm/°C/d" doc:"evaporation per degree-day when saturated"`
	Interflow   float64 `param:"0.01,60,log" unit:"mm/d" doc:"interflow when saturated"`
	Percolation float64 `param:"0.01,300,log" unit:"mm/d" doc:"coefficient of percolation"`
	Residual    float64 // share of Capacity that never leaves, 0 to 0.99

	Storage float64 `state:"" unit:"mm"` // water held, mm
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (t *TwoLayer) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	growth := 1.0
	if t.Vegetation != nil {
		growth = t.Vegetation.Growth()
	}
	return t.integrate(water, t.Frost.Advance(w.Temp, w.Step), growth, w, out)
}

// Stored returns the water in both layers, in mm.
func (t *TwoLayer) Stored() float64 { return t.Upper.Storage + t.Lower.Storage }

// Validate implements [freshet.Store].
func (t *TwoLayer) Validate(step time.Duration) error {
	return check.All("infiltration.TwoLayer", check.Step(step), check.NonNegative("Infiltration", t.Infiltration),
		check.Range("InfiltrationExponent", t.InfiltrationExponent, 0, 20), check.Range("Exponent", t.Exponent, 1, 20),
		t.Upper.validate("Upper"), t.Lower.validate("Lower"), t.Frost.Validate())
}

func (l *Layer) validate(name string) error {
	return check.All(name, check.AtLeast("Capacity", l.Capacity, 0.01), check.NonNegative("Factor", l.Factor),
		check.NonNegative("Interflow", l.Interflow), check.NonNegative("Percolation", l.Percolation),
		check.Range("Residual", l.Residual, 0, 0.99), check.NonNegative("Storage", l.Storage))
}
