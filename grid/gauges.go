package grid

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/grid/channel"
)

// gauges records the flow at the inner gauges, and the head at the wells.
type gauges struct {
	reaches  []int     // of each gauge
	passed   []float64 // each gauge in this weather step, m³
	readings []float64 // of the period: for each step, every gauge and then every well
}

func newGauges(w *Watershed, b *basin) (g gauges, err error) {
	if len(w.Gauges) > 0 && w.Streams == nil {
		return g, errors.New("there are Gauges but no Streams")
	}
	for k, c := range w.Gauges {
		i := b.siteAt(c)
		if i < 0 {
			return g, fmt.Errorf("the cell of Gauges[%d], at %v, is not in the basin", k, c)
		}
		if site := &b.sites[i]; site.stream == 0 {
			return g, fmt.Errorf("the cell of Gauges[%d], at %v, is not on a stream; its water reaches one at %v", k, c, cellOf(b.ground, b.sites[b.reaches[site.reach].site].index))
		}
		g.reaches = append(g.reaches, b.sites[i].reach)
	}
	g.passed = make([]float64, len(g.reaches))
	return g, nil
}

func (g *gauges) add(flux []channel.Flux) {
	for k, reach := range g.reaches {
		g.passed[k] += flux[reach].Outflow
	}
}

// read ends a weather step.
func (g *gauges) read(a *aquifer, step time.Duration) {
	for _, volume := range g.passed {
		g.readings = append(g.readings, volume/step.Seconds())
	}
	clear(g.passed)
	for _, well := range a.flow.Wells {
		g.readings = append(g.readings, a.flow.Head[well.Cell])
	}
}

// take returns the series of each gauge and of each of so many wells, and starts new ones.
func (g *gauges) take(wells int) *Readings {
	count := len(g.reaches) + wells
	if count == 0 {
		return nil
	}
	series := make([][]float64, count)
	for k, reading := range g.readings {
		series[k%count] = append(series[k%count], reading)
	}
	g.readings = g.readings[:0]
	return &Readings{slices.Clip(series[:len(g.reaches)]), series[len(g.reaches):]}
}
