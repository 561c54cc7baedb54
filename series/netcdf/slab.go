package netcdf

import (
	"math"
	"slices"
	"strings"
)

// A box is a block of a variable's values.
type box struct{ start, count []int }

func (v *variable) whole() box { return box{make([]int, len(v.dims)), v.shape()} }

// slabValues is the most that is read at once: 8 MB.
const slabValues = 1 << 20

// eachRun reads a box in slabs and unpacks it, with NaN for what is missing. It
// passes on each run of values along the last dimension, with the index of its
// first. Slabs follow the file's chunks, so that each chunk is inflated once.
func (v *variable) eachRun(b box, visit func(index []int, values []float64)) error {
	if product(b.count) == 0 {
		return nil
	}
	packing, err := v.packing()
	if err != nil {
		return err
	}
	if len(v.dims) == 0 {
		b = box{[]int{0}, []int{1}} // the library ignores it
	}
	ones := slices.Repeat([]int{1}, len(b.count))
	chunk, storage := slices.Clone(ones), int32(0)
	if err := readFailure(nc.inqVarChunking(v.file.id, v.id, &storage, chunk), v.name); err != nil {
		return err
	}
	if storage != ncChunked {
		chunk = ones
	} else if bytes := product(chunk) * float64(typeBytes[v.kind]); bytes > maxChunk || slices.Min(chunk) < 1 {
		return fault("", "%q is stored in chunks of %.0f MB; the limit is %d MB, and nccopy -c makes them smaller", v.name, bytes/(1<<20), maxChunk>>20)
	} else { // cache one chunk, and only while this variable is read
		nc.setVarChunkCache(v.file.id, v.id, int(bytes)+1024, 101, 1)
		defer nc.setVarChunkCache(v.file.id, v.id, 1, 1, 1)
	}
	const mostChunks = 2048 // in one read; HDF5 takes kilobytes to map each
	tile := grow(chunk, b, min(slabValues, product(chunk)*mostChunks))
	if storage != ncChunked {
		tile = grow(ones, b, slabValues)
	}
	buffer, last := make([]float64, int(min(slabValues, product(b.count)))), len(ones)-1
	return b.split(tile, func(tile box) error {
		return tile.split(grow(ones, tile, slabValues), func(slab box) error {
			values := buffer[:int(product(slab.count))]
			if err := readFailure(nc.getVaraDouble(v.file.id, v.id, slab.start, slab.count, values), v.name); err != nil {
				return err
			}
			packing.unpack(values)
			index := slices.Clone(slab.start)
			for run := range slices.Chunk(values, slab.count[last]) {
				visit(index, run)
				for d := last - 1; d >= 0; d-- {
					if index[d]++; index[d] < slab.start[d]+slab.count[d] {
						break
					}
					index[d] = slab.start[d]
				}
			}
			return nil
		})
	})
}

// grow returns a shape of whole units, widened from the last dimension on, of
// which a box holds at most so many values, or else one unit.
func grow(unit []int, b box, most float64) []int {
	shape, used := slices.Clone(unit), slices.Clone(unit)
	for d := len(shape) - 1; d >= 0; d-- {
		units := (b.start[d]+b.count[d]-1)/unit[d] - b.start[d]/unit[d] + 1
		if room := int(most / product(used)); room < units {
			shape[d] *= max(room, 1)
			break
		}
		used[d] *= units
		shape[d] = math.MaxInt32 // no cut in this dimension
	}
	return shape
}

// split visits the parts of a box that lie between multiples of a shape.
func (b box) split(shape []int, visit func(box) error) error {
	part := box{slices.Clone(b.start), slices.Clone(b.count)}
	var walk func(d int) error
	walk = func(d int) error {
		if d == len(shape) {
			return visit(part)
		}
		for at, end := b.start[d], b.start[d]+b.count[d]; at < end; at += part.count[d] {
			part.start[d], part.count[d] = at, min(end-at, shape[d]-at%shape[d])
			if err := walk(d + 1); err != nil {
				return err
			}
		}
		return nil
	}
	return walk(0)
}

// values returns all of a variable, which the caller knows to be small.
func (v *variable) values() ([]float64, error) { return v.valuesIn(v.whole()) }

func (v *variable) valuesIn(b box) ([]float64, error) {
	if !v.isNumeric() {
		return nil, fault("", "variable %q does not hold numbers", v.name)
	}
	all := make([]float64, int(product(b.count)))
	return all, v.eachRun(b, func(index []int, values []float64) {
		at := 0
		for d := range b.count {
			at = at*b.count[d] + index[d] - b.start[d]
		}
		copy(all[at:], values)
	})
}

// packing turns stored numbers into values: CF sections 2.5.1 and 8.1.
type packing struct {
	wrap          float64   // added to a negative integer that is meant as unsigned
	marks         []float64 // stored numbers that mean missing
	low, high     float64   // of valid stored numbers
	scale, offset float64
	unpackedMarks []float64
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
		p.unpackedMarks = v.numbers("missing_value")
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
		if !(n >= p.low && n <= p.high) || slices.Contains(p.marks, n) || isMark(value, p.unpackedMarks) || math.IsInf(value, 0) {
			value = math.NaN()
		}
		values[i] = value
	}
}

// isMark reports whether a value is one of the marks, to the precision of a 32-bit float.
func isMark(value float64, marks []float64) bool {
	for _, mark := range marks {
		if float32(value) == float32(mark) {
			return true
		}
	}
	return false
}
