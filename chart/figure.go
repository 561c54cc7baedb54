package chart

import (
	"errors"
	"image"
	"image/color"
	"math"
)

// A surface is a picture being painted, in CSS pixels from its top left.
type surface interface {
	stroke(lines [][]point, c color.NRGBA, width float64, dash []float64)
	fill(polygons [][]point, c color.NRGBA)
	dots(centres []point, c color.NRGBA, diameter float64)
	text(l label)
	image(box rect, img image.Image) // stretched without smoothing
}

type rect struct{ left, top, right, bottom float64 }

func (r rect) width() float64  { return r.right - r.left }
func (r rect) height() float64 { return r.bottom - r.top }
func (r rect) corners() []point {
	return []point{{r.left, r.top}, {r.right, r.top}, {r.right, r.bottom}, {r.left, r.bottom}}
}
func (r rect) outline() []point { return append(r.corners(), point{r.left, r.top}) }

// A figure is what every chart comes down to: marks on axes.
type figure struct {
	kind, title   string
	width, height float64 // px; 0 for the default
	x             *axis
	main          *panel
	above         *panel // optional: a strip that shares the x axis
	equal         bool   // a unit is as long on one axis as on the other
	cells         *cells // optional: a map that fills the main panel
	tiles         *tiles // optional: small panels, in place of x and main
}

type panel struct {
	y     *axis
	marks []mark
}

func (p *panel) add(m mark) { p.marks = append(p.marks, m) }

func (p *panel) addObserved(points []point) {
	for _, at := range points {
		if !at.missing() {
			p.add(mark{name: "Observed", colour: black, width: lineWidth(len(points)), points: points})
			return
		}
	}
}

func nothingToDraw(log bool) error {
	if log {
		return errors.New("nothing to draw: a logarithmic axis needs a value above 0, and there is none")
	}
	return errors.New("nothing to draw: there are no values, or all are missing")
}

// fitAxes sets the range of each axis from the marks.
func (f *figure) fitAxes() error {
	if f.cells != nil || f.tiles != nil {
		return nil
	}
	left, right := math.Inf(1), math.Inf(-1)
	for _, p := range []*panel{f.main, f.above} {
		if p == nil {
			continue
		}
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, m := range p.marks {
			for _, points := range [][]point{m.points, m.lower} {
				for _, at := range points {
					visible := f.x.shows(at.x) && p.y.shows(at.y)
					if visible {
						lo, hi = min(lo, at.y), max(hi, at.y)
					}
					if visible || f.x.zone != nil { // a gap at either end of a record is shown too
						left, right = min(left, at.x), max(right, at.x)
					}
				}
			}
		}
		if lo > hi {
			return nothingToDraw(p.y.log || f.x.log)
		}
		p.y.cover(lo, hi)
	}
	f.x.cover(left, right)
	return nil
}

// Spacing, px.
const (
	edge       = 12 // around the picture
	lineHeight = 17
	tickLength = 4
	panelGap   = 14
)

func (f *figure) draw(s surface) {
	area := rect{edge, edge, f.width - 2*edge, f.height - edge - 2*lineHeight - tickLength}
	if f.title != "" {
		s.text(label{text: shorten(f.title, titleSize, f.width-2*edge), at: point{edge, edge + 12}, size: titleSize})
		area.top += 24
	}
	if f.tiles != nil {
		f.tiles.draw(s, area)
		return
	}
	area.left += f.yAxisWidth(area.height())
	area.top += drawLegend(s, f.main.marks, area)
	withKey := area
	if f.cells != nil {
		area.right -= f.cells.keyWidth(area)
	}
	if f.equal {
		area = shrinkTo(area, (f.x.hi-f.x.lo)/(f.main.y.hi-f.main.y.lo))
	}
	if f.cells != nil {
		f.cells.draw(s, area, withKey)
	}
	ticks := xTicks(f.x, area.width())
	if f.above != nil {
		strip := area
		strip.bottom = area.top + 0.23*area.height()
		f.drawPanel(s, f.above, strip, ticks)
		area.top = strip.bottom + panelGap
	}
	f.drawPanel(s, f.main, area, ticks)
	f.drawXAxis(s, area, ticks)
}

// shrinkTo gives the box a ratio of width to height, keeping its top left.
func shrinkTo(box rect, ratio float64) rect {
	width := min(box.width(), box.height()*ratio)
	return rect{box.left, box.top, box.left + max(width, 4), box.top + max(width/ratio, 4)}
}

func yTicks(a *axis, height float64) []tick {
	if a.named != nil { // each names a row, so none can be left out
		return a.named
	}
	return a.ticks(max(int(height/38), 3))
}

// yAxisWidth returns the room for the label and the numbers of the y axes.
func (f *figure) yAxisWidth(height float64) float64 {
	width := widest(yTicks(f.main.y, height))
	if f.above != nil {
		width = max(width, widest(yTicks(f.above.y, 0)))
	}
	return lineHeight + width + 2*tickLength + 4
}

func widest(ticks []tick) (width float64) {
	for _, t := range ticks {
		width = max(width, textWidth(t.label, textSize))
	}
	return width
}

// xTicks returns as many ticks as have room for their labels.
func xTicks(a *axis, width float64) []tick {
	for most := max(int(width/58), len(a.named)); ; most-- {
		ticks := a.ticks(most)
		if float64(len(ticks)-1)*(widest(ticks)+14) <= width {
			return ticks
		}
		if most <= 2 {
			return ticks[:min(len(ticks), 1)]
		}
	}
}

// placeIn returns the function that turns values into pixels of the box.
func placeIn(box rect, x, y *axis) func(point) point {
	return func(at point) point {
		return point{box.left + x.share(at.x)*box.width(), box.bottom - y.share(at.y)*box.height()}
	}
}

func (f *figure) drawPanel(s surface, p *panel, box rect, xTicks []tick) {
	var grid, stubs [][]point
	for _, t := range xTicks {
		x := box.left + f.x.share(t.value)*box.width()
		grid = append(grid, []point{{x, box.top}, {x, box.bottom}})
	}
	ticks := yTicks(p.y, box.height())
	if box.height() < 2*lineHeight {
		ticks = ticks[:min(len(ticks), 1)]
	}
	for _, t := range ticks {
		y := box.bottom - p.y.share(t.value)*box.height()
		grid = append(grid, []point{{box.left, y}, {box.right, y}})
		stubs = append(stubs, []point{{box.left - tickLength, y}, {box.left, y}})
		s.text(label{text: t.label, at: point{box.left - tickLength - 3, y + 4}, size: textSize, align: alignEnd})
	}
	if f.cells == nil {
		s.stroke(grid, gridGrey, 1, nil)
	}
	s.stroke(append(stubs, box.outline()), frameGrey, 1, nil)
	for _, m := range p.marks {
		m.draw(s, placeIn(box, f.x, p.y))
	}
	name := shorten(p.y.label, textSize, f.height-2*edge)
	half := textWidth(name, textSize)/2 + 2
	middle := max(min((box.top+box.bottom)/2, f.height-half), half)
	s.text(label{text: name, at: point{edge + 9, middle}, size: textSize, align: alignMiddle, upward: true})
}

func (f *figure) drawXAxis(s surface, box rect, ticks []tick) {
	// centred keeps a label inside the picture.
	centred := func(text string, x, y float64) {
		half := textWidth(text, textSize)/2 + 2
		s.text(label{text: text, at: point{max(min(x, f.width-half), half), y}, size: textSize, align: alignMiddle})
	}
	var stubs [][]point
	y := box.bottom + tickLength + 13
	for i, t := range ticks {
		x := box.left + f.x.share(t.value)*box.width()
		stubs = append(stubs, []point{{x, box.bottom}, {x, box.bottom + tickLength}})
		centred(t.label, x, y)
		crowded := i == 0 && len(ticks) > 1 && ticks[1].below != "" &&
			box.left+f.x.share(ticks[1].value)*box.width()-x < textWidth(t.below, textSize)+8
		if !crowded {
			centred(t.below, x, y+lineHeight-2)
		}
	}
	s.stroke(stubs, frameGrey, 1, nil)
	centred(shorten(f.x.label, textSize, f.width-2*edge), (box.left+box.right)/2, y+lineHeight+2)
}
