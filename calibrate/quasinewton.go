package calibrate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/freshet-hydro/freshet/internal/check"
)

// QuasiNewton is a local method, and the quickest on a function that is mostly
// smooth. It measures the slope with a probe along each parameter, learns the
// curvature from successive slopes (BFGS), and steps to the least point of that
// quadratic within the bounds. The probes run in parallel. They start long, to
// see over small kinks and steps, and shorten as the moves do.
type QuasiNewton struct {
	// Step is the first length of the probes, as a fraction of the range, up to
	// 0.25; 0 means 0.01.
	Step float64

	// Tolerance ends the search once the probes are shorter than this fraction
	// of the range; 0 means 1e-7.
	Tolerance float64
}

func (m QuasiNewton) validate(int) error {
	return check.All("QuasiNewton", check.Range("Step", m.Step, 0, longestMove), fraction("Tolerance", m.Tolerance))
}

func (m QuasiNewton) minimize(s *search) bool {
	d := &descent{at: s.origin(), probe: cmp.Or(m.Step, firstProbe)}
	for !s.done() {
		if descend(s, []*descent{d}); d.probe < cmp.Or(m.Tolerance, 1e-7) {
			return true
		}
	}
	return false
}

// As fractions of the range.
const (
	firstProbe  = 0.01
	longestMove = 0.25 // the farthest that the quadratic is trusted
)

// A descent is one quasi-Newton search. Its vectors are in unit coordinates.
type descent struct {
	at        sample
	probe     float64
	twoSided  bool          // one probe along each axis has proved too rough
	curvature *mat.SymDense // nil when it has to be measured afresh
	u, slope  []float64     // where the slope was last measured, and what it was
}

// descend advances each descent by one step. They share their batches, so that
// several together keep more workers busy than one.
func descend(s *search, descents []*descent) {
	probed := tryEach(s, len(descents), func(i int) [][]float64 { return descents[i].probes(s) })
	moves, found := make([][]float64, len(descents)), make([]sample, len(descents))
	for i, d := range descents {
		d.learn(s, probed[i])
		moves[i], found[i] = d.bestMove(), d.at
	}
	// strides returns a descent's points at two lengths of its move, unless it has found a better one.
	strides := func(i int, lengths [2]float64) [][]float64 {
		if d := descents[i]; moves[i] != nil && found[i].loss >= d.at.loss {
			return [][]float64{d.along(s, moves[i], lengths[0]), d.along(s, moves[i], lengths[1])}
		}
		return nil
	}
	for rest := [][2]float64{{1, 2.2}, {0.4, 0.12}, {0.03, 0.005}}; len(rest) > 0; rest = rest[1:] {
		shorter := func(int) (points [][]float64) {
			for _, lengths := range rest[1:] {
				for i := range descents {
					points = append(points, strides(i, lengths)...)
				}
			}
			return points
		}
		var tried [][]sample
		s.guessing(shorter, func() {
			tried = tryEach(s, len(descents), func(i int) [][]float64 { return strides(i, rest[0]) })
		})
		for i := range descents {
			found[i] = found[i].orBetter(tried[i])
		}
	}
	for i, d := range descents {
		if found[i].loss >= d.at.loss { // blame the slope first, and then the curvature
			if d.twoSided {
				d.curvature = nil
			}
			d.twoSided = true
		}
		d.at = found[i].orBetter(probed[i])
		if floats.Distance(s.toUnit(d.at.z), d.u, math.Inf(1)) < d.probe/2 {
			d.probe /= 4
		}
	}
}

// offsets returns how far to probe from u: once, and a second time if the
// slope must be exact or the curvature is unknown. Next to a bound, both probes are on the open side.
func (d *descent) offsets(u float64) []float64 {
	both := []float64{d.probe, -d.probe}
	switch {
	case u+d.probe > 1:
		both = []float64{-d.probe, -2 * d.probe}
	case u-d.probe < 0:
		both = []float64{d.probe, 2 * d.probe}
	}
	if d.curvature != nil && !d.twoSided {
		return both[:1]
	}
	return both
}

func (d *descent) probes(s *search) (points [][]float64) {
	for k, u := range s.toUnit(d.at.z) {
		for _, offset := range d.offsets(u) {
			z := slices.Clone(d.at.z)
			z[k] = s.axes[k].at(u + offset)
			points = append(points, z)
		}
	}
	return points
}

// learn turns the probes' losses into the slope and the curvature. It sees no
// slope along an axis where a probe failed, so that the move leaves that axis alone.
func (d *descent) learn(s *search, probed []sample) {
	u := s.toUnit(d.at.z)
	slope, bends := make([]float64, len(u)), make([]float64, len(u))
	for k := range u {
		offsets := d.offsets(u[k])
		rise := (probed[0].loss - d.at.loss) / offsets[0]
		if len(offsets) == 2 {
			bends[k] = 2 * (rise - (probed[1].loss-d.at.loss)/offsets[1]) / (offsets[0] - offsets[1])
		} else {
			bends[k] = d.curvature.At(k, k)
		}
		if slope[k] = rise - bends[k]*offsets[0]/2; !check.IsFinite(slope[k]) {
			slope[k], bends[k] = 0, 0
		}
		probed = probed[len(offsets):]
	}
	if d.curvature == nil {
		d.curvature = mat.NewSymDense(len(u), nil)
		least := max(1e-5*floats.Norm(bends, math.Inf(1)), math.SmallestNonzeroFloat64)
		for k, bend := range bends {
			d.curvature.SetSym(k, k, max(math.Abs(bend), math.Abs(slope[k])/longestMove, least))
		}
	} else {
		d.updateCurvature(floats.SubTo(d.u, u, d.u), floats.SubTo(d.slope, slope, d.slope))
	}
	d.u, d.slope = u, slope
}

// updateCurvature is the BFGS update for a move and the turn in the slope that
// came with it, damped after Powell so that the quadratic keeps a minimum.
func (d *descent) updateCurvature(move, turn []float64) {
	var expected mat.VecDense
	expected.MulVec(d.curvature, mat.NewVecDense(len(move), move))
	predicted, measured := floats.Dot(move, expected.RawVector().Data), floats.Dot(move, turn)
	if !(predicted > 0) {
		return
	}
	if 0 < measured && measured < predicted {
		// BFGS is slow to unlearn a curvature that is too great, so ease all of it.
		ease := max(measured/predicted, 0.4)
		d.curvature.ScaleSym(ease, d.curvature)
		expected.ScaleVec(ease, &expected)
		predicted *= ease
	}
	if measured < 0.2*predicted {
		trust := 0.8 * predicted / (predicted - measured)
		floats.Scale(trust, turn)
		floats.AddScaled(turn, 1-trust, expected.RawVector().Data)
		measured = 0.2 * predicted
	}
	d.curvature.SymRankOne(d.curvature, -1/predicted, &expected)
	d.curvature.SymRankOne(d.curvature, 1/measured, mat.NewVecDense(len(turn), turn))
}

// bestMove minimises the quadratic within the bounds, one coordinate at a time.
// It returns nil if there is no move to make.
func (d *descent) bestMove() []float64 {
	move, slope := make([]float64, len(d.u)), slices.Clone(d.slope)
	for range 200 {
		largest := 0.0
		for k, u := range d.u {
			change := max(-u, -longestMove, min(1-u, longestMove, move[k]-slope[k]/d.curvature.At(k, k))) - move[k]
			move[k] += change
			for j := range slope {
				slope[j] += change * d.curvature.At(j, k)
			}
			largest = max(largest, math.Abs(change))
		}
		if !(largest > 1e-4*floats.Norm(move, math.Inf(1))) {
			break
		}
	}
	if !(floats.Norm(move, 1) > 0) {
		return nil
	}
	return move
}

func (d *descent) along(s *search, move []float64, length float64) []float64 {
	return s.point(func(k int, a axis) float64 { return a.at(d.u[k] + length*move[k]) })
}
