package raster

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
)

// The tags of TIFF 6.0, GeoTIFF and GDAL that the reader uses.
const (
	tagWidth          = 256
	tagHeight         = 257
	tagBits           = 258
	tagCompression    = 259
	tagStripOffsets   = 273
	tagOrientation    = 274
	tagBands          = 277
	tagRowsPerStrip   = 278
	tagStripSizes     = 279
	tagPredictor      = 317
	tagTileWidth      = 322
	tagTileHeight     = 323
	tagTileOffsets    = 324
	tagTileSizes      = 325
	tagSampleFormat   = 339
	tagPixelScale     = 33550
	tagTiepoint       = 33922
	tagTransformation = 34264
	tagGeoKeys        = 34735
	tagMetadata       = 42112
	tagNoData         = 42113
)

const typeDouble = 12

// typeSizes gives the bytes in one value of the field types byte, text, short,
// long, double and long8.
var typeSizes = map[uint64]uint64{1: 1, 2: 1, 3: 2, 4: 4, typeDouble: 8, 16: 8}

var errCutShort = errors.New("the TIFF file is cut short or damaged: it points past its own end")

// directory is the first image of a TIFF file.
type directory struct {
	file   []byte
	order  binary.ByteOrder
	fields map[uint64]field
}

type field struct {
	kind, size uint64
	data       []byte
}

func parseDirectory(file []byte) (*directory, error) {
	d := &directory{file, binary.LittleEndian, map[uint64]field{}}
	if file[0] == 'M' {
		d.order = binary.BigEndian
	}
	word, countSize := uint64(4), uint64(2)
	if d.order.Uint16(file[2:]) == '+' { // BigTIFF
		word, countSize = 8, 8
	}
	pointer, ok := d.span(word, 1, word)
	if !ok {
		return nil, errCutShort
	}
	start := d.unsigned(pointer)
	count, ok := d.span(start, 1, countSize)
	if !ok {
		return nil, errCutShort
	}
	entrySize := 4 + 2*word
	entries, ok := d.span(start+countSize, d.unsigned(count), entrySize)
	if !ok {
		return nil, errCutShort
	}
	for ; len(entries) > 0; entries = entries[entrySize:] {
		tag, kind := d.unsigned(entries[:2]), d.unsigned(entries[2:4])
		n, inline, size := d.unsigned(entries[4:4+word]), entries[4+word:entrySize], typeSizes[kind]
		if size == 0 {
			continue
		}
		f := field{kind: kind, size: size}
		if n <= word/size {
			f.data = inline[:n*size]
		} else if f.data, ok = d.span(d.unsigned(inline), n, size); !ok {
			return nil, errCutShort
		}
		d.fields[tag] = f
	}
	return d, nil
}

// span returns n items of a size from an offset, if the file holds them.
func (d *directory) span(offset, n, size uint64) ([]byte, bool) {
	if total := uint64(len(d.file)); offset > total || n > (total-offset)/size {
		return nil, false
	}
	return d.file[offset : offset+n*size], true
}

func (d *directory) unsigned(b []byte) uint64 { return unsigned(b, d.order) }

func unsigned(b []byte, order binary.ByteOrder) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(order.Uint16(b))
	case 4:
		return uint64(order.Uint32(b))
	}
	return order.Uint64(b)
}

// count returns the number of values that a tag has.
func (d *directory) count(tag uint64) int {
	f := d.fields[tag]
	return len(f.data) / max(int(f.size), 1)
}

// value returns the ith value of a tag, or the fallback if there is none.
func (d *directory) value(tag uint64, i int, fallback float64) float64 {
	if i >= d.count(tag) {
		return fallback
	}
	f := d.fields[tag]
	bits := d.unsigned(f.data[i*int(f.size):][:f.size])
	if f.kind == typeDouble {
		return math.Float64frombits(bits)
	}
	return float64(bits)
}

func (d *directory) text(tag uint64) string {
	return strings.Trim(string(d.fields[tag].data), "\x00 ")
}

// geoKey returns a short value from the GeoTIFF key directory, or 0.
func (d *directory) geoKey(key float64) float64 {
	for i := 4; i+3 < d.count(tagGeoKeys); i += 4 {
		if d.value(tagGeoKeys, i, 0) == key && d.value(tagGeoKeys, i+1, 0) == 0 {
			return d.value(tagGeoKeys, i+3, 0)
		}
	}
	return 0
}
