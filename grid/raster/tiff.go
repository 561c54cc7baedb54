package raster

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// GeoTIFF keys, and the values of them that matter here.
const (
	keyModelType   = 1024
	keyRasterType  = 1025
	keyLinearUnits = 3076

	modelProjected  = 1
	modelGeographic = 2
	pixelIsPoint    = 2
	unitFoot        = 9002
	unitSurveyFoot  = 9003
)

func readTIFF(r io.Reader, limit int) (*Map, error) {
	// Twice the largest samples leaves room for overviews and for compression that backfires.
	most := 16*min(int64(limit), 1<<40) + 1<<20
	file, err := io.ReadAll(io.LimitReader(r, most))
	if err != nil {
		return nil, err
	}
	if int64(len(file)) == most {
		return nil, fmt.Errorf("the file is too large for a map within the limit of %d cells (MaxCells)", limit)
	}
	d, err := parseDirectory(file)
	if err != nil {
		return nil, err
	}
	rows, cols := d.value(tagHeight, 0, 0), d.value(tagWidth, 0, 0)
	if err := checkSize("a map", rows, cols, limit); err != nil {
		return nil, err
	}
	m := &Map{Rows: int(rows), Cols: int(cols)}
	blocks, err := d.blocks(m, limit)
	if err != nil {
		return nil, err
	}
	if err := d.place(m); err != nil {
		return nil, err
	}
	if err := blocks.decode(m); err != nil {
		return nil, err
	}
	return m, d.interpret(m, blocks.format == formatFloat && blocks.size == 4)
}

// place sets the map's corner, cell size and unit.
func (d *directory) place(m *Map) (err error) {
	var width, height, north float64
	switch {
	case d.value(tagOrientation, 0, 1) != 1:
		return errors.New("the image is stored mirrored or turned; resample it north up")
	case d.count(tagPixelScale) >= 2 && d.count(tagTiepoint) >= 6:
		width, height = d.value(tagPixelScale, 0, 0), d.value(tagPixelScale, 1, 0)
		m.West = d.value(tagTiepoint, 3, 0) - width*d.value(tagTiepoint, 0, 0)
		north = d.value(tagTiepoint, 4, 0) + height*d.value(tagTiepoint, 1, 0)
	case d.count(tagTransformation) == 16:
		matrix := func(i int) float64 { return d.value(tagTransformation, i, 0) }
		if matrix(1) != 0 || matrix(4) != 0 {
			return errors.New("the map is rotated; resample it north up")
		}
		width, height, m.West, north = matrix(0), -matrix(5), matrix(3), matrix(7)
	default:
		return errors.New("the TIFF has no cell size and corner, so it is not a GeoTIFF")
	}
	if m.CellSize, err = squareSide(width, height); err != nil {
		return err
	}
	if d.geoKey(keyRasterType) == pixelIsPoint {
		m.West, north = m.West-width/2, north+height/2
	}
	m.South = north - float64(m.Rows)*m.CellSize
	switch kind, unit := d.geoKey(keyModelType), d.geoKey(keyLinearUnits); {
	case kind == modelGeographic:
		m.Unit = Degrees
	case unit == unitFoot || unit == unitSurveyFoot:
		m.Unit = Feet
	case kind != modelProjected:
		m.Unit = guessUnit(m)
	}
	return nil
}

var scaling = regexp.MustCompile(`role="(scale|offset)"[^>]*>([^<]*)<`)

// interpret applies GDAL's no-data mark, scale and offset.
func (d *directory) interpret(m *Map, singlePrecision bool) error {
	numbers := map[string]float64{"no-data mark": math.NaN(), "scale": 1, "offset": 0}
	given := scaling.FindAllStringSubmatch(d.text(tagMetadata), 2)
	if text := d.text(tagNoData); text != "" && !strings.EqualFold(text, "-nan") {
		given = append(given, []string{"", "no-data mark", text})
	}
	for _, item := range given {
		v, err := strconv.ParseFloat(item[2], 64)
		if err != nil {
			return fmt.Errorf("the %s %.30q is not a number", item[1], item[2])
		}
		numbers[item[1]] = v
	}
	mark, scale, offset := numbers["no-data mark"], numbers["scale"], numbers["offset"]
	if singlePrecision && math.Abs(mark) <= math.MaxFloat32 {
		mark = float64(float32(mark))
	}
	for i, v := range m.Values {
		if isMark(v, mark) {
			v = math.NaN()
		}
		m.Values[i] = v*scale + offset
	}
	return nil
}
