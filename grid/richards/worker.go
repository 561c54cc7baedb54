package richards

import (
	"cmp"
	"math"
	"time"
)

// worker steps one group of columns at a time. The lanes iterate together, but
// each has its own clock and its own step, so no result depends on its neighbours.
type worker struct {
	*edges   // apart from any pointer, so that Go allocates it on whole cache lines
	work     []scratch
	progress [lanes]progress
	vector   kernels // with nil functions if there are none

	tolerance, headTolerance, closure, maxStep float64
	failure                                    *failure // of the lowest column that has failed
}

// Errors of flow above this depth, in m, count for less: the weather soon wipes them out.
const fleetingDepth = 0.03

func newWorker(b *Batch) *worker {
	w := &worker{edges: new(edges), work: make([]scratch, len(b.thickness)+1)}
	if len(vectorKernels) > 0 {
		w.vector = vectorKernels[0]
	}
	w.tolerance = cmp.Or(b.settings.Tolerance, defaultTolerance)
	w.headTolerance = cmp.Or(b.settings.HeadTolerance, defaultHeadTolerance*w.tolerance/defaultTolerance)
	w.closure = 0.1 * math.Sqrt(w.tolerance/defaultTolerance) // the error left is about its square
	w.maxStep = cmp.Or(b.settings.MaxStep, 24*time.Hour).Hours() / 24
	for l := range lanes {
		top := 0.0
		for i, thickness := range b.thickness {
			s := &w.work[i]
			s.lasting[l] = 1 - 1/mulAdd(top/fleetingDepth, top/fleetingDepth, 1)
			top += thickness
			s.thickness[l], s.perThickness[l], s.perDistance[l], s.weight[l] = thickness, 1/thickness, 1/b.distance(i), 1/(thickness+smoothingDepth)
		}
		w.step[l], w.perStep[l], w.baseLength[l] = 1, 1, 1 // sound numbers for a lane that is never used
	}
	return w
}

// advance takes groups from..to through a step of so many days.
func (w *worker) advance(b *Batch, from, to int, days float64) {
	for first := from * lanes; first < to*lanes; first += lanes {
		cells, _ := b.column(first)
		busy := min(lanes, len(b.nextStep)-first)
		for l := range lanes {
			w.accept[l], w.reset[l], w.progress[l] = 0, 1, progress{}
			if l < busy {
				w.load(b, first+l, days)
			}
		}
		w.settle(cells)
		for busy > 0 {
			w.iterate(cells, b.tables, busy)
			concluded, stillBusy := 0, 0
			for l := range lanes {
				w.accept[l], w.reset[l] = 0, 0
				if w.progress[l].left > 0 && w.judge(b, first+l) {
					concluded++
				}
				if w.progress[l].left > 0 {
					stillBusy++
				} else if w.accept[l] == 0 {
					w.reset[l] = 1 // keeps an idle lane's numbers from drifting
				}
			}
			if concluded > 0 {
				w.settle(cells)
			}
			busy = stillBusy
		}
	}
}

// iterate uses the vector kernel unless one lane alone is busy.
func (w *worker) iterate(cells []cell, tables []segment, busy int) {
	if w.vector.iterate != nil && busy > 1 {
		w.vector.iterate(cells, w.work, tables, w.edges)
		return
	}
	for l := range lanes {
		if w.progress[l].left > 0 {
			iterateLane(cells, w.work, tables, w.edges, l)
		}
	}
}

func (w *worker) settle(cells []cell) {
	if w.vector.settle != nil {
		w.vector.settle(cells, w.work, w.edges)
		return
	}
	for l := range lanes {
		if w.accept[l] > 0 || w.reset[l] > 0 && w.progress[l].left > 0 {
			settleLane(cells, w.work, w.edges, l)
		}
	}
}

// load sets a lane's boundaries from its column's forcing, and starts its first inner step.
func (w *worker) load(b *Batch, column int, days float64) {
	cells, l := b.column(column)
	f, toRate := &b.Forcing[column], 0.001/days
	b.Flux[column] = Flux{}
	for i, uptake := range f.Uptake {
		w.work[i].demand[l] = uptake * toRate
	}
	for i := len(f.Uptake); i < len(cells); i++ {
		w.work[i].demand[l] = 0
	}
	w.perStressedRange[l] = 1 / (cmp.Or(f.StressHead, -80) - wiltingHead)

	w.dryHead[l], w.wetHead[l], w.wetK[l] = cmp.Or(f.Surface.DryHead, -150), lesser(f.Surface.Detention/1000, mostHead), 1
	if f.Surface.Fixed {
		w.dryHead[l], w.wetHead[l], w.wetK[l] = f.Surface.Head, f.Surface.Head, b.relativeK(&cells[0], l, f.Surface.Head)
	}
	w.dryK[l] = b.relativeK(&cells[0], l, w.dryHead[l])
	w.loadBase(b, column, f.Base)

	w.progress[l] = progress{left: days, length: days, rain: f.Rain * toRate, evaporation: f.Evaporation * toRate}
	w.begin(b, column)
}

func (w *worker) loadBase(b *Batch, column int, base Base) {
	cells, l := b.column(column)
	half, ks := b.thickness[len(cells)-1]/2, b.baseKs[column]
	drop, length := half-base.Head, half
	switch base.Kind {
	case WaterTable:
		length -= lesser(base.Head, 0)
	case FreeDrainage:
		const veryDeep = 1e15 // m; makes the gradient 1
		drop, length = veryDeep, veryDeep
	case Closed:
		ks = 0
	}
	// Next to the boundary K is the mean with the boundary's own; far from it, the cell's.
	shared := 0.5 * half / length
	w.baseWeight[l], w.baseFixed[l] = ks*(1-shared), ks*shared*b.relativeK(&cells[len(cells)-1], l, base.Head)
	w.baseDrop[l], w.baseLength[l], w.baseResistance[l] = drop, length, base.Resistance
}

func (b *Batch) relativeK(c *cell, lane int, head float64) float64 {
	s := b.segment(c, lane, head)
	return mulAdd(s.slope, head, s.conductivity)
}
