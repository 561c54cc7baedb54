package raster

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// The formats of a sample, as TIFF numbers them.
const (
	formatUnsigned = 1
	formatSigned   = 2
	formatFloat    = 3
)

// sample is the type of a binary number.
type sample struct {
	format float64
	size   int // bytes
}

func sampleOf(format, bits float64) (sample, error) {
	isInteger := (format == formatUnsigned || format == formatSigned) && slices.Contains([]float64{8, 16, 32, 64}, bits)
	if !isInteger && !(format == formatFloat && (bits == 32 || bits == 64)) {
		return sample{}, fmt.Errorf("the samples have %g bits in format %g; save them as integers of 8 to 64 bits or floats of 32 or 64", bits, format)
	}
	return sample{format, int(bits) / 8}, nil
}

func (s sample) isSingle() bool { return s == sample{formatFloat, 4} }

// number converts the low bytes of bits.
func (s sample) number(bits uint64) float64 {
	spare := 64 - 8*s.size
	switch {
	case s.format == formatUnsigned:
		return float64(bits << spare >> spare)
	case s.format == formatSigned:
		return float64(int64(bits) << spare >> spare)
	case s.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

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
