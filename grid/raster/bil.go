package raster

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// bilHeader is the keys and values of ESRI's .hdr, and the first fault found in them.
type bilHeader struct {
	keys map[string]string
	err  error
}

func (h *bilHeader) has(key string) bool { return h.keys[key] != "" }

// number returns the value of the first of the keys that is there.
func (h *bilHeader) number(keys ...string) float64 {
	i := slices.IndexFunc(keys, h.has)
	if i < 0 {
		h.err = cmp.Or(h.err, fmt.Errorf("it lacks %s", strings.ToUpper(strings.Join(keys, " or "))))
		return 0
	}
	v, err := parseNumber(strings.ToUpper(keys[i]), h.keys[keys[i]])
	h.err = cmp.Or(h.err, err)
	return v
}

func (h *bilHeader) optional(key string, fallback float64) float64 {
	if !h.has(key) {
		return fallback
	}
	return h.number(key)
}

// frame returns the map that the header describes, with no values yet.
func (h *bilHeader) frame(limit int) (*Map, error) {
	rows, cols := h.number("nrows"), h.number("ncols")
	width, height := h.number("xdim", "cellsize"), h.number("ydim", "cellsize")
	west, south := h.number("xllcorner", "xllcenter", "ulxmap"), h.number("yllcorner", "yllcenter", "ulymap")
	if err := cmp.Or(h.err, checkSize("a map", rows, cols, limit)); err != nil {
		return nil, err
	}
	// All but the corners are the centres of cells.
	if !h.has("xllcorner") {
		west -= width / 2
	}
	switch {
	case h.has("yllcorner"):
	case h.has("yllcenter"):
		south -= height / 2
	default:
		south -= (rows - 0.5) * height
	}
	m := &Map{Rows: int(rows), Cols: int(cols), West: west, South: south}
	return m, m.setSide(width, height)
}

// samples returns the type and byte order of the samples. Programs differ on what
// a header means by leaving these out, so they are assumed only where that is safe.
func (h *bilHeader) samples(isFloatFile bool) (s sample, order binary.ByteOrder, err error) {
	bits, kind := h.optional("nbits", 8), h.keys["pixeltype"]
	if isFloatFile {
		bits, kind = h.optional("nbits", 32), cmp.Or(kind, "float")
	}
	var format float64
	switch {
	case h.optional("nbands", 1) != 1 && h.err == nil:
		return s, nil, fmt.Errorf("the image has %s bands; save the one you need on its own", h.keys["nbands"])
	case strings.HasPrefix(kind, "float"):
		format = formatFloat
	case strings.HasPrefix(kind, "signed"), kind == "" && bits <= 16 && h.optional("nodata", 0) < 0:
		format = formatSigned
	case strings.HasPrefix(kind, "unsigned"), kind == "" && bits <= 16:
		format = formatUnsigned
	default:
		return s, nil, errPixelType
	}
	if s, err = sampleOf(format, bits); err != nil {
		return s, nil, cmp.Or(h.err, err)
	}
	switch name := h.keys["byteorder"]; {
	case name == "i", name == "intel", name == "lsbfirst", s.size == 1:
		return s, binary.LittleEndian, h.err
	case name == "m", name == "motorola", name == "msbfirst":
		return s, binary.BigEndian, h.err
	}
	return s, nil, errors.New("it must give BYTEORDER as I, for the least significant byte first, or M")
}

var errPixelType = errors.New("it must give PIXELTYPE as SIGNEDINT, UNSIGNEDINT or FLOAT")

// readBIL reads rows of bare samples, as the .hdr at a path describes them.
func readBIL(file *io.SectionReader, path string, limit int) (s *stored, err error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(text, "ENVI") {
		return nil, errors.New("its .hdr is ENVI's, not ESRI's; save the map as a GeoTIFF, as with gdal_translate old new.tif")
	}
	h := &bilHeader{keys: keysAndValues(text)}
	// ESRI's header for floats has a cell size and no number of bits.
	if s, err = h.read(file, h.has("cellsize") && !h.has("nbits"), limit); err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	return s, nil
}

func (h *bilHeader) read(file *io.SectionReader, isFloatFile bool, limit int) (*stored, error) {
	m, err := h.frame(limit)
	if err != nil {
		return nil, err
	}
	sample, order, err := h.samples(isFloatFile)
	if err != nil {
		return nil, err
	}
	line := make([]byte, min(int64(m.Cols*sample.size), file.Size()))
	skip, used := h.optional("skipbytes", 0), float64(m.Cols*sample.size)
	stride := h.optional("totalrowbytes", h.optional("bandrowbytes", used))
	s := &stored{Map: m, singlePrecision: sample.isSingle()}
	if err := cmp.Or(h.err, s.declare(cmp.Or(h.keys["nodata"], h.keys["nodata_value"]))); err != nil {
		return nil, err
	}
	if !(skip >= 0 && stride >= used) || skip != math.Floor(skip) || stride != math.Floor(stride) {
		return nil, fmt.Errorf("it skips %g bytes and gives a row %g; they must be whole numbers, of at least 0 and %g", skip, stride, used)
	}
	// A file with a row to spare has been described wrongly.
	if size, want := float64(file.Size()), skip+stride*float64(m.Rows); size < want || size >= want+stride {
		return nil, fmt.Errorf("it describes %.0f bytes, but the map has %.0f", want, size)
	}
	m.Values = make([]float64, 0, m.Rows*m.Cols)
	rows := bufio.NewReader(io.NewSectionReader(file, int64(skip), file.Size()))
	for range m.Rows {
		if _, err := io.ReadFull(rows, line); err != nil {
			return nil, err
		}
		for bytes := range slices.Chunk(line, sample.size) {
			m.Values = append(m.Values, sample.number(unsigned(bytes, order)))
		}
		rows.Discard(int(stride - used)) // the next row reports a failure
	}
	negativeIfSigned := func(v float64) bool { return v > math.MaxInt16 && !slices.Contains(s.marks, v) }
	if !h.has("pixeltype") && sample.format == formatUnsigned && slices.ContainsFunc(m.Values, negativeIfSigned) {
		return nil, errPixelType
	}
	return s, nil
}
