package richards

import (
	"fmt"
	"math"
	"time"
)

// progress is where one column is in a step. Times are in days and rates in m/d.
type progress struct {
	left, length      float64 // a lane is idle once nothing is left
	rain, evaporation float64
	iterations        int // of the inner step in hand
	tries             int // inner steps begun
}

const (
	firstStep     = 1e-3  // d
	shortestStep  = 1e-12 // d
	maxIterations = 20

	// A column gives up after this many inner steps beyond those that MaxStep
	// and a tight tolerance call for, so that no input can make a step endless.
	spareTries = 100_000
)

// begin starts an inner step, dividing what is left evenly.
func (w *worker) begin(b *Batch, column int) {
	l := column % lanes
	p, next := &w.progress[l], b.nextStep[column]
	if !(next > 0) {
		next = firstStep
	}
	step := p.left
	if next = lesser(next, w.maxStep); step > next {
		step /= math.Ceil(step / next)
	}
	w.step[l], w.perStep[l] = step, 1/step
	w.mostInflow[l] = mulAdd(0.001*b.Pond[column], w.perStep[l], p.rain)
	w.supply[l] = w.mostInflow[l] - p.evaporation
	if b.Forcing[column].Surface.Fixed {
		w.mostInflow[l] = 1e30
	}
	p.iterations = 0
	p.tries++
}

// judge looks at a lane's latest iteration. It reports whether that ended the
// inner step, by being accepted or given up for a shorter one.
func (w *worker) judge(b *Batch, column int) (concluded bool) {
	l := column % lanes
	p, step := &w.progress[l], w.step[l]
	p.iterations++
	converged, excess := w.misfit[l] <= w.closure, w.change[l]/w.tolerance
	switch {
	case converged && (excess <= 2.5 || step < 1000*shortestStep):
		w.accept[l] = 1
		w.account(b, column)
		p.left -= step
		growth := lesser(0.9/excess, 3)
		if p.iterations > maxIterations/2 {
			growth = lesser(growth, 1)
		}
		// A step that was cut short to fit says nothing against a longer one.
		if next := step * growth; growth < 3 || next > b.nextStep[column] {
			b.nextStep[column] = next
		}
	case converged:
		w.reset[l], b.nextStep[column] = 1, step*greater(0.7/excess, 0.1)
	case p.iterations == maxIterations || w.misfit[l] != w.misfit[l]:
		w.reset[l], b.nextStep[column] = 1, step/5
	default:
		return false
	}
	if p.left > 0 && (b.nextStep[column] < shortestStep || float64(p.tries) > spareTries+10*p.length/w.maxStep+1000/w.tolerance) {
		w.fail(b, column)
	}
	if p.left > 0 {
		w.begin(b, column)
	}
	return true
}

// account books an accepted inner step to the column's pond and fluxes.
func (w *worker) account(b *Batch, column int) {
	l := column % lanes
	p, f, surface := &w.progress[l], &b.Flux[column], &b.Forcing[column].Surface
	toMM := 1000 * w.step[l]
	infiltrated := float64(w.infiltration[l] * toMM)
	pond := mulAdd(p.rain, toMM, b.Pond[column])
	if !surface.Fixed {
		pond = greater(pond-infiltrated, 0)
	}
	evaporated := lesser(p.evaporation*toMM, pond)
	if pond -= evaporated; w.infiltration[l] == w.supply[l] && !surface.Fixed {
		pond = 0 // all that is left is rounding
	}
	b.Pond[column] = lesser(pond, surface.Detention)
	f.Runoff += pond - b.Pond[column]
	f.Infiltrated += infiltrated
	f.Evaporated += evaporated
	f.Uptake += w.uptake[l] * toMM
	f.Drained += w.drainage[l] * toMM
}

// failure is a column that would not converge.
type failure struct {
	column, cell int
	depth        float64 // m
	after        time.Duration
}

func (f *failure) Error() string {
	return fmt.Sprintf("no convergence in cell %d, %.3g m deep, %v into the step", f.cell, f.depth, f.after)
}

// Column lets package grid name the place on the map.
func (f *failure) Column() int { return f.column }

// fail idles a lane, and blames the cell whose iterate strayed furthest.
func (w *worker) fail(b *Batch, column int) {
	cells, l := b.column(column)
	p := &w.progress[l]
	f := &failure{column: column, after: time.Duration((p.length - p.left) * float64(24*time.Hour))}
	worst, depth := -1.0, 0.0
	for i := range cells {
		depth += b.distance(i)
		head := cells[i].head[l]
		if strayed := math.Abs(w.work[i].head[l]-head) / (cells[i].reach[l] + math.Abs(head)); strayed > worst {
			worst, f.cell, f.depth = strayed, i, depth
		}
	}
	if w.failure == nil || column < w.failure.column {
		w.failure = f
	}
	p.left, b.nextStep[column] = 0, 0
}
