package raster

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
)

// ReadSettings adjusts [Read] and [ReadFile].
type ReadSettings struct {
	// MaxCells is the most cells that a header may claim. A larger claim is an
	// error, before any memory is set aside for it. 0 means 25 million, which is 200 MB.
	MaxCells int
}

// ReadFile is [Read] for the file at path.
func ReadFile(path string, settings ReadSettings) (*Map, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("raster: %w", err)
	}
	defer file.Close()
	m, err := read(file, settings)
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
// or use LZW or deflate with any predictor.
//
// Where a file does not name its unit, it is taken to be in degrees if its cells
// are smaller than 0.2 and it lies within ±360 by ±90. Set Unit if that is wrong.
func Read(r io.Reader, settings ReadSettings) (*Map, error) {
	m, err := read(r, settings)
	if err != nil {
		return nil, fmt.Errorf("raster: %w", err)
	}
	return m, nil
}

func read(r io.Reader, settings ReadSettings) (*Map, error) {
	limit := cmp.Or(settings.MaxCells, 25_000_000)
	if limit < 0 {
		return nil, fmt.Errorf("MaxCells is %d; it must be 0 or more", limit)
	}
	buffered := bufio.NewReader(r)
	magic, err := buffered.Peek(4)
	if err != nil && err != io.EOF {
		return nil, err
	}
	reader := readASCII
	switch start := string(magic); {
	case start == "":
		return nil, errors.New("the file is empty")
	case start == "II*\x00", start == "MM\x00*", start == "II+\x00", start == "MM\x00+":
		reader = readTIFF
	case start == "PK\x03\x04", strings.HasPrefix(start, "\x1f\x8b"):
		return nil, errors.New("the file is a compressed archive; unpack it first")
	}
	m, err := reader(buffered, limit)
	if err != nil {
		return nil, err
	}
	if err := m.Validate(); err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "raster: "))
	}
	return m, nil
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

// squareSide returns the side of a cell, if it is square to within rounding.
func squareSide(width, height float64) (float64, error) {
	if math.Abs(width-height) > 1e-6*math.Abs(width) {
		return 0, fmt.Errorf("the cells are %g wide and %g high; resample the map to square cells, north up", width, height)
	}
	return width, nil
}

func guessUnit(m *Map) Unit {
	east := m.West + float64(m.Cols)*m.CellSize
	if m.CellSize < 0.2 && m.West >= -360 && east <= 360.2 && m.South >= -90.2 && m.north() <= 90.2 {
		return Degrees
	}
	return Metres
}
