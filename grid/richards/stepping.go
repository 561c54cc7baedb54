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

	// An inner step is the backward difference formula of second order, written for
	// flows: the mean flow over a step is past·(the mean over the last step) +
	// (1 − past)·(the flow at its end). With past = 0 that is backward Euler.
	step, past                     float64
	lastStep                       float64 // 0 if there is none under this forcing to build on
	infiltration, drainage, uptake float64 // means over the last step
}

const (
	firstStep     = 1e-3  // d
	shortestStep  = 1e-12 // d
	maxIterations = 20

	// Estimated errors do not shorten a step below this, in d. They do not vanish
	// with the step where saturated soil meets a sudden change of head.
	shortestForError = 1e-4

	// For each m of HeadTolerance, a step's drainage may be out by drainageSlack,
	// in m, plus drainageShare of itself: by default 0.00075 mm and 0.3%.
	drainageSlack = 5e-4
	drainageShare = 2

	// A column gives up after this many inner steps beyond those that MaxStep
	// and tight tolerances call for, so that no input can make a step endless.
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
	available, fixed := 0.001*b.Pond[column]/step+p.rain, b.Forcing[column].Surface.Fixed
	p.step, p.past, w.carry[l] = step, 0, 0
	// A pond that has run out cannot keep up the last step's infiltration.
	if past := step / (p.lastStep + step + step); p.lastStep > 0 && (fixed || available >= past*p.infiltration) {
		p.past, w.carry[l] = past, past*step/p.lastStep
	}
	perRest := 1 / (1 - p.past)
	w.step[l], w.perStep[l] = step*(1-p.past), perRest/step
	w.mostInflow[l] = float64(mulAdd(-p.past, p.infiltration, available) * perRest)
	w.supply[l] = mulAdd(-p.evaporation, perRest, w.mostInflow[l])
	if fixed {
		w.mostInflow[l] = 1e30
	}
	p.iterations, w.fresh[l] = 0, 1
	p.tries++
}

// excess returns how many times longer a lane's step is than the tolerances ask for, given the pond it began with, in m.
// The estimates are those of backward Euler, which grow with the square of the
// step, and so are on the safe side for the formula of second order.
func (w *worker) excess(l int, pond float64) float64 {
	p, base := &w.progress[l], &w.work[len(w.work)-1]
	drainageError := 0.5 * p.step * math.Abs(w.drainage[l]-base.startFlow[l])
	allowed := mulAdd(drainageShare*p.step, math.Abs(w.drainage[l]), drainageSlack)
	headError := w.headError[l]
	if pond > 0 && w.infiltration[l] == w.supply[l] {
		// The pond has run out, and the step has spread its water over the time after that too.
		headError = greater(headError, 0.5*pond/mulAdd(p.step, w.work[0].inflowSlope[l], leastYield))
	}
	forError := math.Sqrt(greater(headError, drainageError/allowed) / w.headTolerance)
	return greater(w.change[l]/(w.tolerance*(1-p.past)), lesser(forError, p.step*(1/shortestForError)))
}

// judge looks at a lane's latest iteration. It reports whether that ended the
// inner step, by being accepted or given up for a shorter one.
func (w *worker) judge(b *Batch, column int) (concluded bool) {
	l := column % lanes
	p, step := &w.progress[l], w.progress[l].step
	p.iterations++
	w.fresh[l] = 0
	converged, excess := w.misfit[l] <= w.closure, 0.0
	if converged {
		excess = w.excess(l, 0.001*b.Pond[column])
	}
	// Neither air nor roots dry soil beyond their limits, but a loss carried on from the last step can.
	tooDry := w.driest[l] < lesser(w.dryHead[l], wiltingHead)
	switch {
	case tooDry && p.past > 0:
		w.reset[l], p.lastStep = 1, 0
	case converged && (excess <= 2.5 || step < 1000*shortestStep):
		w.accept[l] = 1
		w.account(b, column)
		p.left, p.lastStep = p.left-step, step
		if tooDry {
			p.lastStep = 0
		}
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
		w.reset[l], b.nextStep[column], p.lastStep = 1, step/5, 0
	default:
		return false
	}
	if p.left > 0 && (b.nextStep[column] < shortestStep || p.tries > spareTries && float64(p.tries) > w.mostTries(p.length)) {
		w.fail(b, column)
	}
	if p.left > 0 {
		w.begin(b, column)
	}
	return true
}

func (w *worker) mostTries(days float64) float64 {
	return spareTries + 10*days/w.maxStep + 1000/w.tolerance + lesser(100/w.headTolerance, 10*days/shortestForError)
}

// account books an accepted inner step to the column's pond and fluxes.
func (w *worker) account(b *Batch, column int) {
	l := column % lanes
	p, f, surface := &w.progress[l], &b.Flux[column], &b.Forcing[column].Surface
	toMM := 1000 * p.step
	mean := func(last, end float64) float64 { return mulAdd(p.past, last-end, end) }
	p.infiltration, p.drainage, p.uptake = mean(p.infiltration, w.infiltration[l]), mean(p.drainage, w.drainage[l]), mean(p.uptake, w.uptake[l])
	infiltrated := float64(p.infiltration * toMM)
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
	f.Uptake += p.uptake * toMM
	f.Drained += p.drainage * toMM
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
