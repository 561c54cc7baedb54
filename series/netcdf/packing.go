package netcdf

import (
	"math"
	"slices"
	"strings"
)

// packing turns stored numbers into values: CF sections 2.5.1 and 8.1.
type packing struct {
	wrap          float64   // added to a negative integer that is meant as unsigned
	marks         []float64 // stored numbers that mean missing
	low, high     float64   // of valid stored numbers
	scale, offset float64
}

// defaultFill is what the library returns for a value that was never written. Bytes have none.
var defaultFill = map[int32]float64{ncShort: -32767, ncInt: -2147483647, ncFloat: 9.9692099683868690e+36, ncDouble: 9.9692099683868690e+36,
	ncUshort: 65535, ncUint: 4294967295, ncInt64: -9223372036854775806, ncUint64: 18446744073709551614}

func isFloat(kind int32) bool { return kind == ncFloat || kind == ncDouble }

func (v *variable) packing() (*packing, error) {
	p := &packing{low: -math.MaxFloat64, high: math.MaxFloat64, scale: 1}
	for name, into := range map[string]*float64{"scale_factor": &p.scale, "add_offset": &p.offset} {
		if kind, _, _ := v.attribute(name); kind != 0 {
			numbers := v.numbers(name)
			if len(numbers) != 1 || math.IsNaN(numbers[0]*0) || numbers[0] == 0 && into == &p.scale {
				return nil, fault("", "the %s of %q is not a number that can unpack it", name, v.name)
			}
			*into = numbers[0]
		}
	}
	if strings.EqualFold(v.text("_Unsigned"), "true") && !isFloat(v.kind) {
		p.wrap = math.Ldexp(1, 8*typeBytes[v.kind])
	}
	p.marks = v.numbers("_FillValue")
	if fill, ok := defaultFill[v.kind]; ok && p.marks == nil {
		p.marks = []float64{fill}
	}
	p.marks = append(p.marks, v.numbers("missing_value")...)
	for i, mark := range p.marks {
		p.marks[i] = p.stored(v.kind, mark)
	}
	// A float that describes packed integers is, against the rule, in unpacked units.
	inUnpackedUnits := func(name string) bool {
		kind, _, _ := v.attribute(name)
		return isFloat(kind) && !isFloat(v.kind) && (p.scale != 1 || p.offset != 0)
	}
	if inUnpackedUnits("missing_value") {
		for _, mark := range v.numbers("missing_value") {
			p.marks = append(p.marks, math.Round((mark-p.offset)/p.scale))
		}
	}
	for _, name := range []string{"valid_range", "valid_min", "valid_max"} {
		for i, limit := range v.numbers(name) {
			isLow := name != "valid_max" && i == 0
			if inUnpackedUnits(name) {
				limit, isLow = math.Round((limit-p.offset)/p.scale), isLow == (p.scale > 0)
			} else {
				limit = p.stored(v.kind, limit)
			}
			switch {
			case math.IsNaN(limit):
			case isLow:
				p.low = max(p.low, limit)
			default:
				p.high = min(p.high, limit)
			}
		}
	}
	return p, nil
}

// stored returns an attribute's number as a variable of a type would hold it.
func (p *packing) stored(kind int32, n float64) float64 {
	if kind == ncFloat {
		return float64(float32(n))
	}
	if n < 0 {
		return n + p.wrap
	}
	return n
}

func (p *packing) unpack(values []float64) {
	for i, n := range values {
		if n < 0 {
			n += p.wrap
		}
		value := float64(n*p.scale) + p.offset // not fused, so that every processor agrees
		if !(n >= p.low && n <= p.high) || slices.Contains(p.marks, n) || math.IsInf(value, 0) {
			value = math.NaN()
		}
		values[i] = value
	}
}
