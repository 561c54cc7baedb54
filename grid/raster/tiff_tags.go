package raster

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
)

// The tags of TIFF 6.0, GeoTIFF and GDAL that the reader uses.
const (
	tagSubfileType    = 254
	tagWidth          = 256
	tagHeight         = 257
	tagBits           = 258
	tagCompression    = 259
	tagStripOffsets   = 273
	tagOrientation    = 274
	tagBands          = 277
	tagRowsPerStrip   = 278
	tagStripSizes     = 279
	tagPlanar         = 284
	tagPredictor      = 317
	tagTileWidth      = 322
	tagTileHeight     = 323
	tagTileOffsets    = 324
	tagTileSizes      = 325
	tagExtraSamples   = 338
	tagSampleFormat   = 339
	tagPixelScale     = 33550
	tagTiepoint       = 33922
	tagTransformation = 34264
	tagGeoKeys        = 34735
	tagGeoDoubles     = 34736
	tagGeoText        = 34737
	tagMetadata       = 42112
	tagNoData         = 42113
)

var usedTags = []uint64{
	tagSubfileType, tagWidth, tagHeight, tagBits, tagCompression, tagStripOffsets, tagOrientation, tagBands, tagRowsPerStrip, tagStripSizes,
	tagPlanar, tagPredictor, tagTileWidth, tagTileHeight, tagTileOffsets, tagTileSizes, tagExtraSamples, tagSampleFormat,
	tagPixelScale, tagTiepoint, tagTransformation, tagGeoKeys, tagGeoDoubles, tagGeoText, tagMetadata, tagNoData,
}

const typeDouble = 12

// typeSizes gives the bytes in one value of the field types byte, text, short,
// long, double and long8.
var typeSizes = map[uint64]uint64{1: 1, 2: 1, 3: 2, 4: 4, typeDouble: 8, 16: 8}

var errCutShort = errors.New("the TIFF file is cut short or damaged: it points past its own end")

func isTIFF(magic string) bool {
	return magic == "II*\x00" || magic == "MM\x00*" || magic == "II+\x00" || magic == "MM\x00+"
}

// tiffFile is a TIFF, of which only what is needed is read.
type tiffFile struct {
	io.ReaderAt
	order           binary.ByteOrder
	word, countSize uint64 // bytes in an offset, and in a directory's count of entries
	limit           int    // cells
	allowance       uint64 // bytes of directories and tags that may yet be loaded
}

// directory is one image of a TIFF file.
type directory struct {
	*tiffFile
	fields map[uint64]field
	next   uint64 // offset of the following directory, or 0
}

type field struct {
	kind, size uint64
	data       []byte
}

func firstDirectory(file io.ReaderAt, limit int) (*directory, error) {
	f := &tiffFile{file, binary.LittleEndian, 4, 2, limit, uint64(limit) + 16<<20}
	magic, err := f.load(0, 4, 1)
	if err != nil {
		return nil, err
	}
	if !isTIFF(string(magic)) {
		return nil, errors.New("the file is not a TIFF")
	}
	if magic[0] == 'M' {
		f.order = binary.BigEndian
	}
	if f.order.Uint16(magic[2:]) == '+' { // BigTIFF
		f.word, f.countSize = 8, 8
	}
	pointer, err := f.load(f.word, 1, f.word)
	if err != nil {
		return nil, err
	}
	return f.directoryAt(f.unsigned(pointer))
}

func (f *tiffFile) directoryAt(start uint64) (*directory, error) {
	count, err := f.load(start, 1, f.countSize)
	if err != nil {
		return nil, err
	}
	entrySize := 4 + 2*f.word
	entries, err := f.load(start+f.countSize, f.unsigned(count), entrySize)
	if err != nil {
		return nil, err
	}
	d := &directory{tiffFile: f, fields: map[uint64]field{}}
	// Some writers end the file without this pointer.
	if next, err := f.load(start+f.countSize+uint64(len(entries)), 1, f.word); err == nil {
		d.next = f.unsigned(next)
	}
	for ; len(entries) > 0; entries = entries[entrySize:] {
		tag, kind := f.unsigned(entries[:2]), f.unsigned(entries[2:4])
		n, inline, size := f.unsigned(entries[4:4+f.word]), entries[4+f.word:entrySize], typeSizes[kind]
		if size == 0 || !slices.Contains(usedTags, tag) {
			continue
		}
		entry := field{kind: kind, size: size}
		if n <= f.word/size {
			entry.data = inline[:n*size]
		} else if entry.data, err = f.load(f.unsigned(inline), n, size); err != nil {
			return nil, err
		}
		d.fields[tag] = entry
	}
	return d, nil
}

// holds returns an error unless the file has a number of bytes from an offset.
func (f *tiffFile) holds(offset, length uint64) error {
	if offset > 1<<60 || length > 1<<60 {
		return errCutShort
	}
	if length == 0 {
		return nil
	}
	return f.fill(make([]byte, 1), offset+length-1)
}

func (f *tiffFile) fill(data []byte, offset uint64) error {
	switch n, err := f.ReadAt(data, int64(offset)); {
	case n == len(data):
		return nil
	case err == io.EOF || err == io.ErrUnexpectedEOF:
		return errCutShort
	default:
		return err
	}
}

// load returns n items of a size from an offset.
func (f *tiffFile) load(offset, n, size uint64) ([]byte, error) {
	if n > f.allowance/size {
		return nil, errTooLarge(f.limit)
	}
	f.allowance -= n * size
	if err := f.holds(offset, n*size); err != nil {
		return nil, err
	}
	data := make([]byte, n*size)
	return data, f.fill(data, offset)
}

func (f *tiffFile) unsigned(b []byte) uint64 { return unsigned(b, f.order) }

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
