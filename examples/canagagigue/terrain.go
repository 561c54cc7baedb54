package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// What the thesis prints of its terrain.
const (
	fineCell          = 100  // m
	fineCells         = 5250 // 52.5 km²
	lowest, highest   = 368.0, 465.0
	meanSlope         = 0.015
	coarsestCell      = 1000 // m
	mapRows, mapCols  = 110, 70
	length, halfWidth = 10800.0, 3100.0 // of the oval that stands in for the basin, m
)

// terrain is the ground on the model's cells, and on the finest ones.
type terrain struct{ ground, fine *raster.Map }

// syntheticTerrain returns a generated basin with the printed area, range of
// elevation and mean slope: on the thesis's cells, and averaged to cells of the given size in m.
func syntheticTerrain(cell int) (t terrain, err error) {
	if cell < fineCell || cell > coarsestCell || cell%fineCell != 0 {
		return t, fmt.Errorf("-cell is %d; it must be a multiple of %d, up to %d", cell, fineCell, coarsestCell)
	}
	// Steeper stream beds take up more of the fixed relief, and leave gentler hillsides.
	streams, inside := streamNetwork(), outline()
	for gentle, steep := 0.0, 1.0; steep-gentle > 1e-3; {
		bedGradient := (gentle + steep) / 2
		if t.fine = valleys(inside, streams, bedGradient); slopeOf(t.fine) > meanSlope {
			gentle = bedGradient
		} else {
			steep = bedGradient
		}
	}
	t.ground, err = t.fine.Coarsen(cell/fineCell, raster.CoarsenSettings{Coverage: 0.5})
	return t, err
}

// streamPoint is in m east of the basin's axis, north of its foot, and upstream of the outlet.
type streamPoint struct{ x, y, upstream float64 }

// streamNetwork is a winding creek that flows south, with tributaries from each side in turn.
func streamNetwork() (points []streamPoint) {
	const spacing = 100.0
	for y := 0.0; y < 0.85*length; y += spacing {
		points = append(points, streamPoint{350 * math.Sin(y/1100), y, y})
	}
	for i, side := 12, 1.0; i < 80; i, side = i+11, -side {
		p := points[i]
		for step := range 22 {
			bearing := side * (1.15 - 0.03*float64(step))
			p = streamPoint{p.x + spacing*math.Sin(bearing), p.y + spacing*math.Cos(bearing), p.upstream + 1.3*spacing}
			points = append(points, p)
		}
	}
	return points
}

func position(c raster.Cell) (x, y float64) {
	return (float64(c.Col) + 0.5 - mapCols/2) * fineCell, (mapRows - 0.5 - float64(c.Row)) * fineCell
}

// outline has data in the cells that lie deepest within a lobed oval.
func outline() *raster.Map {
	inside := raster.New(mapRows, mapCols, fineCell, func(c raster.Cell) float64 {
		x, y := position(c)
		x, y = x/halfWidth, 2*y/length-1
		return math.Hypot(x, y) * (1 + 0.04*math.Sin(5*math.Atan2(x, y)))
	})
	for _, index := range ranked(inside)[fineCells:] {
		inside.Values[index] = math.NaN()
	}
	return inside
}

// valleys raises the ground evenly away from the streams, whose beds have a
// gradient relative to the hillsides', and stretches it to the printed relief.
func valleys(inside *raster.Map, streams []streamPoint, bedGradient float64) *raster.Map {
	low, high := math.Inf(1), math.Inf(-1)
	ground := raster.New(mapRows, mapCols, fineCell, func(c raster.Cell) float64 {
		if math.IsNaN(inside.At(c)) {
			return math.NaN()
		}
		x, y := position(c)
		level := math.Inf(1)
		for _, p := range streams {
			level = min(level, bedGradient*p.upstream+math.Sqrt((x-p.x)*(x-p.x)+(y-p.y)*(y-p.y)))
		}
		low, high = min(low, level), max(high, level)
		return level
	})
	return ground.Apply(func(level float64) float64 { return lowest + (highest-lowest)*(level-low)/(high-low) })
}

// slopeOf returns the mean gradient by central differences, in m/m.
func slopeOf(ground *raster.Map) float64 {
	var sum, count float64
	for index := range ground.Values {
		c := cellAt(ground, index)
		at := func(south, east int) float64 { return ground.At(raster.Cell{Row: c.Row + south, Col: c.Col + east}) }
		if rise := math.Hypot(at(0, 1)-at(0, -1), at(1, 0)-at(-1, 0)); !math.IsNaN(rise) {
			sum, count = sum+rise/(2*ground.CellSize), count+1
		}
	}
	return sum / count
}

// ranked lists the cells that have data, as indexes into Values, from the lowest value up.
func ranked(m *raster.Map) (indexes []int) {
	for index, value := range m.Values {
		if !math.IsNaN(value) {
			indexes = append(indexes, index)
		}
	}
	slices.SortStableFunc(indexes, func(a, b int) int { return cmp.Compare(m.Values[a], m.Values[b]) })
	return indexes
}

func cellAt(m *raster.Map, index int) raster.Cell {
	return raster.Cell{Row: index / m.Cols, Col: index % m.Cols}
}
