package raster

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/image/tiff/lzw"
)

// Values of the tags for compression, predictor and sample format.
const (
	compressionNone       = 1
	compressionLZW        = 5
	compressionDeflate    = 8
	compressionOldDeflate = 32946

	predictorNone       = 1
	predictorHorizontal = 2
	predictorFloat      = 3

	formatUnsigned = 1
	formatSigned   = 2
	formatFloat    = 3
)

// blocks describes the strips or tiles of an image. A strip is a tile as wide as the image.
type blocks struct {
	*directory
	rows, cols, across, down       int
	offsets, lengths               uint64 // tags
	compression, predictor, format float64
	size                           int // bytes in a sample
}

func (d *directory) blocks(m *Map, limit int) (*blocks, error) {
	b := &blocks{directory: d, offsets: tagStripOffsets, lengths: tagStripSizes, compression: d.value(tagCompression, 0, compressionNone),
		predictor: d.value(tagPredictor, 0, predictorNone), format: d.value(tagSampleFormat, 0, formatUnsigned)}
	if b.compression == compressionNone {
		b.predictor = predictorNone // the predictor is a part of the compression
	}
	bits, bands := d.value(tagBits, 0, 1), d.value(tagBands, 0, 1)
	isInteger := (b.format == formatUnsigned || b.format == formatSigned) && slices.Contains([]float64{8, 16, 32, 64}, bits)
	switch {
	case bands != 1:
		return nil, fmt.Errorf("the image has %g bands; save the one you need on its own", bands)
	case !isInteger && !(b.format == formatFloat && (bits == 32 || bits == 64)):
		return nil, fmt.Errorf("the samples have %g bits in format %g; save them as integers of 8 to 64 bits or floats of 32 or 64", bits, b.format)
	case !slices.Contains([]float64{compressionNone, compressionLZW, compressionDeflate, compressionOldDeflate}, b.compression):
		return nil, fmt.Errorf("the image uses TIFF compression %g; save it with LZW, deflate or none", b.compression)
	case !slices.Contains([]float64{predictorNone, predictorHorizontal, predictorFloat}, b.predictor):
		return nil, fmt.Errorf("the image uses the unknown predictor %g", b.predictor)
	}
	rows, cols := min(d.value(tagRowsPerStrip, 0, math.Inf(1)), float64(m.Rows)), float64(m.Cols)
	if d.count(tagTileWidth) > 0 {
		rows, cols = d.value(tagTileHeight, 0, 0), d.value(tagTileWidth, 0, 0)
		b.offsets, b.lengths = tagTileOffsets, tagTileSizes
	}
	if err := checkSize("blocks", rows, cols, max(limit, 1024*1024)); err != nil {
		return nil, err
	}
	b.rows, b.cols, b.size = int(rows), int(cols), int(bits)/8
	b.across, b.down = (m.Cols+b.cols-1)/b.cols, (m.Rows+b.rows-1)/b.rows
	if float64(b.across)*cols*float64(m.Rows) > 4*float64(limit)+1024*1024 {
		return nil, fmt.Errorf("the header claims tiles %d wide for a map %d wide, more than the limit of %d cells allows (MaxCells)", b.cols, m.Cols, limit)
	}
	if listed := min(d.count(b.offsets), d.count(b.lengths)); listed < b.across*b.down {
		return nil, fmt.Errorf("the TIFF lists %d of its %d strips or tiles", listed, b.across*b.down)
	}
	return b, nil
}

// decode fills the map's values. A block that the file leaves out has no data.
func (b *blocks) decode(m *Map) error {
	m.Values = noData(m.Rows * m.Cols)
	line, scratch := make([]byte, b.cols*b.size), make([]byte, b.size)
	for i := range b.across * b.down {
		packed, ok := b.span(uint64(b.value(b.offsets, i, 0)), uint64(b.value(b.lengths, i, 0)), 1)
		if !ok {
			return errCutShort
		}
		if len(packed) == 0 {
			continue
		}
		top, left := i/b.across*b.rows, i%b.across*b.cols
		stream, err := b.unpack(packed)
		for row := top; row < min(top+b.rows, m.Rows) && err == nil; row++ {
			if _, err = io.ReadFull(stream, line); err == nil {
				b.decodeLine(m.Values[row*m.Cols:][left:min(left+b.cols, m.Cols)], line, scratch)
			}
		}
		if err != nil {
			return fmt.Errorf("strip or tile %d of the TIFF is damaged: %w", i, err)
		}
	}
	return nil
}

func (b *blocks) unpack(packed []byte) (io.Reader, error) {
	switch source := bytes.NewReader(packed); b.compression {
	case compressionNone:
		return source, nil
	case compressionLZW:
		return lzw.NewReader(source, lzw.MSB, 8), nil
	default:
		return zlib.NewReader(source)
	}
}

// decodeLine undoes the predictor on one row of a block, and converts its first samples.
func (b *blocks) decodeLine(values []float64, line, sample []byte) {
	if b.predictor == predictorFloat {
		// The row holds the differences between bytes, with all the most significant ones first.
		for i := 1; i < len(line); i++ {
			line[i] += line[i-1]
		}
		for i := range values {
			for j := range sample {
				sample[j] = line[j*b.cols+i]
			}
			values[i] = b.number(unsigned(sample, binary.BigEndian))
		}
		return
	}
	var previous uint64
	for i := range values {
		bits := previous + b.unsigned(line[i*b.size:][:b.size])
		if b.predictor == predictorHorizontal {
			previous = bits
		}
		values[i] = b.number(bits)
	}
}

// number converts the low bytes of bits.
func (b *blocks) number(bits uint64) float64 {
	spare := 64 - 8*b.size
	switch {
	case b.format == formatUnsigned:
		return float64(bits << spare >> spare)
	case b.format == formatSigned:
		return float64(int64(bits) << spare >> spare)
	case b.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}
