package raster

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
)

func readTIFF(file io.ReaderAt, limit int) (*stored, error) {
	d, err := firstDirectory(file, limit)
	if err != nil {
		return nil, err
	}
	rows, cols := d.value(tagHeight, 0, 0), d.value(tagWidth, 0, 0)
	if err := checkSize("a map", rows, cols, limit); err != nil {
		return nil, err
	}
	m := &Map{Rows: int(rows), Cols: int(cols)}
	blocks, err := d.blocks(m, false)
	if err != nil {
		return nil, err
	}
	s := &stored{Map: m, system: d.system(), singlePrecision: blocks.isSingle(), scale: d.item("scale"), offset: d.item("offset"), valueUnit: d.item("unittype")}
	if err := d.place(s); err != nil {
		return nil, err
	}
	if err := s.declare(d.text(tagNoData)); err != nil {
		return nil, err
	}
	mask, err := d.findMask()
	if err != nil {
		return nil, err
	}
	// As in GDAL, a block that the file leaves out has no data if there is a mark for that, and is 0 otherwise.
	absent := 0.0
	if len(s.marks) > 0 {
		absent = math.NaN()
	}
	m.Values = make([]float64, m.Rows*m.Cols)
	err = blocks.decode(0, absent, func(start int, values []float64) { copy(m.Values[start:], values) })
	if err == nil && blocks.bands == 2 {
		err = blocks.decode(1, 0, m.voidWhereZero)
	}
	if err == nil && mask != nil {
		err = mask.mask(m)
	}
	return s, err
}

// place sets the map's corner and cell size.
func (d *directory) place(s *stored) error {
	var x, y, east, south float64 // the first cell's outer corner, and the steps to the next column and row
	switch {
	case d.value(tagOrientation, 0, 1) != 1:
		return errors.New("the image is stored mirrored or turned; resample it north up")
	case d.count(tagPixelScale) >= 2 && d.count(tagTiepoint) >= 6:
		if east, south = d.value(tagPixelScale, 0, 0), d.value(tagPixelScale, 1, 0); south < 0 {
			return errors.New("the cells' height is negative, which is south up by the standard but north up to GDAL; " +
				"save the map again with gdal_translate old new.tif, adding --config GTIFF_HONOUR_NEGATIVE_SCALEY YES if it is south up")
		}
		x = d.value(tagTiepoint, 3, 0) - east*d.value(tagTiepoint, 0, 0)
		y = d.value(tagTiepoint, 4, 0) + south*d.value(tagTiepoint, 1, 0)
	case d.count(tagTransformation) == 16:
		matrix := func(i int) float64 { return d.value(tagTransformation, i, 0) }
		if matrix(1) != 0 || matrix(4) != 0 {
			return fmt.Errorf("the map is rotated; resample it north up, as with %s", warp(""))
		}
		east, south, x, y = matrix(0), -matrix(5), matrix(3), matrix(7)
	default:
		return errors.New("the TIFF has no cell size and corner, so it is not a GeoTIFF")
	}
	if err := s.setSide(math.Abs(east), math.Abs(south)); err != nil {
		return err
	}
	if d.geoKey(keyRasterType) == pixelIsPoint {
		x, y = x-east/2, y+south/2
	}
	s.West, s.South, s.eastFirst, s.southUp = x, y, east < 0, south < 0
	if s.eastFirst {
		s.West -= float64(s.Cols) * s.CellSize
	}
	if !s.southUp {
		s.South -= float64(s.Rows) * s.CellSize
	}
	return nil
}

var metadataItem = regexp.MustCompile(`<Item ([^<>]*)>([^<]*)<`)

// item returns GDAL's metadata with a role for the first band, or "".
func (d *directory) item(role string) string {
	for text := d.text(tagMetadata); ; {
		at := metadataItem.FindStringSubmatchIndex(text)
		if at == nil {
			return ""
		}
		if attributes := text[at[2]:at[3]]; strings.Contains(attributes, `role="`+role+`"`) && !strings.Contains(attributes, `sample="1"`) {
			return text[at[4]:at[5]]
		}
		text = text[at[5]:]
	}
}

// findMask returns the image that says which cells of this one have data, or nil.
func (d *directory) findMask() (*directory, error) {
	const (
		subfileOverview, subfileMask = 1, 4
		mostImages                   = 64 // which ends a loop among them
	)
	for i, next := 0, d.next; next != 0 && i < mostImages; i++ {
		image, err := d.directoryAt(next)
		if err != nil {
			return nil, fmt.Errorf("looking for a mask: %w", err)
		}
		switch int(image.value(tagSubfileType, 0, 0)) & (subfileOverview | subfileMask) {
		case subfileMask:
			return image, nil
		case 0: // another map, to which any later mask belongs
			return nil, nil
		}
		next = image.next
	}
	return nil, nil
}

// mask takes the data from the map's cells where this image is 0.
func (d *directory) mask(m *Map) error {
	if rows, cols := d.value(tagHeight, 0, 0), d.value(tagWidth, 0, 0); rows != float64(m.Rows) || cols != float64(m.Cols) {
		return fmt.Errorf("the mask has %g rows and %g columns, but the map %d and %d", rows, cols, m.Rows, m.Cols)
	}
	blocks, err := d.blocks(m, true)
	if err != nil {
		return err
	}
	return blocks.decode(0, 0, m.voidWhereZero)
}

func (m *Map) voidWhereZero(start int, mask []float64) {
	for i, v := range mask {
		if v == 0 {
			m.Values[start+i] = math.NaN()
		}
	}
}
