package groundwater_test

import (
	"context"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/grid/groundwater"
)

// The units of the TWRI problem.
const (
	foot = 0.3048                      // m
	cfs  = foot * foot * foot * perDay // a cubic foot per second, m³/d

	perDay = 86400 // seconds
)

// fixWestEdge holds the first column of a layer at a head.
func fixWestEdge(a *groundwater.Aquifer, layer, rows int, head float64) {
	for row := range rows {
		a.FixedHeads = append(a.FixedHeads, groundwater.FixedHead{Cell: a.Cell(layer, row, 0), Head: head})
	}
}

// twri returns the steady three-layer sample problem of McDonald and Harbaugh
// (1988), in metres and days. Its confined layers are made 100 ft thick.
func twri(settings groundwater.Settings) (*groundwater.Aquifer, error) {
	const speed = foot * perDay // a foot per second
	a, err := groundwater.New(groundwater.Layout{Rows: 15, Cols: 15, CellSize: 5000 * foot, Top: all(500 * foot), Layers: []groundwater.Layer{
		{Bottom: all(-150 * foot), Conductivity: all(0.001 * speed), Leakance: all(2e-8 * perDay)},
		{Bottom: all(-250 * foot), Conductivity: all(0.01 / 100 * speed), Leakance: all(1e-8 * perDay), Confined: true},
		{Bottom: all(-350 * foot), Conductivity: all(0.02 / 100 * speed), Confined: true},
	}}, settings)
	if err != nil {
		return nil, err
	}
	fill(a.Head, 0)
	fill(a.Recharge, 3e-8*speed)
	fixWestEdge(a, 0, 15, 0)
	fixWestEdge(a, 1, 15, 0)
	wells := []int{a.Cell(2, 4, 10), a.Cell(1, 3, 5), a.Cell(1, 5, 11)}
	for k := range 12 {
		wells = append(wells, a.Cell(0, 8+2*(k/4), 7+2*(k%4)))
	}
	for _, cell := range wells {
		a.Wells = append(a.Wells, groundwater.Well{Cell: cell, Rate: 5 * cfs})
	}
	for k, level := range []float64{0, 0, 10, 20, 30, 50, 70, 90, 100} {
		a.Drains = append(a.Drains, groundwater.Drain{Cell: a.Cell(0, 7, 1+k), Level: level * foot, Conductance: foot * speed})
	}
	return a, nil
}

// unconfined returns a drained aquifer with a block of low conductivity. It
// takes 18 steps of 10 days, then startDrySeason, then 18 more.
func unconfined(settings groundwater.Settings) (*groundwater.Aquifer, error) {
	const rows, cols = 20, 30
	k := make([]float64, rows*cols)
	fill(k, 10)
	for row := 5; row < 15; row++ {
		fill(k[row*cols+10:row*cols+20], 1)
	}
	a, err := groundwater.New(groundwater.Layout{Rows: rows, Cols: cols, CellSize: 100, Top: all(30),
		Layers: []groundwater.Layer{{Bottom: all(0), Conductivity: k, SpecificYield: all(0.1)}}}, settings)
	if err != nil {
		return nil, err
	}
	fill(a.Head, 10)
	fill(a.Recharge, 0.003)
	fixWestEdge(a, 0, rows, 10)
	for col := 1; col < cols; col++ {
		a.Drains = append(a.Drains, groundwater.Drain{Cell: a.Cell(0, 14, col), Level: 11, Conductance: 200})
	}
	return a, nil
}

// startDrySeason stops the recharge of unconfined and starts its well.
func startDrySeason(a *groundwater.Aquifer) {
	clear(a.Recharge)
	a.Wells = []groundwater.Well{{Cell: a.Cell(0, 4, 24), Rate: 600}}
}

// layered returns two heterogeneous aquifers and the aquitard between them, with
// wells and drains, to be run for 10 steps of 10 days. The reference has a side of 290 cells.
func layered(side int, settings groundwater.Settings) (*groundwater.Aquifer, error) {
	layers := []groundwater.Layer{
		{Bottom: all(20), SpecificYield: all(0.1)},
		{Bottom: all(10), SpecificStorage: all(1e-5), Confined: true},
		{Bottom: all(-20), SpecificStorage: all(1e-5), Confined: true},
	}
	for n := range layers {
		layers[n].Conductivity, layers[n].VerticalConductivity = make([]float64, side*side), make([]float64, side*side)
	}
	for i := range side * side {
		row, col := float64(i/side+1), float64(i%side+1)
		f := math.Pow(10, 0.5*math.Sin(2*math.Pi*row/58)*math.Cos(2*math.Pi*col/58))
		for n, k := range [...]float64{5 * f, 0.05 * f, 20 / f} {
			layers[n].Conductivity[i], layers[n].VerticalConductivity[i] = k, k/10
		}
	}
	a, err := groundwater.New(groundwater.Layout{Rows: side, Cols: side, CellSize: 25, Top: all(50), Layers: layers}, settings)
	if err != nil {
		return nil, err
	}
	fill(a.Head, 40)
	fill(a.Recharge, 0.001)
	fixWestEdge(a, 0, side, 40)
	for row := 28; row < side; row += 58 {
		for col := 28; col < side; col += 58 {
			a.Wells = append(a.Wells, groundwater.Well{Cell: a.Cell(2, row, col), Rate: 500})
		}
	}
	for row := 9; row < side; row += 20 {
		for col := 1; col < side; col++ {
			a.Drains = append(a.Drains, groundwater.Drain{Cell: a.Cell(0, row, col), Level: 40.2, Conductance: 50})
		}
	}
	return a, nil
}

// A drawdown is one point of a pumping test.
type drawdown struct {
	Days, Distance  float64 // since pumping began; from the well, m
	Computed, Exact float64 // m
}

// theis pumps 1,000 m³/d for a day from a confined aquifer with T = 100 m²/d and
// S = 0.001, in 201 × 201 cells of 10 m and steps of 5 minutes. It returns the
// drawdowns 50, 100 and 200 m away, hourly from the sixth hour, beside Theis's.
func theis(ctx context.Context) ([]drawdown, error) {
	const side, rate, transmissivity, storativity = 201, 1000, 100, 0.001
	a, err := groundwater.New(groundwater.Layout{Rows: side, Cols: side, CellSize: 10, Top: all(0), Layers: []groundwater.Layer{
		{Bottom: all(-10), Conductivity: all(transmissivity / 10), SpecificStorage: all(storativity / 10), Confined: true}}}, groundwater.Settings{})
	if err != nil {
		return nil, err
	}
	well := a.Cell(0, side/2, side/2)
	a.Wells = []groundwater.Well{{Cell: well, Rate: rate}}
	var drawdowns []drawdown
	for k := 1; k <= 24*12; k++ {
		if err := a.Advance(ctx, 5*time.Minute); err != nil {
			return nil, err
		}
		if k < 6*12 || k%12 != 0 {
			continue
		}
		for _, cells := range []int{5, 10, 20} {
			r := 10 * float64(cells)
			exact := rate / (4 * math.Pi * transmissivity) * wellFunction(r*r*storativity/(4*transmissivity*a.Elapsed))
			drawdowns = append(drawdowns, drawdown{a.Elapsed, r, -a.Head[well+cells], exact})
		}
	}
	return drawdowns, nil
}

// wellFunction returns W(u) = −γ − ln u − Σ (−u)ⁿ / (n n!), for u up to about 5.
func wellFunction(u float64) float64 {
	const euler = 0.5772156649015329
	w, term := -euler-math.Log(u), 1.0
	for n := 1.0; n < 40; n++ {
		term *= -u / n
		w -= term / n
	}
	return w
}
