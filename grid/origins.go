package grid

// origin is the way by which water came to the streams.
type origin int

const (
	fromLand origin = iota
	fromAquifer
	fromPaving
	fromDrains
	fromSoil
	origins
)

// term returns the part of the runoff that came this way.
func (o origin) term(b *Balance) *float64 {
	return [origins]*float64{&b.Overland, &b.Baseflow, &b.Paved, &b.Drains, &b.Throughflow}[o]
}

// unmix books an outflow in m³ by its origins.
func (s *streams) unmix(outflow float64, flows *Balance) {
	total, left := 0.0, s.stored()
	for _, volume := range s.mix {
		total += volume
	}
	if total == 0 {
		s.mix[fromLand], total = 1, 1
	}
	for from := range origins {
		share := s.mix[from] / total
		*from.term(flows) += s.basin.depthOf(share * outflow)
		s.mix[from] = share * left
	}
}
