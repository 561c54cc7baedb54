package model

import (
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet"
)

// Balance accounts for the water of a run.
type Balance struct {
	Precip        float64 // mm
	Gained        float64 // from outside the budget, mm; negative for a loss
	Runoff        float64 // mm
	Evaporated    float64 // mm
	Drained       float64 // out of the lowest store, mm
	StorageChange float64 // including water in transit, mm
}

// Residual returns the water that is unaccounted for, in mm. It is zero but for rounding.
func (b Balance) Residual() float64 {
	return b.Precip + b.Gained - b.Runoff - b.Evaporated - b.Drained - b.StorageChange
}

// add takes in one step, and returns its flow.
func (b *Balance) add(drained float64, w *freshet.Weather, flux *freshet.Flux) (flow float64) {
	flow = flux.Overland + flux.Interflow + flux.Baseflow
	b.Precip += w.Precip
	b.Gained += flux.Gained
	b.Runoff += flow
	b.Evaporated += flux.Evaporated
	b.Drained += drained
	return flow
}

// isOpen reports whether more water is unaccounted for than rounding and a solver's tolerance can explain.
func (b Balance) isOpen() bool {
	return math.Abs(b.Residual()) > 1e-6*(1+b.Precip+math.Abs(b.Gained)+math.Abs(b.Runoff)+math.Abs(b.Evaporated)+math.Abs(b.Drained))
}

func (b Balance) gap() string {
	return fmt.Sprintf("%.3g mm is unaccounted for, of %.4g mm of precipitation", b.Residual(), b.Precip)
}

func (b Balance) drainage() string {
	return fmt.Sprintf("%.0f mm drains out of the lowest store, which is no part of the flow; end the stack with a store that feeds the stream, such as a reservoir.Linear", b.Drained)
}

// errOpenBalance is for a model of the library's own parts, which conserve water unless they are misused.
func errOpenBalance(gap string) error {
	return fmt.Errorf("model: the water balance does not close: %s; a parameter or a store is too large for the arithmetic, or two parts share their state", gap)
}

func openBalanceWarning(gap string) string {
	return fmt.Sprintf("The water balance does not close: %s. A part of your own does not report all that it holds, gains or loses; freshettest.Check finds out how.", gap)
}
