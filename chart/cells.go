package chart

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
)

// cells is a grid of values with the key to their colours.
type cells struct {
	cols, rows int
	values     []float64 // row by row from the top left
	label      string

	palette color.Palette         // the first is transparent
	index   func(v float64) uint8 // into the palette
	scale   *axis                 // of the colour bar; nil for categories
	names   []string              // of the categories, from the palette's second colour
}

// Both ramps can be read without telling red from green: the first darkens
// steadily from yellow to blue, and the second runs from orange to blue
// through a pale grey that differs from the blank of no data.
var (
	sequential = []color.NRGBA{rgb(0xf6e98a), rgb(0x9ccf8a), rgb(0x3fa6a8), rgb(0x2568a8), rgb(0x1d2461)}
	diverging  = []color.NRGBA{rgb(0x8c3300), rgb(0xe58f3c), rgb(0xe8e6e1), rgb(0x62a3d1), rgb(0x0b3d7a)}
)

const rampColours, mostCategories = 65, 24

// colourByValue spreads a ramp over the range of the values.
func (c *cells) colourByValue(log, aboutZero bool) error {
	c.scale = &axis{log: log, tight: true}
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, v := range c.values {
		if c.scale.shows(v) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	if lo > hi {
		return nothingToDraw(log)
	}
	stops := sequential
	if aboutZero {
		if hi = max(-lo, hi); hi < tiny {
			hi = 1
		}
		stops, lo = diverging, -hi
	}
	c.scale.cover(lo, hi)
	c.palette = color.Palette{color.Transparent}
	for i := range rampColours {
		at := (float64(i) + 0.5) / rampColours * float64(len(stops)-1)
		c.palette = append(c.palette, blend(stops[int(at)], stops[int(at)+1], at-math.Floor(at)))
	}
	c.index = func(v float64) uint8 {
		if !c.scale.shows(v) { // zero on a logarithmic scale is data, not a blank
			return 1
		}
		return 1 + uint8(min(max(c.scale.share(v), 0)*rampColours, rampColours-1))
	}
	return nil
}

// colourByCode gives each code among the values a colour of its own.
func (c *cells) colourByCode(names map[int]string) error {
	var codes []float64
	for _, v := range c.values {
		i, known := slices.BinarySearch(codes, v)
		switch {
		case known || math.IsNaN(v):
		case v != math.Trunc(v) || math.Abs(v) > math.MaxInt32:
			return fmt.Errorf("a cell holds %g; with Categories, every cell must hold a whole number of 32 bits", v)
		case len(codes) == mostCategories:
			return fmt.Errorf("the cells hold more than %d codes, too many to tell apart by colour", mostCategories)
		default:
			codes = slices.Insert(codes, i, v)
		}
	}
	if len(codes) == 0 {
		return nothingToDraw(false)
	}
	c.palette = color.Palette{color.Transparent}
	for i, code := range codes {
		colour := fills[i%len(fills)]
		switch i / len(fills) {
		case 1:
			colour = blend(colour, black, 0.5)
		case 2:
			colour = blend(colour, white, 0.6)
		}
		c.palette = append(c.palette, colour)
		c.names = append(c.names, cmp.Or(names[int(code)], fmt.Sprint(int(code))))
	}
	c.index = func(v float64) uint8 {
		i, _ := slices.BinarySearch(codes, v)
		return uint8(i + 1)
	}
	return nil
}

const keyGap, keyBar = 16, 14 // px

// keyWidth returns the room that the key needs beside a map drawn in area.
func (c *cells) keyWidth(area rect) float64 {
	if c.scale != nil {
		return keyGap + keyBar + widest(yTicks(c.scale, area.height())) + 2*lineHeight
	}
	width := textWidth(printable(c.label), textSize)
	for _, name := range c.names {
		width = max(width, keyBar+6+textWidth(printable(name), textSize))
	}
	return keyGap + min(width, area.width()/3)
}

// draw paints the cells in box, and their key to the right of it within area.
func (c *cells) draw(s surface, box, area rect) {
	// A grid finer than the picture is sampled at the centre of each pixel.
	cols, rows := min(c.cols, int(box.width())+1), min(c.rows, int(box.height())+1)
	img := image.NewPaletted(image.Rect(0, 0, cols, rows), c.palette)
	for y := range rows {
		for x := range cols {
			if v := c.values[(2*y+1)*c.rows/(2*rows)*c.cols+(2*x+1)*c.cols/(2*cols)]; !math.IsNaN(v) {
				img.SetColorIndex(x, y, c.index(v))
			}
		}
	}
	s.image(box, img)

	key := rect{box.right + keyGap, box.top, area.right + edge, area.bottom}
	if c.scale == nil {
		c.drawCategories(s, key)
		return
	}
	key.bottom = min(max(box.bottom, box.top+160), area.bottom)
	c.drawBar(s, key)
}

func (c *cells) drawBar(s surface, key rect) {
	bar := rect{key.left, key.top, key.left + keyBar, key.bottom}
	ramp := image.NewPaletted(image.Rect(0, 0, 1, rampColours), c.palette)
	for y := range rampColours {
		ramp.SetColorIndex(0, y, uint8(rampColours-y))
	}
	s.image(bar, ramp)
	ticks := yTicks(c.scale, bar.height())
	lines := [][]point{bar.outline()}
	for _, t := range ticks {
		y := bar.bottom - c.scale.share(t.value)*bar.height()
		lines = append(lines, []point{{bar.right, y}, {bar.right + tickLength, y}})
		s.text(label{text: t.label, at: point{bar.right + tickLength + 3, y + 4}, size: textSize})
	}
	s.stroke(lines, frameGrey, 1, nil)
	at := point{bar.right + widest(ticks) + lineHeight + 9, (bar.top + bar.bottom) / 2}
	s.text(label{text: shorten(c.label, textSize, 2*at.y), at: at, size: textSize, align: alignMiddle, upward: true})
}

func (c *cells) drawCategories(s surface, key rect) {
	if c.label != "" {
		s.text(label{text: shorten(c.label, textSize, key.width()), at: point{key.left, key.top + 10}, size: textSize})
		key.top += lineHeight + 2
	}
	pitch := min(lineHeight+2, key.height()/float64(len(c.names)))
	size := math.Floor(min(textSize, pitch))
	for i, name := range c.names {
		top := key.top + float64(i)*pitch
		s.fill([][]point{rect{key.left, top, key.left + keyBar, top + 0.75*pitch}.corners()}, c.palette[i+1].(color.NRGBA))
		s.text(label{text: shorten(name, size, key.width()-keyBar-6), at: point{key.left + keyBar + 6, top + 0.6*pitch}, size: size})
	}
}
