package calibrate

import (
	"math"
	"slices"
)

// The methods suppose that a short move changes the loss a little. Between whole
// numbers it changes nothing, and over a constraint it is refused, so a method may
// take either for a minimum. The finish goes on from where the method stopped.

// phaseAndFinish is phase, but keeps a part of the trials for the finish if the problem needs one.
func (s *search) phaseAndFinish(m Method, trials int) (converged bool) {
	var share float64
	switch {
	case len(s.problem.Constraints) > 0 && s.integers() < len(s.axes):
		share = 0.4
	case s.integers() > 0:
		share = 0.25
	default:
		return s.phase(m, trials)
	}
	end := len(s.history) + trials
	s.phase(m, trials-int(share*float64(trials)))
	return s.phase(finish{}, end-len(s.history))
}

type finish struct{}

func (finish) validate(int) error { return nil }

// minimize takes turns at the integers and at the rest, until the integers stay as they are.
func (finish) minimize(s *search) bool {
	if s.origin(); s.best.z == nil {
		return false
	}
	mixed := s.integers() < len(s.axes)
	for !s.done() {
		for stepIntegers(s) {
		}
		if mixed && len(s.problem.Constraints) > 0 {
			slide(s)
		} else if mixed {
			QuasiNewton{Step: 1e-3}.minimize(s)
		}
		if !stepIntegers(s) && !tradeIntegers(s) && !(mixed && refitNeighbours(s)) {
			return !s.done() && !(mixed && s.cramped())
		}
	}
	return false
}

// shifted returns z with the integer on axis k changed by so many, within its bounds.
func shifted(s *search, z []float64, k int, by float64) []float64 {
	x, i := s.values(z), s.axes[k].param
	z = slices.Clone(z)
	z[k] = s.params[i].scaled(max(s.params[i].Min, min(s.params[i].Max, x[i]+by)))
	return z
}

// neighbours returns z with each integer from axis first on, in turn, one less and one more.
func neighbours(s *search, z []float64, first int) (points [][]float64) {
	for k := first; k < len(s.axes); k++ {
		if s.params[s.axes[k].param].Integer {
			points = append(points, shifted(s, z, k, -1), shifted(s, z, k, 1))
		}
	}
	return points
}

// stepIntegers moves each integer in turn, in strides that double while they gain. It reports whether any did.
func stepIntegers(s *search) bool {
	before := s.best.loss
	for k, a := range s.axes {
		for stride, last := 1.0, math.Inf(1); s.params[a.param].Integer && s.best.loss < last; stride *= 2 {
			last = s.best.loss
			s.tryAll([][]float64{shifted(s, s.best.z, k, -stride), shifted(s, s.best.z, k, stride)})
		}
	}
	return s.best.loss < before
}

// tradeIntegers moves two integers at once, by one each, as a slanting valley or constraint needs.
func tradeIntegers(s *search) bool {
	before := s.best
	for k, a := range s.axes {
		if s.params[a.param].Integer && s.best.loss == before.loss {
			s.tryAll(slices.Concat(neighbours(s, shifted(s, before.z, k, -1), k+1), neighbours(s, shifted(s, before.z, k, 1), k+1)))
		}
	}
	return s.best.loss < before.loss
}

// refitNeighbours gives the other parameters a few steps to suit each neighbouring whole number.
func refitNeighbours(s *search) bool {
	const steps = 3
	before, x := s.best.loss, s.bestX
	near := s.tryAll(neighbours(s, s.best.z, 0))
	slices.SortStableFunc(near, byLoss)
	for _, neighbour := range near {
		if s.best.loss < before || slices.Equal(s.values(neighbour.z), x) {
			continue
		}
		d := &descent{at: neighbour, probe: 1e-3}
		for i := 0; i < steps && !d.settled(); i++ {
			descend(s, []*descent{d})
		}
	}
	return s.best.loss < before
}
