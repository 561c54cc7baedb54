package raster

import (
	"bufio"
	"compress/zlib"
	"io"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"
)

// Values of the tag for compression.
const (
	compressionNone       = 1
	compressionLZW        = 5
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionZSTD       = 50000
)

var compressions = []float64{compressionNone, compressionLZW, compressionDeflate, compressionPackBits, compressionOldDeflate, compressionZSTD}

// unpacker opens one block after another, and keeps its buffers between them.
type unpacker struct {
	source bufio.Reader
	zstd   *zstd.Decoder
}

func (u *unpacker) open(packed io.Reader, compression float64) (stream io.Reader, err error) {
	switch u.source.Reset(packed); compression {
	case compressionNone:
		return &u.source, nil
	case compressionLZW:
		return lzw.NewReader(&u.source, lzw.MSB, 8), nil
	case compressionPackBits:
		return &packBits{source: &u.source}, nil
	case compressionZSTD:
		if u.zstd == nil {
			const window = 128 << 20 // what the highest level of compression asks for
			if u.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(window)); err != nil {
				return nil, err
			}
		}
		return u.zstd, u.zstd.Reset(&u.source)
	}
	return zlib.NewReader(&u.source)
}

func (u *unpacker) close() {
	if u.zstd != nil {
		u.zstd.Close()
	}
}

// packBits unpacks runs that each begin with a signed byte n: n+1 bytes
// as they are if n ≥ 0, nothing if it is -128, and otherwise one byte 1-n times.
type packBits struct {
	source *bufio.Reader
	buffer [128]byte
	run    []byte // what is left of the current one
}

func (p *packBits) Read(out []byte) (int, error) {
	for len(p.run) == 0 {
		head, err := p.source.ReadByte()
		switch n := int(int8(head)); {
		case err != nil, n == -128:
		case n >= 0:
			p.run = p.buffer[:n+1]
			_, err = io.ReadFull(p.source, p.run)
		default:
			p.run = p.buffer[:1-n]
			p.run[0], err = p.source.ReadByte()
			for i := range p.run {
				p.run[i] = p.run[0]
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(out, p.run)
	p.run = p.run[n:]
	return n, nil
}
