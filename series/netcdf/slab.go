package netcdf

import (
	"math"
	"slices"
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
	tile := grow(ones, b, slabValues)
	if storage == ncChunked {
		bytes := product(chunk) * float64(typeBytes[v.kind])
		if bytes > maxChunk || slices.Min(chunk) < 1 {
			return fault("", "%q is stored in chunks of %.0f MB; the limit is %d MB, and nccopy -c makes them smaller", v.name, bytes/(1<<20), maxChunk>>20)
		}
		// One chunk is cached, and only while this variable is read. With a
		// preemption of 1, HDF5 would keep every chunk that was read in part.
		nc.setVarChunkCache(v.file.id, v.id, int(bytes)+1024, 101, 0)
		defer nc.setVarChunkCache(v.file.id, v.id, 1, 1, 0)
		const mostChunks = 2048 // in one read; HDF5 takes kilobytes to map each
		tile = grow(chunk, b, min(slabValues, product(chunk)*mostChunks))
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
