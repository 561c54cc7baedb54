package calibrate

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A coordinate is one dimension of Sobol's sequence, whose points fill the unit cube
// far more evenly than random ones do, and best in runs of a power of two.
type coordinate struct {
	directions [32]uint32 // binary fractions; point i is the exclusive or of those that its bits pick
	scramble   uint64
}

// newSequence returns the coordinates of a sequence that suits so many points. Each
// has a polynomial of its own, and the best of a few random choices of the first directions.
func newSequence(points, dimensions int, rng *rand.Rand) []coordinate {
	const candidates, mostJudged = 32, 1 << 13
	// The variance of a smooth function's mean over the points is that of Π(1 + γ·(4 − 7/4^z)/3)
	// less 1, for coordinates with z leading zeros. γ, here 0.6/dimensions, weighs their interplay.
	var factors [33]float64
	for z := range factors {
		factors[z] = 1 + 0.6/float64(dimensions)*(4-7*math.Pow(4, -float64(z)))/3
	}
	products := slices.Repeat([]float64{1}, min(1<<(bits.Len(uint(points))-1), mostJudged))
	sequence, polynomial := make([]coordinate, dimensions), uint32(1)
	for k := range sequence {
		polynomial = nextIrreducible(polynomial)
		least, best := math.Inf(1), []float64(nil)
		for range candidates {
			c := newCoordinate(polynomial, rng)
			with, sum, digits := slices.Clone(products), 0.0, uint32(0)
			for i := range with { // in the order of the Gray code, which changes one bit at a time
				with[i] *= factors[bits.LeadingZeros32(digits)]
				sum += with[i]
				digits ^= c.directions[bits.TrailingZeros(uint(i+1))]
			}
			if sum < least {
				sequence[k], least, best = c, sum, with
			}
		}
		products = best
	}
	return sequence
}

// nextIrreducible returns the first polynomial after p that has no factor. Its coefficients are its bits, modulo 2.
func nextIrreducible(p uint32) uint32 {
	p++
	for factor := uint32(2); 2*bits.Len32(factor) <= bits.Len32(p)+1; factor++ {
		rest := p
		for bits.Len32(rest) >= bits.Len32(factor) {
			rest ^= factor << (bits.Len32(rest) - bits.Len32(factor))
		}
		if rest == 0 {
			return nextIrreducible(p)
		}
	}
	return p
}

// newCoordinate draws as many directions as the polynomial's degree. The rest follow by its recurrence.
func newCoordinate(polynomial uint32, rng *rand.Rand) coordinate {
	c, degree := coordinate{scramble: rng.Uint64()}, bits.Len32(polynomial)-1
	for j := range c.directions {
		if j < degree {
			c.directions[j] = (rng.Uint32() | 1) << (31 - j)
			continue
		}
		c.directions[j] = c.directions[j-degree] >> degree
		for back := 1; back <= degree; back++ {
			c.directions[j] ^= (polynomial >> (degree - back) & 1) * c.directions[j-back]
		}
	}
	return c
}

// at returns the coordinate of point i after Owen's scrambling: each digit is flipped
// or not by a hash of those before it, which makes the point uniform and keeps the set even.
func (c *coordinate) at(i int) float64 {
	var digits uint32
	for picks := uint(i); picks != 0; picks &= picks - 1 {
		digits ^= c.directions[bits.TrailingZeros(picks)]
	}
	marked := 1<<32 | uint64(digits) // the leading 1 tells a prefix's length
	for place := range 32 {
		hash := (marked>>(place+1) ^ c.scramble) * 0x9e3779b97f4a7c15
		hash = (hash ^ hash>>32) * 0xda942042e4dd58b5
		digits ^= uint32(hash>>63) << place
	}
	return (float64(digits) + 0.5) / (1 << 32)
}
