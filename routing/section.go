package routing

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Section is a surveyed cross-section of a valley, from one side to the other.
type Section struct {
	Distance  []float64 // of each point across the valley, m; two that are equal make a wall
	Elevation []float64 // of the ground at each point, m

	// Roughness is Manning's n, in s/m^⅓, between each point and the next. A
	// single value serves the whole section.
	Roughness []float64
}

// ratingLevels is the least number of lines in a computed rating.
const ratingLevels = 60

// Rating returns the uniform flow on a slope, in m/m, from the bed up to the
// highest point of the survey. An end of the survey that is lower acts as a
// frictionless wall.
//
// The section is divided wherever the roughness changes, as between a channel
// and its flood plains, and Manning's flows of the parts are added:
//
//	Q = √slope · Σ A^(5/3) / (n·P^(2/3))
//
// Where water spreads over a flat within one part, the formula can fall as the
// level rises. Such levels are left out.
func (s Section) Rating(slope float64) (Rating, error) {
	if err := check.All("routing.Section", check.Positive("the slope", slope), s.validate()); err != nil {
		return Rating{}, err
	}
	bed, top := slices.Min(s.Elevation), slices.Max(s.Elevation)
	stages := slices.Clone(s.Elevation)
	for i := 1; i < ratingLevels; i++ {
		share := float64(i) / ratingLevels
		stages = append(stages, bed+(top-bed)*share*share) // closest near the bed, where the curve bends most
	}
	slices.Sort(stages)

	r := Rating{Stage: []float64{bed}, Area: []float64{0}, Flow: []float64{0}}
	for _, stage := range stages {
		area, conveyance := s.wetted(stage)
		if flow, last := conveyance*math.Sqrt(slope), len(r.Flow)-1; flow > r.Flow[last]*(1+1e-9) && area > r.Area[last] {
			r.Stage, r.Area, r.Flow = append(r.Stage, stage), append(r.Area, area), append(r.Flow, flow)
		}
	}
	if len(r.Stage) < 2 {
		return Rating{}, errors.New("routing.Section: it holds no water; it needs some width, and a point above its bed")
	}
	return r, r.Validate()
}

// wetted returns the area under a water level, in m², and its conveyance, in m³/s.
func (s Section) wetted(stage float64) (total, conveyance float64) {
	var area, perimeter float64
	for i := range len(s.Distance) - 1 {
		left, right := stage-s.Elevation[i], stage-s.Elevation[i+1]
		if shallow, deep := min(left, right), max(left, right); deep > 0 {
			width := s.Distance[i+1] - s.Distance[i]
			if shallow < 0 {
				width, shallow = width*deep/(deep-shallow), 0
			}
			area += width * (shallow + deep) / 2
			perimeter += math.Hypot(width, deep-shallow)
		}
		if n := s.roughness(i); i == len(s.Distance)-2 || n != s.roughness(i+1) {
			if area > 0 {
				total += area
				conveyance += area * math.Pow(area/perimeter, 2.0/3) / n
			}
			area, perimeter = 0, 0
		}
	}
	return total, conveyance
}

func (s Section) roughness(i int) float64 { return s.Roughness[min(i, len(s.Roughness)-1)] }

func (s Section) validate() error {
	points := len(s.Distance)
	if points < 2 || len(s.Elevation) != points {
		return fmt.Errorf("there are %d values of Distance and %d of Elevation; they must match, with at least 2", points, len(s.Elevation))
	}
	if n := len(s.Roughness); n != 1 && n != points-1 {
		return fmt.Errorf("there are %d values of Roughness; %d points need 1 or %d", n, points, points-1)
	}
	for i := range points {
		err := check.All(fmt.Sprintf("point %d", i), check.Finite("Distance", s.Distance[i]),
			check.AtLeast("Distance", s.Distance[i], s.Distance[max(i-1, 0)]),
			check.Finite("Elevation", s.Elevation[i]), check.Positive("Roughness", s.roughness(i)))
		if err != nil {
			return err
		}
	}
	return nil
}
