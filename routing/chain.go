package routing

import (
	"errors"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// Chain is routers in series, upstream first. An empty Chain passes flow straight on.
type Chain []freshet.Router

// Route implements [freshet.Router].
func (c Chain) Route(inflow float64, step time.Duration) (outflow float64) {
	for _, router := range c {
		inflow = router.Route(inflow, step)
	}
	return inflow
}

// Stored returns the water in all the routers, as rate × seconds.
func (c Chain) Stored() float64 { return parts.Stored(c) }

// Validate implements [freshet.Store].
func (c Chain) Validate(step time.Duration) error {
	if c.endless(0) {
		return errors.New("routing.Chain: it contains itself")
	}
	return parts.ValidateEach("routing.Chain", c, step)
}

// endless reports whether chains nest deeper than any but one that contains itself.
func (c Chain) endless(depth int) bool {
	return depth > 10_000 || slices.ContainsFunc(c, func(router freshet.Router) bool {
		inner, ok := router.(Chain)
		return ok && inner.endless(depth+1)
	})
}

// Err returns the first failure that one of the routers keeps.
func (c Chain) Err() error { return parts.FirstErr(c...) }
