package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
)

// A point is a pair of values or, once placed, of pixels from the top left.
type point struct{ x, y float64 }

func (p point) missing() bool { return math.IsNaN(p.x) || math.IsNaN(p.y) }

type shape int

const (
	line shape = iota
	dottedLine
	dots
	band  // filled between points and lower
	bars  // filled between points and zero
	boxes // filled, each from a point to the opposite corner in lower
	spans // a line from each point to its match in lower
)

// A mark is one series as it is drawn.
type mark struct {
	shape         shape
	name          string // in the legend, unless empty
	colour        color.NRGBA
	width         float64 // of a line or a dot, px
	dash          []float64
	points, lower []point
}

// simulatedLine styles the i-th simulation. Dashes take over when the colours run out.
func simulatedLine(i int, name string, points []point) mark {
	return mark{
		name:   cmp.Or(name, "Simulated"),
		colour: strokes[i%len(strokes)],
		dash:   dashes[i/len(strokes)%len(dashes)],
		width:  lineWidth(len(points)),
		points: points,
	}
}

func lineWidth(n int) float64 {
	if n > 1500 {
		return 0.9
	}
	return 1.4
}

func dotSize(n int) float64 {
	if n > 300 {
		return 3
	}
	return 6
}

// draw paints the mark, given the function that turns values into pixels.
func (m mark) draw(s surface, place func(point) point) {
	placeAll := func(points []point) []point {
		placed := make([]point, len(points))
		for i, p := range points {
			placed[i] = place(p)
		}
		return placed
	}
	placed := placeAll(m.points)
	switch m.shape {
	case line, dottedLine:
		var runs [][]point
		var lone []point // a value between two gaps has no line to show it
		for _, run := range thin(placed) {
			if len(run) == 1 {
				lone = append(lone, placed[run[0]])
			} else {
				runs = append(runs, pick(placed, run))
			}
		}
		s.stroke(runs, m.colour, m.width, m.dash)
		s.dots(lone, m.colour, 2*m.width)
		if m.shape == dottedLine {
			s.dots(distinct(placed, 1), m.colour, dotSize(len(placed)))
		}
	case dots:
		s.dots(distinct(placed, min(0.8*m.width, 3)), m.colour, m.width)
	case band:
		s.fill(bandOutlines(placed, placeAll(m.lower)), m.colour)
	case bars:
		zero := place(point{m.points[0].x, 0}).y
		s.fill([][]point{widenBars(placed, zero)}, m.colour)
	case boxes, spans:
		var shapes [][]point
		for i, to := range placeAll(m.lower) {
			switch from := placed[i]; {
			case from.missing() || to.missing():
			case m.shape == boxes:
				shapes = append(shapes, rect{from.x, from.y, to.x, to.y}.corners())
			default:
				shapes = append(shapes, []point{from, to})
			}
		}
		if m.shape == boxes {
			s.fill(shapes, m.colour)
		} else {
			s.stroke(shapes, m.colour, m.width, nil)
		}
	}
}

func pick(points []point, indices []int) []point {
	picked := make([]point, len(indices))
	for i, index := range indices {
		picked[i] = points[index]
	}
	return picked
}

// thin returns the indices to draw, as unbroken runs. Of neighbours in one
// column of pixels it keeps the first, the highest, the lowest and the last,
// which paint the same as all of them. A gap among them moves to the column's
// edge.
func thin(points []point) (runs [][]int) {
	var run []int
	endRun := func() {
		if len(run) > 0 {
			runs, run = append(runs, run), nil
		}
	}
	for i := 0; i < len(points); {
		if points[i].missing() {
			endRun()
			i++
			continue
		}
		first, top, bottom, last, gap := i, i, i, i, false
		for column := math.Floor(points[i].x); i < len(points); i++ {
			p := points[i]
			if p.missing() {
				gap = true
				continue
			}
			if math.Floor(p.x) != column {
				break
			}
			if last = i; p.y < points[top].y {
				top = i
			} else if p.y > points[bottom].y {
				bottom = i
			}
		}
		run = append(run, slices.Compact([]int{first, min(top, bottom), max(top, bottom), last})...)
		if gap {
			endRun()
		}
	}
	endRun()
	return runs
}

// distinct keeps one point from each square of the given side, px.
func distinct(points []point, side float64) (kept []point) {
	seen := make(map[[2]int]bool)
	for _, p := range points {
		if p.missing() {
			continue
		}
		if square := [2]int{int(p.x / side), int(p.y / side)}; !seen[square] {
			seen[square] = true
			kept = append(kept, p)
		}
	}
	return kept
}

// bandOutlines returns a polygon for each stretch where both edges are known.
func bandOutlines(upper, lower []point) (outlines [][]point) {
	for i := range upper {
		if lower[i].missing() {
			upper[i] = lower[i]
		}
	}
	for _, run := range thin(upper) {
		first, last := run[0], run[len(run)-1]
		if first == last { // a single step: give it some width
			outlines = append(outlines, rect{upper[first].x - 1.5, upper[first].y, upper[first].x + 1.5, lower[first].y}.corners())
			continue
		}
		var back []point
		for _, part := range thin(lower[first : last+1]) {
			back = append(back, pick(lower[first:], part)...)
		}
		slices.Reverse(back)
		outlines = append(outlines, append(pick(upper, run), back...))
	}
	return outlines
}

// widenBars closes an outline of bars, given as the two ends of each. Bars
// narrower than a pixel merge into the longest of them, which would otherwise
// fade away.
func widenBars(ends []point, zero float64) []point {
	outline := []point{{ends[0].x, zero}}
	for i := 0; i < len(ends); {
		start, tip := ends[i].x, zero
		for first := i; i < len(ends) && (i == first || ends[i+1].x-start <= 1.5); i += 2 {
			if math.Abs(ends[i].y-zero) > math.Abs(tip-zero) {
				tip = ends[i].y
			}
		}
		outline = append(outline, point{start, tip}, point{ends[i-1].x, tip})
	}
	return append(outline, point{ends[len(ends)-1].x, zero})
}

// drawKey paints the mark's sample in a legend.
func (m mark) drawKey(s surface, box rect) {
	middle := point{(box.left + box.right) / 2, (box.top + box.bottom) / 2}
	if m.shape == line || m.shape == dottedLine || m.shape == spans {
		s.stroke([][]point{{{box.left, middle.y}, {box.right, middle.y}}}, m.colour, 2, m.dash)
	}
	switch m.shape {
	case dots, dottedLine:
		s.dots([]point{middle}, m.colour, 6)
	case band, bars, boxes:
		s.fill([][]point{box.corners()}, m.colour)
	}
}
