package infiltration

import (
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// Frost tracks how far the ground has thawed, from air temperature alone:
// equations 13 to 16 of Li and Simonovic (2002).
//
//	thawed = min(1, Warmth/ThawSum)^Exponent
//
// The ground freezes again, and Warmth restarts, after RefreezeDays below 0 °C.
// A soil holds a Frost as a field, calls Advance once a step and scales its
// rates by the result. The zero Frost never freezes.
type Frost struct {
	ThawSum      float64 `param:"2,400,log,optional" unit:"°C·d" doc:"temperature sum that thaws the ground fully"`
	Exponent     float64 `param:"0.1,8,log,optional" doc:"shape of the thaw; above 1 it starts slowly"`
	RefreezeDays float64 `param:"1,60,log,optional" unit:"d" doc:"unbroken cold that freezes the ground"`

	Warmth   float64 `state:"" unit:"°C·d"` // temperature sum since the ground froze, °C·d
	ColdDays float64 `state:"" unit:"d"`    // unbroken time below 0 °C, d
}

// Advance takes one step at an air temperature in °C. It returns the thawed
// share at the middle of the step: 0 is frozen and 1 is open.
func (f *Frost) Advance(temp float64, step time.Duration) (thawed float64) {
	sum := warmth.Advance(&f.Warmth, &f.ColdDays, temp, warmth.Days(step), f.RefreezeDays)
	return warmth.Share(sum, f.ThawSum, f.Exponent)
}

// Validate reports a field that is out of range.
func (f *Frost) Validate() error {
	return check.All("infiltration.Frost", check.NonNegative("ThawSum", f.ThawSum),
		check.NonNegative("Exponent", f.Exponent), check.NonNegative("RefreezeDays", f.RefreezeDays),
		check.NonNegative("Warmth", f.Warmth), check.NonNegative("ColdDays", f.ColdDays))
}
