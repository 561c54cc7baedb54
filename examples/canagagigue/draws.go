package main

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// showDraws repeats the nine years on the weather of the seeds that follow the
// first. When the snow melts is left to chance, so one draw's NSE says little.
func (n *notebook) showDraws(ctx context.Context, variants []*variant, seed uint64, draws int) error {
	n.Printf("%-28s %28s %28s\n", "monthly NSE, many draws", "calibration", "validation")
	for _, v := range variants {
		var calibrations, validations []float64
		mean := make([]float64, len(v.runoff))
		for draw := range uint64(draws) {
			runoff := v.runoff
			if draw > 0 {
				weather, err := syntheticWeather(seed + draw)
				if err != nil {
					return err
				}
				other, err := n.simulate(ctx, v, weather)
				if err != nil {
					return err
				}
				runoff = other.runoff
			}
			calibration, validation, err := efficiencies(runoff)
			if err != nil {
				return err
			}
			calibrations, validations = append(calibrations, calibration), append(validations, validation)
			floats.AddScaled(mean, 1/float64(draws), runoff)
		}
		calibration, validation, err := efficiencies(mean)
		if err != nil {
			return err
		}
		n.Printf("%-28s %28s %28s\n", v.name, medianAndRange(calibrations), medianAndRange(validations))
		n.Printf("%-28s %28.2f %28.2f\n", "  the draws' mean runoff", calibration, validation)
	}
	n.Printf("\n")
	return nil
}

func medianAndRange(values []float64) string {
	sorted, last := slices.Sorted(slices.Values(values)), len(values)-1
	return fmt.Sprintf("median %.2f, %.2f to %.2f", (sorted[last/2]+sorted[(last+1)/2])/2, sorted[0], sorted[last])
}
