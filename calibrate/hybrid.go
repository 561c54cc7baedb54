package calibrate

import (
	"cmp"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Hybrid runs a global search and then polishes its best point with a local
// one. The zero Hybrid is the default method, and spends nearly all its budget.
// Most of that goes on looking for the right valley: for the last digits of a
// smooth function with one minimum, use [QuasiNewton] alone.
//
// What it chooses for a zero field may improve from release to release; fill in
// the fields to pin it.
type Hybrid struct {
	// Global is the first search; nil means Race{}.
	Global Method

	// Local is the polish; nil means [QuasiNewton], after a narrow [CMAES] if
	// there are trials enough for both.
	Local Method

	// Polish is the fraction of the budget that is kept for Local, which also
	// gets whatever Global leaves; 0 means from 0.1 for six parameters or fewer,
	// to 0.35 for 21 or more.
	Polish float64
}

func (m Hybrid) validate(params int) error {
	errs := []error{fraction("Polish", m.Polish)}
	for _, part := range []Method{m.Global, m.Local} {
		if part != nil {
			errs = append(errs, part.validate(params))
		}
	}
	return check.All("Hybrid", errs...)
}

func (m Hybrid) minimize(s *search) bool {
	if m.Global == nil {
		m.Global = Race{}
	}
	// With few parameters the risk is the wrong valley; with many, stopping short in the right one.
	polish := cmp.Or(m.Polish, max(0.1, min(0.35, float64(len(s.axes))/60)))
	s.phase(m.Global, s.left()-int(polish*float64(s.left())))

	if m.Local == nil {
		m.Local = QuasiNewton{Step: 1e-3}
		// CMA-ES crosses the kinks and steps that stall a descent, but needs many trials to do it.
		if spare := s.left() - (100 + 15*len(s.axes)); spare >= 40*len(s.axes) {
			s.phase(CMAES{Radius: 0.03, Tolerance: 1e-5}, spare)
		}
	}
	return s.phase(m.Local, s.left())
}
