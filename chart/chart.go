package chart

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/freshet-hydro/freshet/internal/atomicfile"
	"github.com/freshet-hydro/freshet/internal/check"
)

// A Chart is one of the figures of this package.
type Chart interface {
	figure() (*figure, error)
}

// Series is a named sequence of values.
type Series struct {
	Name   string    // shown in the legend
	Values []float64 // in the chart's unit; NaN where missing
}

// Settings size a picture. The zero value suits each kind of chart.
type Settings struct {
	// Width and Height are in CSS pixels, from 240 to 4000, or 0 for the
	// default. A PNG has twice as many dots each way, to stay sharp.
	Width, Height int
}

const minSide, maxSide = 240, 4000

// Save writes the chart to a file whose name ends in .svg or .png, creating
// missing folders. If anything fails, a file already there is left as it was.
func Save(path string, c Chart, s Settings) error {
	var write func(io.Writer, Chart, Settings) error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		write = WriteSVG
	case ".png":
		write = WritePNG
	default:
		return fmt.Errorf("chart: the file name %q must end in .svg or .png", path)
	}
	var picture bytes.Buffer
	if err := write(&picture, c, s); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, picture.Bytes())
}

// WriteSVG writes the chart as one svg element, which serves as a file and
// inline in an HTML page. It has no scripts, ids, style sheets or outside
// references, and all text is escaped. A bad chart writes nothing.
func WriteSVG(w io.Writer, c Chart, s Settings) error {
	f, err := prepare(c, s)
	if err != nil {
		return err
	}
	svg := newSVG(f.width, f.height, cmp.Or(f.title, f.kind))
	f.draw(svg)
	return svg.writeTo(w)
}

// WritePNG writes the chart as a PNG image. A bad chart writes nothing.
func WritePNG(w io.Writer, c Chart, s Settings) error {
	f, err := prepare(c, s)
	if err != nil {
		return err
	}
	png := newPNG(f.width, f.height)
	f.draw(png)
	return png.writeTo(w)
}

// prepare checks the chart and settles its size and ranges, after which
// drawing cannot fail.
func prepare(c Chart, s Settings) (*figure, error) {
	if v := reflect.ValueOf(c); c == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("chart: the chart is nil")
	}
	name := reflect.Indirect(reflect.ValueOf(c)).Type().String()
	f, err := c.figure()
	if err != nil {
		return nil, check.All(name, err)
	}
	f.width, f.height = cmp.Or(float64(s.Width), f.width, 900), cmp.Or(float64(s.Height), f.height, 420)
	return f, check.All(name,
		check.Range("Width", f.width, minSide, maxSide),
		check.Range("Height", f.height, minSide, maxSide),
		f.fitAxes())
}
