package richards

import "math"

// A soil's curves are tabled as straight segments against suction + nearSaturation,
// sixteen to each doubling, so that the top bits of that sum are the index.
const (
	nearSaturation = 0x1p-8 // m
	driestTabled   = 0x1p14 // m
	indexShift     = 48     // keeps the exponent and four bits of the mantissa
	firstIndex     = (1023-8)<<4 - 1
	tableSize      = (8+14)<<4 + 2 // with one segment for saturated soil, and one beyond the driest knot

	wettestTabled = nearSaturation * (1 - 1.0/64) // falls in segment 0
)

// segment gives θ = moisture + capacity·h and K/Ks = conductivity + slope·h.
type segment struct{ moisture, capacity, conductivity, slope float64 }

// segmentCode is the index of a head's segment, plus firstIndex.
func segmentCode(head float64) int {
	return int(math.Float64bits(lesser(greater(nearSaturation-head, wettestTabled), driestTabled)) >> indexShift)
}

// knot is the wet end of a segment.
type knot struct{ head, moisture, conductivity float64 }

func (s Soil) knot(index int) knot {
	shifted := math.Float64frombits(uint64(index+firstIndex) << indexShift)
	suction := shifted - nearSaturation
	saturation, conductivity := s.relative(suction)
	if suction < nearSaturation {
		// For N below 2, K falls from Ks with an infinite slope, which no iteration
		// can follow. It is a straight line over these first 4 mm instead.
		_, end := s.relative(nearSaturation)
		conductivity = 1 + (end-1)*suction/nearSaturation
	}
	if shifted >= driestTabled {
		conductivity = 0 // or a soil with a low l would drain past its residual water
	}
	// A trace of the pore space drains with the logarithm of suction, so that
	// the head is always defined by the water content, even in dry sand.
	const trace = 1e-5
	saturation += trace * (1 - saturation - math.Log(shifted/nearSaturation)/math.Log(2*driestTabled/nearSaturation))
	return knot{-suction, s.Residual + (s.Saturated-s.Residual)*saturation, conductivity}
}

func segmentBetween(wet, dry knot) segment {
	capacity, slope := (wet.moisture-dry.moisture)/(wet.head-dry.head), (wet.conductivity-dry.conductivity)/(wet.head-dry.head)
	return segment{wet.moisture - capacity*wet.head, capacity, wet.conductivity - slope*wet.head, slope}
}

func (s Soil) saturatedSegment() segment {
	const leastStorage = 1e-10 // 1/m; keeps a sealed, saturated column solvable
	return segment{s.Saturated, max(s.SpecificStorage, leastStorage), 1, 0}
}

func (s Soil) appendTable(tables []segment) []segment {
	tables = append(tables, s.saturatedSegment())
	wet := s.knot(1)
	for index := 2; index <= tableSize; index++ {
		dry := s.knot(index)
		tables, wet = append(tables, segmentBetween(wet, dry)), dry
	}
	return tables
}

// tabledMoisture returns what the soil's table gives, without building it.
func (s Soil) tabledMoisture(head float64) float64 {
	line := s.saturatedSegment()
	if index := segmentCode(head) - firstIndex; index > 0 {
		line = segmentBetween(s.knot(index), s.knot(index+1))
	}
	return mulAdd(line.capacity, head, line.moisture)
}

// reach returns the change of head, in m, over which the soil near saturation
// stops being linear: the suction that halves its conductivity.
func reach(table []segment) float64 {
	for index := 17; index < tableSize; index++ {
		if head := nearSaturation - math.Float64frombits(uint64(index+firstIndex)<<indexShift); table[index].conductivity+table[index].slope*head < 0.5 {
			return -head
		}
	}
	return driestTabled
}
