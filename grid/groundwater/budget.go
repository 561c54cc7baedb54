package groundwater

// A Term is one kind of flow, summed over the cells where it enters the moving
// groundwater and over those where it leaves.
type Term struct {
	In, Out float64 // m³/d, zero or more
}

// Net returns In − Out, m³/d.
func (t Term) Net() float64 { return t.In - t.Out }

func (t *Term) add(inflow float64) {
	if inflow > 0 {
		t.In += inflow
	} else {
		t.Out -= inflow
	}
}

// A Budget holds the mean flows of a solve.
type Budget struct {
	Storage Term // In is water released by falling heads

	Recharge, Wells, Drains, Leaks, Gradients, FixedHeads Term // as in Aquifer

	// Shortfall is what wells and negative recharge asked for and did not get
	// because their cells ran dry, m³/d. It is not part of the balance.
	Shortfall float64
}

// Residual returns all inflow less all outflow, m³/d. It is zero to rounding
// after a step of an aquifer with storage, and shrinks with the tolerance otherwise.
func (b Budget) Residual() float64 {
	return b.Storage.Net() + b.Recharge.Net() + b.Wells.Net() + b.Drains.Net() + b.Leaks.Net() + b.Gradients.Net() + b.FixedHeads.Net()
}
