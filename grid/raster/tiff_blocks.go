package raster

import (
	"fmt"
	"io"
	"math"
	"slices"
)

// Values of the tags for predictor, planar configuration and extra samples.
const (
	predictorNone       = 1
	predictorHorizontal = 2
	predictorFloat      = 3

	planesApart = 2

	alphaAssociated   = 1
	alphaUnassociated = 2
)

// blocks describes the strips or tiles of an image. A strip is a tile as wide as the image.
type blocks struct {
	*directory
	sample
	frame                    *Map
	rows, cols, across, down int
	offsets, lengths         uint64 // tags
	compression, predictor   float64
	bands                    int  // 1, or 2 with alpha
	woven                    int  // bands in one block
	isBitmap                 bool // with eight cells in a byte
}

// blocks checks all that can be checked before memory is set aside for the map's values.
func (d *directory) blocks(m *Map, isMask bool) (b *blocks, err error) {
	b = &blocks{directory: d, frame: m, offsets: tagStripOffsets, lengths: tagStripSizes, bands: 1, woven: 1,
		compression: d.value(tagCompression, 0, compressionNone), predictor: d.value(tagPredictor, 0, predictorNone)}
	if b.compression == compressionNone || b.compression == compressionPackBits {
		b.predictor = predictorNone // the predictor is a part of the other compressions
	}
	bits, bands, extra := d.value(tagBits, 0, 1), d.value(tagBands, 0, 1), d.value(tagExtraSamples, 0, 0)
	switch {
	case bands == 2 && (extra == alphaAssociated || extra == alphaUnassociated) && d.value(tagBits, 1, bits) == bits:
		if b.bands = 2; d.value(tagPlanar, 0, 1) != planesApart {
			b.woven = 2
		}
	case bands != 1:
		return nil, fmt.Errorf("the image has %g bands; save the one you need on its own", bands)
	case isMask && bits == 1 && b.predictor == predictorNone:
		b.isBitmap, bits = true, 8
	}
	if b.sample, err = sampleOf(d.value(tagSampleFormat, 0, formatUnsigned), bits); err != nil {
		return nil, err
	}
	switch {
	case !slices.Contains(compressions, b.compression):
		return nil, fmt.Errorf("the image uses TIFF compression %g; save it with LZW, deflate, ZSTD, PackBits or none", b.compression)
	case !slices.Contains([]float64{predictorNone, predictorHorizontal, predictorFloat}, b.predictor):
		return nil, fmt.Errorf("the image uses the unknown predictor %g", b.predictor)
	}
	return b, b.measure()
}

func (b *blocks) measure() error {
	m := b.frame
	rows, cols := min(b.value(tagRowsPerStrip, 0, math.Inf(1)), float64(m.Rows)), float64(m.Cols)
	if b.count(tagTileWidth) > 0 {
		rows, cols = b.value(tagTileHeight, 0, 0), b.value(tagTileWidth, 0, 0)
		b.offsets, b.lengths = tagTileOffsets, tagTileSizes
	}
	if err := checkSize("blocks", rows, cols, max(b.limit, 1024*1024)); err != nil {
		return err
	}
	b.rows, b.cols = int(rows), int(cols)
	b.across, b.down = (m.Cols+b.cols-1)/b.cols, (m.Rows+b.rows-1)/b.rows
	if b.cols > m.Cols+1<<16 || float64(b.across)*cols*float64(m.Rows) > 4*float64(b.limit)+1024*1024 {
		return fmt.Errorf("the header claims tiles %d wide for a map %d wide, more than the limit of %d cells allows (MaxCells)", b.cols, m.Cols, b.limit)
	}
	count := b.across * b.down * b.bands / b.woven
	if listed := min(b.count(b.offsets), b.count(b.lengths)); listed < count {
		return fmt.Errorf("the TIFF lists %d of its %d strips or tiles", listed, count)
	}
	// Blocks may share bytes, so their sum bounds the work where the file's size does not.
	var total, end float64
	for i := range count {
		if offset, length := b.value(b.offsets, i, 0), b.value(b.lengths, i, 0); !(offset >= 0 && length >= 0 && offset+length < 1<<53) {
			return errCutShort
		} else if length > 0 {
			total, end = total+length, max(end, offset+length)
		}
	}
	if total > float64(mostBytes(b.limit)) {
		return errTooLarge(b.limit)
	}
	return b.holds(0, uint64(end))
}

// decode passes a band to use, in runs of values with the index on the map of the
// first. A block that the file leaves out has the value absent.
func (b *blocks) decode(band int, absent float64, use func(start int, values []float64)) error {
	m, first := b.frame, 0
	if b.woven == 1 {
		first, band = band*b.across*b.down, 0
	}
	line, run := make([]byte, b.cols*b.woven*b.size), make([]float64, min(b.cols, 4096))
	if b.isBitmap {
		line = line[:(b.cols+7)/8]
	}
	var streams unpacker
	defer streams.close()
	for i := range b.across * b.down {
		var stream io.Reader
		var err error
		if length := int64(b.value(b.lengths, first+i, 0)); length > 0 {
			stream, err = streams.open(io.NewSectionReader(b, int64(b.value(b.offsets, first+i, 0)), length), b.compression)
		}
		top, left := i/b.across*b.rows, i%b.across*b.cols
		for row := top; row < min(top+b.rows, m.Rows) && err == nil; row++ {
			if stream != nil {
				_, err = io.ReadFull(stream, line)
				b.unpredict(line)
			}
			for col, width := 0, min(b.cols, m.Cols-left); col < width; col += len(run) {
				values := run[:min(len(run), width-col)]
				for j := range values {
					if values[j] = absent; stream != nil {
						values[j] = b.number(b.bitsAt(line, (col+j)*b.woven+band))
					}
				}
				use(row*m.Cols+left+col, values)
			}
		}
		if err != nil {
			return fmt.Errorf("strip or tile %d of the TIFF is damaged: %w", first+i, err)
		}
	}
	return nil
}

// unpredict sums the differences that a predictor left in one row of a block.
func (b *blocks) unpredict(line []byte) {
	size := b.size
	if b.predictor == predictorFloat {
		size = 1 // the differences are between bytes
	}
	for i, step := size*b.woven, size*b.woven; i < len(line) && b.predictor != predictorNone; i += size {
		switch here, before := line[i:], line[i-step:]; size {
		case 1:
			here[0] += before[0]
		case 2:
			b.order.PutUint16(here, b.order.Uint16(here)+b.order.Uint16(before))
		case 4:
			b.order.PutUint32(here, b.order.Uint32(here)+b.order.Uint32(before))
		default:
			b.order.PutUint64(here, b.order.Uint64(here)+b.order.Uint64(before))
		}
	}
}

// bitsAt returns the ith sample of a row.
func (b *blocks) bitsAt(line []byte, i int) (bits uint64) {
	switch {
	case b.isBitmap:
		return uint64(line[i/8] >> (7 - i%8) & 1)
	case b.predictor == predictorFloat: // all the most significant bytes come first
		for ; i < len(line); i += b.cols * b.woven {
			bits = bits<<8 | uint64(line[i])
		}
		return bits
	}
	return b.unsigned(line[i*b.size:][:b.size])
}
