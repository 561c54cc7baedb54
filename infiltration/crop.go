package infiltration

import (
	"math"
	"time"
)

// GrowthIndex is the maturity of a crop through the year, from about 0.1 for
// ploughed ground to 1 for full cover. Its values stand at the middles of equal
// parts of the year from 1 January, so twelve are monthly and one is constant.
// They are joined by straight lines, also across the new year.
type GrowthIndex []float64

// At returns the index at a time. It is 1 if there are no values.
func (g GrowthIndex) At(t time.Time) float64 {
	switch len(g) {
	case 0:
		return 1
	case 1:
		return g[0]
	}
	start := time.Date(t.Year(), time.January, 1, 0, 0, 0, 0, t.Location())
	share := float64(t.Sub(start)) / float64(start.AddDate(1, 0, 0).Sub(start))
	whole, part := math.Modf(share*float64(len(g)) + float64(len(g)) - 0.5)
	before, after := g[int(whole)%len(g)], g[(int(whole)+1)%len(g)]
	return before + part*(after-before)
}

// LandCover is a kind of land cover, for looking up Holtan's crop factor.
type LandCover int

// The covers of Whiteley and Ghate's Table 4.
const (
	Fallow           LandCover = iota + 1 // bare ground
	RowCrops                              // such as maize
	SmallGrains                           // such as oats and barley
	LegumeHay                             // such as alfalfa
	SodHay                                // grass for hay
	Bunchgrass                            // pasture of tufted grass
	TemporaryPasture                      // sod, in rotation
	PermanentPasture                      // sod
	Woods                                 // and forests
)

// CropFactor returns [Holtan]'s Crop on soil in poor and in good condition, in
// cm/h per cm^1.4, from Whiteley and Ghate (1978), Table 4. Average it by area
// for mixed land. An unknown cover gives NaN.
func (c LandCover) CropFactor() (poor, good float64) {
	switch c {
	case Fallow:
		return 0.069, 0.21
	case RowCrops:
		return 0.069, 0.14
	case SmallGrains:
		return 0.14, 0.21
	case LegumeHay, Bunchgrass:
		return 0.14, 0.275
	case SodHay, TemporaryPasture:
		return 0.275, 0.41
	case PermanentPasture, Woods:
		return 0.55, 0.69
	}
	return math.NaN(), math.NaN()
}
