package groundwater

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/internal/check"
)

const (
	maxIterations = 50    // of one nonlinear solve
	maxFailures   = 60    // solves that may fail within one call
	leastShare    = 1e-6  // of a step, below which it is not divided
	rounding      = 1e-10 // a correction of the heads that is lost in rounding, m
)

// advance covers a step, in parts if it must.
func (a *Aquifer) advance(ctx context.Context, days float64) error {
	failures := 0
	// Shares are powers of two, or what is left, so they sum to exactly 1.
	for done, share := 0.0, 1.0; done < 1; {
		share = min(share, 1-done)
		p := pace{perDay: 1 / (share * days)}
		worst, ok := a.solve(ctx, p)
		if ok {
			a.record(p, share)
			done += share
			share *= 2
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if failures++; failures > maxFailures || share < leastShare {
			return fmt.Errorf("%w at %s on day %.6g", errNoConvergence, a.mesh.place(worst), a.Elapsed+done*days)
		}
		share /= 4
	}
	return nil
}

// equilibrate finds the steady state. If it is out of reach of the present heads,
// they are led toward it through ever longer steps with an artificial storage.
func (a *Aquifer) equilibrate(ctx context.Context) error {
	const yield, longEnough = 0.1, 1e8 // m/m, d
	worst, ok := a.solve(ctx, pace{})
	for days, failures := 1.0, 0; !ok && days < longEnough && failures < maxFailures && ctx.Err() == nil; {
		if _, moved := a.solve(ctx, pace{inertia: yield * a.mesh.area / days}); moved {
			days *= 3
		} else {
			days /= 4
			failures++
		}
	}
	if !ok {
		worst, ok = a.solve(ctx, pace{})
	}
	if !ok {
		return cmp.Or(ctx.Err(), fmt.Errorf("%w at %s in the steady state; there is none unless the boundaries can balance the stresses", errNoConvergence, a.mesh.place(worst)))
	}
	a.record(pace{}, 1)
	return nil
}

// solve iterates the heads to the end of one step. If it fails, it puts them
// back and returns the node with the largest imbalance.
//
// It starts with lagged conductances, whose symmetric equations are the cheapest
// to solve, and turns to Newton's method where that is slow or cells dry.
func (a *Aquifer) solve(ctx context.Context, p pace) (worst int, ok bool) {
	m, w := a.mesh, &a.work
	copy(w.start, w.head)
	for _, b := range a.FixedHeads {
		w.head[m.nodeOf[b.Cell]] = b.Head
	}
	limit := misfit{a.settings.Tolerance, cmp.Or(a.settings.Imbalance, math.Inf(1))}
	newton, previous := m.sloping, math.Inf(1)
	for iteration := 0; ctx.Err() == nil; iteration++ {
		a.assemble(p, newton)
		now := w.krylov.begin(&w.matrix, w.residual)
		if iteration > 0 && now.within(limit) {
			if w.rise = a.closingRise(p); math.Abs(w.rise) <= limit.head {
				return 0, true
			}
			// With little storage, the balance may need closer heads than the tolerance asks.
			if now.head < rounding || iteration >= maxIterations {
				w.rise = 0
				return 0, true
			}
		} else if iteration >= maxIterations || !check.IsFinite(now.head) {
			break
		}
		w.krylov.solve(&w.matrix, !newton, reduction(now, limit))
		damping := 1.0
		if iteration >= 8 && now.head > previous/2 {
			damping = 0.6 // breaks cycles around the kinks of drains and of storage
		}
		dried := a.correct(damping)
		newton = newton || dried || iteration >= 2 && now.head > previous/3
		previous = now.head
	}
	copy(w.head, w.start)
	clear(w.matrix.earlier) // an overflow may have spoilt the zeros that stand for missing neighbours
	clear(w.matrix.later)
	for i, r := range w.residual {
		if !check.IsFinite(r) {
			return i, false
		}
		if math.Abs(r) > math.Abs(w.residual[worst]) {
			worst = i
		}
	}
	return worst, false
}

// reduction returns the factor by which the next linear solve should shrink the
// residual. Far from the limit the equations will change again, so it is modest.
func reduction(now, limit misfit) float64 {
	enough := min(limit.head/now.head, limit.flow/now.flow) / 2
	if enough >= 0.002 {
		return min(enough, 0.1)
	}
	return 0.04
}

// correct applies the linear solution, and reports whether it emptied a cell.
func (a *Aquifer) correct(damping float64) (dried bool) {
	m, w := a.mesh, &a.work
	for k, s := range m.strata {
		for i := k * m.perLayer; i < (k+1)*m.perLayer; i++ {
			head := w.head[i] + damping*w.krylov.change[i]
			if c := &w.cells[i]; !s.confined && head < w.head[i] {
				// A fall that was worked out with elastic storage goes much less far once pores drain.
				if top := c.bottom + c.thickness; head < top && w.head[i]-c.bottom > c.thickness && c.yield > c.elastic {
					head = top - max((top-head)*c.elastic/c.yield, 1e-9)
				}
				if head < c.bottom {
					head, dried = c.bottom, true
				}
			}
			w.head[i] = head
		}
	}
	return dried
}

// closingRise returns the rise of the heads, in m, that would store the water
// left over in the residuals. It is zero in a steady state, and infinite if nothing has room.
func (a *Aquifer) closingRise(p pace) float64 {
	var leftover, capacity float64
	for i, r := range a.work.residual {
		leftover += r
		capacity += a.spareCapacity(i)
	}
	if p.perDay == 0 || leftover == 0 {
		return 0
	}
	return leftover / (capacity * p.perDay)
}

// spareCapacity returns node i's storage in m², or zero unless its head is free to
// move by the tolerance without meeting a kink in its storage.
func (a *Aquifer) spareCapacity(i int) float64 {
	c, head, margin := &a.work.cells[i], a.work.head[i], a.settings.Tolerance
	depth := head - c.bottom
	if a.work.fixed[i] || (depth < margin || math.Abs(depth-c.thickness) < margin) && a.mesh.canDry(i) {
		return 0
	}
	_, capacity := c.water(head)
	return capacity
}

// record adds a share of a converged solve's flows to the results. It then
// closes the balance, by moving all heads alike and by less than the tolerance.
func (a *Aquifer) record(p pace, share float64) {
	m, w := a.mesh, &a.work
	a.addBoundaries(share)
	for k := range a.FixedHeads {
		b := &a.FixedHeads[k]
		flow := share * w.surplus[m.nodeOf[b.Cell]]
		b.Flow += flow
		a.Budget.FixedHeads.add(-flow)
	}
	for i := range m.cells {
		if a.spareCapacity(i) > 0 {
			w.head[i] += w.rise
		}
		before, _ := w.cells[i].water(w.start[i])
		now, _ := w.cells[i].water(w.head[i])
		a.Budget.Storage.add(share * (before - now) * p.perDay)
	}
}
