package calibrate

import (
	"cmp"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Hybrid runs a global search and then polishes its best point with a local
// one. The zero Hybrid is the default method. What it uses for a nil field may
// improve from release to release; name both methods to pin them.
type Hybrid struct {
	Global Method // nil means the recommended global search
	Local  Method // nil means the recommended polish

	// Polish is the fraction of the budget that is kept for Local, which also
	// gets whatever Global leaves; 0 means the recommended share.
	Polish float64
}

func (m Hybrid) withDefaults() Hybrid {
	if m.Global == nil {
		m.Global = DDS{Batch: 4}
	}
	if m.Local == nil {
		m.Local = HookeJeeves{}
	}
	m.Polish = cmp.Or(m.Polish, 0.4)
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
