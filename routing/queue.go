package routing

import (
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/transit"
)

// maxQueue is the longest delay of a [Lag] or a [UnitHydrograph], in steps.
const maxQueue = 1e6

// Queue is the water in transit through a [Lag] or a [UnitHydrograph]. The
// zero Queue is empty.
type Queue struct {
	Due  []float64     `state:"" unit:"m³"` // volume that leaves in each coming step, as rate × seconds
	Step time.Duration `state:""`           // the step that Due is divided by
}

func (q *Queue) route(weights []float64, inflow float64, step time.Duration) float64 {
	//lanes:never
	if step != q.Step {
		q.Due, q.Step = transit.Rebin(q.Due, q.Step, step), step
	}
	seconds := float64(step) * 1e-9
	return transit.Pass(&q.Due, weights, inflow*seconds) / seconds
}

// validate checks the queue and the field, in hours, that sets its length.
func (q *Queue) validate(field string, hours float64, step time.Duration) error {
	if len(q.Due) > 0 && q.Step <= 0 {
		return fmt.Errorf("Queue.Step is %v; it must be above 0 when Queue.Due is set", q.Step)
	}
	if span := float64(len(q.Due)) * q.Step.Hours(); span > 2*maxQueue*step.Hours() {
		return fmt.Errorf("Queue.Due spans %g h; it must span at most %g h at a step of %v", span, 2*maxQueue*step.Hours(), step)
	}
	if err := check.Range(field, hours, 0, maxQueue*step.Hours()); err != nil {
		return err
	}
	return check.EachNonNegative("Queue.Due", q.Due)
}
