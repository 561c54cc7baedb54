package channel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// A Reach is a stretch of stream with upright banks.
type Reach struct {
	Next    int     // the reach that it flows into, which must come later in the list; −1 at an outlet
	Length  float64 // m
	Width   float64 // m
	Slope   float64 // of the bed, m/m
	Manning float64 // Manning's M, the reciprocal of n, m^(1/3)/s
}

// Forcing is what a reach meets during a step. The rates are steady within it.
type Forcing struct {
	Inflow      float64 // from the banks and the bed, m³/s
	Evaporation float64 // asked of the water's surface, m/s

	// The bed loses Conductance × (depth − Level) while that is positive.
	Conductance float64 // m²/s
	Level       float64 // of the groundwater above the bed, m; 0 if it is lower
}

// Flux is what left a reach during a step, in m³.
type Flux struct {
	Outflow    float64 // downstream
	Evaporated float64 // to the air
	Leaked     float64 // through the bed
}

// Settings adjusts the steps that Advance takes. The zero value is a sensible default.
type Settings struct {
	// Tolerance is how much the reaches may fill or empty in an inner step, as a
	// fraction of the water that they hold and receive. 0 means 0.01.
	Tolerance float64
}

// A Network is reaches and the water in them. Make one with New. Each slice has
// one element for each reach, and must keep its length.
//
// Depth is its whole state: a new Network that is given the same depths continues bit for bit.
type Network struct {
	Depth   []float64 `state:"" unit:"m"` // of the water, m; it may be changed between calls
	Forcing []Forcing // for the next step; it stays as set
	Flux    []Flux    // during the last step

	reaches   []reach `clone:"share"`
	tolerance float64
	arriving  []float64 // scratch: from the reaches above
}

// New returns a dry network. It keeps no reference to the reaches.
func New(reaches []Reach, settings Settings) (*Network, error) {
	count, tolerance := len(reaches), cmp.Or(settings.Tolerance, 0.01)
	if count == 0 {
		return nil, errors.New("channel: there are no reaches")
	}
	if err := check.All("channel", check.Range("Tolerance", tolerance, 1e-5, 1)); err != nil {
		return nil, err
	}
	n := &Network{Depth: make([]float64, count), Forcing: make([]Forcing, count), Flux: make([]Flux, count),
		tolerance: tolerance, arriving: make([]float64, count)}
	for i, r := range reaches {
		err := cmp.Or(check.Range("Length", r.Length, 1e-3, 1e7), check.Range("Width", r.Width, 1e-3, 1e5),
			check.Range("Slope", r.Slope, 1e-9, 1e3), check.Range("Manning", r.Manning, 1e-3, 1e4))
		if r.Next != -1 && (r.Next <= i || r.Next >= count) {
			err = fmt.Errorf("its Next is %d; it must be −1, or a later one of the %d reaches", r.Next, count)
		}
		if err != nil {
			return nil, fmt.Errorf("channel: reach %d: %w", i, err)
		}
		n.reaches = append(n.reaches, reach{r.Next, r.Width, r.Width * r.Length, r.Manning * math.Sqrt(r.Slope) * r.Width})
	}
	return n, nil
}

// Advance moves the water on by step, in as many inner steps as it needs, and
// returns the volume that left through the outlets, in m³. It does not allocate.
// A depth or a forcing that is not valid is an error, and nothing then changes.
func (n *Network) Advance(step time.Duration) (outflow float64, err error) {
	if err := cmp.Or(check.Step(step), n.validate()); err != nil {
		return 0, fmt.Errorf("channel: %w", err)
	}
	clear(n.Flux)
	steps := n.innerSteps(step.Seconds())
	for range steps {
		outflow += n.sweep(step.Seconds() / float64(steps))
	}
	return outflow, nil
}

// Stored returns the water in the reaches, in m³. It is NaN if Depth has the wrong length.
func (n *Network) Stored() (volume float64) {
	if len(n.Depth) != len(n.reaches) {
		return math.NaN()
	}
	for i, depth := range n.Depth {
		volume += depth * n.reaches[i].area
	}
	return volume
}

func (n *Network) validate() error {
	count := len(n.reaches)
	if count == 0 {
		return errors.New("a Network must be made by New")
	}
	if len(n.Depth) != count || len(n.Forcing) != count || len(n.Flux) != count {
		return fmt.Errorf("the slices Depth, Forcing and Flux have %d, %d and %d elements for %d reaches", len(n.Depth), len(n.Forcing), len(n.Flux), count)
	}
	const most = 1e12
	names := [...]string{"Depth", "Inflow", "Evaporation", "Conductance", "Level"}
	for i, f := range n.Forcing {
		for k, value := range [...]float64{n.Depth[i], f.Inflow, f.Evaporation, f.Conductance, f.Level} {
			if !(value >= 0 && value <= most) {
				return fmt.Errorf("reach %d: %w", i, check.Range(names[k], value, 0, most))
			}
		}
	}
	return nil
}
