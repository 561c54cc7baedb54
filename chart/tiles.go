package chart

import (
	"fmt"
	"math"
)

// tiles are the lower triangle of a matrix of small panels: each variable
// against each before it and, optionally, its histogram on the diagonal.
type tiles struct {
	axes       []*axis
	rows       [][]float64 // rows[i][k] is a value on axes[k]
	dotted     [][]float64 // those of the rows that are drawn as dots
	dotSize    float64     // px
	histograms bool
}

// More variables than this leave no room for a panel in the largest picture.
const mostTiles = 40

// newTiles checks the rows, and fits an axis to each of their columns.
func newTiles(axesField string, axes []Axis, fewest int, rowsField string, rows [][]float64) (*tiles, error) {
	if len(axes) < fewest || len(axes) > mostTiles {
		return nil, fmt.Errorf("the number of %s is %d; it must be from %d to %d", axesField, len(axes), fewest, mostTiles)
	}
	for i, row := range rows {
		if err := checkValues(fmt.Sprintf("%s[%d]", rowsField, i), row, len(axes), axesField); err != nil {
			return nil, err
		}
	}
	t := &tiles{rows: rows, dotted: rows}
	for k, given := range axes {
		a := given.axis()
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, row := range rows {
			if a.shows(row[k]) {
				lo, hi = min(lo, row[k]), max(hi, row[k])
			}
		}
		if lo > hi {
			return nil, fmt.Errorf("%s[%d]: %w", axesField, k, nothingToDraw(a.log))
		}
		a.cover(lo, hi)
		t.axes = append(t.axes, a)
	}
	return t, nil
}

// firstRow is the variable of the top row. Without histograms, the first has no row.
func (t *tiles) firstRow() int {
	if t.histograms {
		return 0
	}
	return 1
}

func (t *tiles) figure(kind, title string) *figure {
	const margins = 90
	n := float64(len(t.axes) - t.firstRow())
	side := min(max(135*n+margins, 480), max(960, 95*n+margins))
	return &figure{kind: kind, title: title, width: side, height: side, tiles: t}
}

// points pairs two columns of the rows that are drawn.
func (t *tiles) points(x, y int) []point {
	points := make([]point, len(t.dotted))
	for i, row := range t.dotted {
		points[i] = point{row[x], row[y]}
	}
	return points
}

// histogram counts a column in bins of equal width on its axis. Both
// coordinates are shares of the panel.
func (t *tiles) histogram(k int) mark {
	bins := min(max(int(math.Sqrt(float64(len(t.rows)))), 5), 30)
	counts, most := make([]float64, bins), 0.0
	for _, row := range t.rows {
		if share := t.axes[k].share(row[k]); !math.IsNaN(share) {
			bin := min(max(int(share*float64(bins)), 0), bins-1)
			counts[bin]++
			most = max(most, counts[bin])
		}
	}
	m := mark{shape: bars, colour: midBlue}
	for bin, count := range counts {
		height := 0.92 * count / most
		m.points = append(m.points, point{float64(bin) / float64(bins), height}, point{float64(bin+1) / float64(bins), height})
	}
	return m
}

func (t *tiles) draw(s surface, area rect) {
	first := t.firstRow()
	n := len(t.axes) - first
	tall, numbers := area.height()/float64(n), 0.0
	for _, a := range t.axes[1:] {
		numbers = max(numbers, widest(tileTicks(a, tall)))
	}
	area.left += lineHeight + min(numbers, area.width()/3) + 2*tickLength
	wide := area.width() / float64(n)
	gap := min(8, wide/8, tall/8)
	for column, x := range t.axes[:n] {
		ticks := tileTicks(x, wide)
		var box rect
		for row := column + first; row < len(t.axes); row++ {
			left, top := area.left+float64(column)*wide, area.top+float64(row-first)*tall
			box = rect{left, top + gap, left + wide - gap, top + tall}
			if row == column {
				unit := &axis{hi: 1}
				t.histogram(row).draw(s, placeIn(box, unit, unit))
			} else {
				mark{shape: dots, colour: translucent(blue), width: t.dotSize, points: t.points(column, row)}.draw(s, placeIn(box, x, t.axes[row]))
			}
			frame := [][]point{box.outline()}
			for _, tick := range ticks {
				at := box.left + x.share(tick.value)*box.width()
				frame = append(frame, []point{{at, box.bottom}, {at, box.bottom + min(tickLength, gap/2)}})
			}
			if column == 0 && row > 0 {
				frame = append(frame, labelRow(s, t.axes[row], box)...)
			}
			s.stroke(frame, frameGrey, 1, nil)
		}
		labelColumn(s, x, ticks, box)
	}
}

// tileTicks returns few ticks for a side of so many pixels, but two if it can: one gives no scale.
func tileTicks(a *axis, side float64) (ticks []tick) {
	first := max(int(side/45), 3)
	for most := first; len(ticks) < 2 && most < first+5; most++ {
		ticks = a.ticks(most)
	}
	return ticks
}

// labelRow writes the numbers and the name of an axis to the left of the box, and returns its tick marks.
func labelRow(s surface, y *axis, box rect) (stubs [][]point) {
	for _, t := range tileTicks(y, box.height()) {
		at := box.bottom - y.share(t.value)*box.height()
		stubs = append(stubs, []point{{box.left - tickLength, at}, {box.left, at}})
		s.text(label{text: t.label, at: point{box.left - tickLength - 3, max(min(at+4, box.bottom+1), box.top+7)}, size: textSize, align: alignEnd})
	}
	s.text(label{text: shortenStart(y.label, box.height()), at: point{edge + 9, (box.top + box.bottom) / 2}, size: textSize, align: alignMiddle, upward: true})
	return stubs
}

// labelColumn writes the numbers and the name of an axis under the box, clear of its neighbours'.
func labelColumn(s surface, x *axis, ticks []tick, box rect) {
	y, taken := box.bottom+tickLength+13, math.Inf(-1)
	for _, t := range ticks {
		half := textWidth(t.label, textSize) / 2
		at := max(min(box.left+x.share(t.value)*box.width(), box.right-half), box.left+half)
		if math.Abs(at-taken) > 2*half+4 {
			s.text(label{text: t.label, at: point{at, y}, size: textSize, align: alignMiddle})
			taken = at
		}
	}
	s.text(label{text: shortenStart(x.label, box.width()), at: point{(box.left + box.right) / 2, y + lineHeight + 2}, size: textSize, align: alignMiddle})
}
