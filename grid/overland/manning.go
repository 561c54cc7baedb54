package overland

import (
	"math"

	"github.com/freshet-hydro/freshet/internal/fastmath"
)

// conveyance returns the part of Manning's law that depends on the depth, and its derivative.
func (s *site) conveyance(depth float64) (value, derivative float64) {
	moving := depth - s.detention
	if !(moving > 0) {
		return 0, 0
	}
	perDepth := s.smoothness * fastmath.Exp2(2.0/3*fastmath.Log2(moving))
	return perDepth * moving, 5.0 / 3 * perDepth
}

// backflow is conveyance for water that climbs to a higher cell. Only the part
// above that cell's ground can cross.
func (s *site) backflow(level float64, to *site) (value, derivative float64) {
	return s.conveyance(level - to.ground)
}

// drive returns the part of Manning's law that depends on the fall of the water's
// surface, as a factor on the fall: 1/√|fall|. It also returns the derivative of
// their product.
func drive(fall, flatDrop float64) (secant, tangent float64) {
	if fall = math.Abs(fall); fall > flatDrop {
		secant = 1 / math.Sqrt(fall)
		return secant, secant / 2
	}
	secant = 1 / math.Sqrt(flatDrop)
	return secant, secant
}
