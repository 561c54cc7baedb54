package chart

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/draw"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

const dotsPerPixel = 2

// pngSurface paints on a gonum/plot canvas, one of whose points stands for a
// CSS pixel. That canvas counts from the bottom left.
type pngSurface struct {
	canvas *vgimg.Canvas
	height float64
}

func newPNG(width, height float64) *pngSurface {
	return &pngSurface{vgimg.NewWith(
		vgimg.UseWH(vg.Length(width), vg.Length(height)),
		vgimg.UseDPI(dotsPerPixel*int(vg.Inch)),
		vgimg.UseBackgroundColor(white),
	), height}
}

func (s *pngSurface) writeTo(w io.Writer) error { return png.Encode(w, s.canvas.Image()) }

func (s *pngSurface) at(p point) vg.Point {
	return vg.Point{X: vg.Length(p.x), Y: vg.Length(s.height - p.y)}
}

func (s *pngSurface) path(lines [][]point) (path vg.Path) {
	for _, points := range lines {
		path.Move(s.at(points[0]))
		for _, p := range points[1:] {
			path.Line(s.at(p))
		}
	}
	return path
}

func (s *pngSurface) stroke(lines [][]point, c color.NRGBA, width float64, dash []float64) {
	var pattern []vg.Length
	for _, length := range dash {
		pattern = append(pattern, vg.Length(length))
	}
	s.canvas.SetColor(c)
	s.canvas.SetLineWidth(vg.Length(width))
	s.canvas.SetLineDash(pattern, 0)
	s.canvas.Stroke(s.path(lines))
}

func (s *pngSurface) fill(polygons [][]point, c color.NRGBA) {
	s.canvas.SetColor(c)
	s.canvas.Fill(s.path(polygons))
}

func (s *pngSurface) dots(centres []point, c color.NRGBA, diameter float64) {
	const sides = 16
	discs := make([][]point, len(centres))
	for i, centre := range centres {
		for k := range sides {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / sides)
			discs[i] = append(discs[i], point{centre.x + cos*diameter/2, centre.y + sin*diameter/2})
		}
	}
	s.fill(discs, c)
}

func (s *pngSurface) text(l label) {
	s.canvas.Push()
	defer s.canvas.Pop()
	s.canvas.SetColor(black)
	s.canvas.Translate(s.at(l.at))
	if l.upward {
		s.canvas.Rotate(math.Pi / 2)
	}
	s.canvas.FillString(face(l.size), vg.Point{X: vg.Length(-l.align * textWidth(l.text, l.size))}, l.text)
}

func (s *pngSurface) image(box rect, img image.Image) {
	dot := func(v float64) int { return int(math.Round(v * dotsPerPixel)) }
	target := image.Rect(dot(box.left), dot(box.top), dot(box.right), dot(box.bottom))
	draw.NearestNeighbor.Scale(s.canvas.Image(), target, img, img.Bounds(), draw.Over, nil)
}
