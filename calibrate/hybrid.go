package calibrate

import (
	"cmp"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Hybrid runs a global search and then polishes its best point with a local
// one. The zero Hybrid is the default method. It gives 65% of the budget to a
// [Race], and polishes with a narrow [CMAES] and then [QuasiNewton]. That choice
// may improve from release to release; fill in the fields to pin it.
type Hybrid struct {
	Global Method // nil means the recommended global search
	Local  Method // nil means the recommended polish

	// Polish is the fraction of the budget that is kept for Local, which also
	// gets whatever Global leaves; 0 means the recommended share.
	Polish float64
}

func (m Hybrid) withDefaults() Hybrid {
	if m.Global == nil {
		m.Global = Race{}
	}
	if m.Local == nil {
		// The first crosses the kinks and steps that stall a descent; the second adds the last digits.
		m.Local = Hybrid{Global: CMAES{Radius: 0.03, Tolerance: 1e-5}, Local: QuasiNewton{Step: 1e-3}, Polish: 0.2}
	}
	m.Polish = cmp.Or(m.Polish, 0.35)
	return m
}

func (m Hybrid) validate(params int) error {
	m = m.withDefaults()
	return check.All("Hybrid", fraction("Polish", m.Polish), m.Global.validate(params), m.Local.validate(params))
}

func (m Hybrid) minimize(s *search) bool {
	m = m.withDefaults()
	s.phase(m.Global, s.left()-int(m.Polish*float64(s.left())))
	return s.phase(m.Local, s.left())
}
