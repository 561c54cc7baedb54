package groundwater_test

import (
	"context"
	"fmt"
	"log"

	"github.com/freshet-hydro/freshet/grid/groundwater"
)

// A square kilometre of sand beside a river, with a well that asks for too much.
func Example() {
	aquifer, err := groundwater.New(groundwater.Layout{
		Rows: 20, Cols: 20, CellSize: 50, Top: []float64{15},
		Layers: []groundwater.Layer{{Bottom: []float64{0}, Conductivity: []float64{8}}},
	}, groundwater.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for row := range 20 {
		aquifer.FixedHeads = append(aquifer.FixedHeads, groundwater.FixedHead{Cell: aquifer.Cell(0, row, 0), Head: 10})
	}
	for i := range aquifer.Recharge {
		aquifer.Recharge[i] = 0.0005
	}
	aquifer.Wells = []groundwater.Well{{Cell: aquifer.Cell(0, 10, 12), Rate: 1000}}

	if err := aquifer.Steady(context.Background()); err != nil {
		log.Fatal(err)
	}
	b := aquifer.Budget
	fmt.Printf("recharge %.0f + river %.0f = well %.0f m³/d, %.0f short\n", b.Recharge.In, b.FixedHeads.Net(), b.Wells.Out, b.Shortfall)
	// Output:
	// recharge 475 + river 138 = well 613 m³/d, 387 short
}
