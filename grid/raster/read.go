package raster

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
)

// ReadSettings adjusts [Read] and [ReadFile].
type ReadSettings struct {
	// MaxCells is the most cells that a header may claim. A larger claim is an
	// error, before any memory is set aside for it. 0 means 25 million, which is 200 MB.
	MaxCells int
}

// ReadFile is [Read] for the file at path. It also reads ESRI's .bil and .flt, and
// heeds the files that lie beside a map: .hdr, .prj, .aux.xml and .msk.
func ReadFile(path string, settings ReadSettings) (*Map, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("raster: %w", err)
	}
	defer file.Close()
	m, err := read(file, sidecars(path), settings)
	if err != nil {
		return nil, fmt.Errorf("raster: %s: %w", path, err)
	}
	return m, nil
}

// Read reads an ESRI ASCII grid or a single-band GeoTIFF, which it tells apart
// by their content.
//
// A GeoTIFF may be classic or BigTIFF in either byte order, hold integers of 8
// to 64 bits or floats of 32 or 64, be in strips or tiles, and be uncompressed
// or use PackBits, LZW, deflate or ZSTD with any predictor.
//
// Heights that the file says are in feet are converted to metres. Masked cells have
// no data, and nor do voids with a usual mark, such as -32768, that the file does not declare.
//
// Where a file does not name its unit, it is taken to be in degrees if its cells
// are smaller than 0.2 and it lies within ±360 by ±90. Set Unit if that is wrong.
func Read(r io.Reader, settings ReadSettings) (*Map, error) {
	m, err := read(r, "", settings)
	if err != nil {
		return nil, fmt.Errorf("raster: %w", err)
	}
	return m, nil
}

func read(r io.Reader, beside sidecars, settings ReadSettings) (*Map, error) {
	limit := cmp.Or(settings.MaxCells, 25_000_000)
	if limit < 0 {
		return nil, fmt.Errorf("MaxCells is %d; it must be 0 or more", limit)
	}
	s, err := readStored(r, beside, limit)
	if err == nil {
		err = beside.describe(s, limit)
	}
	if err == nil {
		err = s.interpret()
	}
	if err != nil {
		return nil, err
	}
	if err := s.Validate(); err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "raster: "))
	}
	return s.Map, nil
}

func readStored(r io.Reader, beside sidecars, limit int) (*stored, error) {
	file := inPlace(r)
	buffered := bufio.NewReader(r)
	magic, err := buffered.Peek(4)
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch start, header := string(magic), beside.header(); {
	case start == "":
		return nil, errors.New("the file is empty")
	case isTIFF(start) && file != nil:
		return readTIFF(file, limit)
	case isTIFF(start):
		return readTIFF(&spool{stream: buffered, limit: limit}, limit)
	case header != "" && file != nil:
		return readBIL(file, header, limit)
	case start == "PK\x03\x04", strings.HasPrefix(start, "\x1f\x8b"):
		return nil, errors.New("the file is a compressed archive; unpack it first")
	}
	return readASCII(buffered, limit)
}

// checkSize takes floats, so that no claim can overflow.
func checkSize(what string, rows, cols float64, limit int) error {
	if !(rows >= 1 && cols >= 1) || rows != math.Floor(rows) || cols != math.Floor(cols) {
		return fmt.Errorf("the header claims %s of %g rows and %g columns; both must be whole numbers above 0", what, rows, cols)
	}
	if rows*cols > float64(limit) {
		return fmt.Errorf("the header claims %s of %.10g rows and %.10g columns, more than the limit of %d cells (MaxCells)", what, rows, cols, limit)
	}
	return nil
}

// setSide sets the size of the map's cells, which must be square or nearly so, as they are
// when a program has fitted whole cells to an extent. The side keeps their area.
func (m *Map) setSide(width, height float64) error {
	if m.CellSize = width; math.Abs(width-height) <= 1e-6*math.Abs(width) {
		return nil
	}
	// shift is how many cells a side moves the map's far edges by.
	shift := func(side float64) float64 {
		return max(float64(m.Cols)*math.Abs(width/side-1), float64(m.Rows)*math.Abs(height/side-1))
	}
	m.CellSize = math.Sqrt(width * height)
	if !(width > 0 && math.Abs(height/width-1) <= 0.005 && shift(m.CellSize) <= 0.5) {
		return fmt.Errorf("the cells are %g wide and %g high; resample the map to square cells, as with %s (-r near for classes)", width, height, warp(""))
	}
	// 4.9998 was meant as 5.
	round, _ := strconv.ParseFloat(strconv.FormatFloat(m.CellSize, 'g', 2, 64), 64)
	if math.Abs(round/m.CellSize-1) < 1e-4 && shift(round) <= 0.5 {
		m.CellSize = round
	}
	return nil
}
