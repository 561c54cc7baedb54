package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
)

// svgSurface writes SVG itself, because gonum/plot's backend writes an element
// for every dot and a prologue that HTML does not allow. Here a series is one
// path of relative moves in whole tenths of a pixel.
type svgSurface struct {
	buf bytes.Buffer
	pen [2]int // tenths of a pixel
	err error
}

func newSVG(width, height float64, name string) *svgSurface {
	s := new(svgSurface)
	fmt.Fprintf(&s.buf, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" role="img" aria-label="%s"`+
		` font-family="Liberation Sans,Arial,Helvetica,sans-serif" font-size="%d" fill="%s" stroke-linejoin="round">`+"\n"+
		`<rect width="%[1]g" height="%[2]g" fill="#fff"/>`+"\n",
		width, height, html.EscapeString(printable(name)), textSize, hex(black))
	return s
}

func (s *svgSurface) writeTo(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.buf.WriteString("</svg>\n")
	_, err := s.buf.WriteTo(w)
	return err
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func tenths(v float64) int { return int(math.Round(10 * v)) }

// beginPath opens an element and its path data.
func (s *svgSurface) beginPath(c color.NRGBA, attributes string) {
	if c.A < 255 {
		attributes += fmt.Sprintf(` opacity="%.2f"`, float64(c.A)/255)
	}
	fmt.Fprintf(&s.buf, `<path transform="scale(.1)" %s d="`, attributes)
	s.pen = [2]int{}
}

func (s *svgSurface) endPath() { s.buf.WriteString("\"/>\n") }

// trace moves to the first point and draws lines through the rest.
func (s *svgSurface) trace(points []point) {
	separator := byte('m') // pairs after the first of a move are lines
	for i, p := range points {
		to := [2]int{tenths(p.x), tenths(p.y)}
		if i > 1 && to == s.pen {
			continue
		}
		for k := range to {
			delta := to[k] - s.pen[k]
			if separator == 'm' || delta >= 0 {
				s.buf.WriteByte(separator)
			}
			s.buf.Write(strconv.AppendInt(s.buf.AvailableBuffer(), int64(delta), 10))
			separator = ' '
		}
		s.pen = to
	}
}

func (s *svgSurface) stroke(lines [][]point, c color.NRGBA, width float64, dash []float64) {
	if len(lines) == 0 {
		return
	}
	attributes := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%d"`, hex(c), tenths(width))
	if dash != nil {
		attributes += fmt.Sprintf(` stroke-dasharray="%d %d"`, tenths(dash[0]), tenths(dash[1]))
	}
	s.beginPath(c, attributes)
	for _, points := range lines {
		s.trace(points)
	}
	s.endPath()
}

func (s *svgSurface) fill(polygons [][]point, c color.NRGBA) {
	if len(polygons) == 0 {
		return
	}
	s.beginPath(c, `fill="`+hex(c)+`"`)
	for _, points := range polygons {
		s.trace(points)
	}
	s.endPath()
}

// dots draws lines of no length with round ends.
func (s *svgSurface) dots(centres []point, c color.NRGBA, diameter float64) {
	if len(centres) == 0 {
		return
	}
	s.beginPath(c, fmt.Sprintf(`stroke="%s" stroke-width="%d" stroke-linecap="round"`, hex(c), tenths(diameter)))
	for i := range centres {
		s.trace(centres[i : i+1])
		s.buf.WriteString("h0")
	}
	s.endPath()
}

func (s *svgSurface) text(l label) {
	if l.text == "" {
		return
	}
	if l.upward {
		fmt.Fprintf(&s.buf, `<text transform="translate(%.1f %.1f) rotate(-90)"`, l.at.x, l.at.y)
	} else {
		fmt.Fprintf(&s.buf, `<text x="%.1f" y="%.1f"`, l.at.x, l.at.y)
	}
	switch l.align {
	case alignMiddle:
		s.buf.WriteString(` text-anchor="middle"`)
	case alignEnd:
		s.buf.WriteString(` text-anchor="end"`)
	}
	if l.size != textSize {
		fmt.Fprintf(&s.buf, ` font-size="%g"`, l.size)
	}
	fmt.Fprintf(&s.buf, ">%s</text>\n", html.EscapeString(l.text))
}

func (s *svgSurface) image(box rect, img image.Image) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		s.err = err
	}
	fmt.Fprintf(&s.buf, `<image x="%.1f" y="%.1f" width="%.1f" height="%.1f" preserveAspectRatio="none"`+
		` image-rendering="pixelated" href="data:image/png;base64,%s"/>`+"\n",
		box.left, box.top, box.width(), box.height(), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}
