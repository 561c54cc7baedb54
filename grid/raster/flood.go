package raster

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// move is a step to a neighbour, and its length in cells.
type move struct {
	rows, cols int
	length     float64
}

// neighbours lists the faces before the corners.
var neighbours = [8]move{
	{-1, 0, 1}, {0, 1, 1}, {1, 0, 1}, {0, -1, 1},
	{-1, 1, math.Sqrt2}, {1, 1, math.Sqrt2}, {1, -1, math.Sqrt2}, {-1, -1, math.Sqrt2},
}

func (m move) from(c Cell) Cell { return Cell{c.Row + m.rows, c.Col + m.cols} }

// flood is a priority flood. It is also the heap of the cells on its shore.
type flood struct {
	ground, filled *Map
	moves          []move
	rise           float64 // least fall from a cell to the next, m
	shore, order   []int
}

func (f *flood) Len() int      { return len(f.shore) }
func (f *flood) Swap(i, j int) { f.shore[i], f.shore[j] = f.shore[j], f.shore[i] }
func (f *flood) Push(i any)    { f.shore = append(f.shore, i.(int)) }

func (f *flood) Less(i, j int) bool {
	return f.filled.Values[f.shore[i]] < f.filled.Values[f.shore[j]]
}

func (f *flood) Pop() any {
	last := f.shore[len(f.shore)-1]
	f.shore = f.shore[:len(f.shore)-1]
	return last
}

// reach puts a cell on the shore, no lower than the floor, unless it has been reached or has no data.
func (f *flood) reach(i int, floor float64) {
	if level := f.ground.Values[i]; !math.IsNaN(level) && math.IsNaN(f.filled.Values[i]) {
		f.filled.Values[i] = max(level, floor)
		heap.Push(f, i)
	}
}

func (f *flood) spread() {
	for f.Len() > 0 {
		i := heap.Pop(f).(int)
		f.order = append(f.order, i)
		level := f.filled.Values[i]
		for _, m := range f.moves {
			if c := m.from(f.ground.cell(i)); f.ground.holds(c) {
				f.reach(f.ground.index(c), max(level+f.rise*m.length, math.Nextafter(level, math.Inf(1))))
			}
		}
	}
}

// fromEdges floods from the cells beside the map's border, or beside no data
// that reaches the border. An island inside a hole drains to its lowest cell.
func (f *flood) fromEdges() {
	g := f.ground
	var open []int
	for i := range g.Values {
		if c := g.cell(i); c.Row == 0 || c.Col == 0 || c.Row == g.Rows-1 || c.Col == g.Cols-1 {
			open = append(open, i)
		}
	}
	outside := make([]bool, len(g.Values))
	for len(open) > 0 {
		i := open[len(open)-1]
		open = open[:len(open)-1]
		f.reach(i, math.Inf(-1))
		if outside[i] || !math.IsNaN(g.Values[i]) {
			continue
		}
		outside[i] = true
		for _, m := range f.moves {
			if c := m.from(g.cell(i)); g.holds(c) {
				open = append(open, g.index(c))
			}
		}
	}
	f.spread()

	var islands []int
	for i, level := range g.Values {
		if !math.IsNaN(level) && math.IsNaN(f.filled.Values[i]) {
			islands = append(islands, i)
		}
	}
	slices.SortStableFunc(islands, func(a, b int) int { return cmp.Compare(g.Values[a], g.Values[b]) })
	for _, i := range islands {
		f.reach(i, math.Inf(-1))
		f.spread()
	}
}

// steepest returns the neighbour with the steepest descent, or -1 if none is lower.
func (f *flood) steepest(i int) int {
	best, steepest := -1, 0.0
	for _, m := range f.moves {
		c := m.from(f.filled.cell(i))
		if slope := (f.filled.Values[i] - f.filled.At(c)) / m.length; slope > steepest {
			best, steepest = f.filled.index(c), slope
		}
	}
	return best
}
