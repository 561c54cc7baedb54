package model

import (
	"errors"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// Mosaic is zones side by side, such as soil types or land uses. All get the
// same water and weather, and their depths are averaged by area.
type Mosaic []Zone

// Zone is one part of a [Mosaic] or of [Bands].
type Zone struct {
	Name      string          // optional; names the zone in paths and errors
	Area      float64         // km², or any measure of share: only the ratios matter
	Elevation float64         // mean elevation, m; only [Bands] reads it
	Process   freshet.Process `path:"inline"` // the zone's own; see [Clone]

	flux freshet.Flux // Step's argument, kept here so that passing it does not allocate
}

// A portion is a zone's share of the area. Its methods' evaporated is what the
// stores above the mosaic have taken of the demand.
type portion struct{ share float64 }

//lanes:kernel
func (portion) open(evaporated float64, zone *freshet.Flux) {
	*zone = freshet.Flux{Evaporated: evaporated}
}

// add adds the zone's flux to out, and returns the total drained with the zone's.
//
//lanes:kernel
func (p portion) add(total, drained, evaporated float64, zone, out *freshet.Flux) float64 {
	out.Overland += p.share * zone.Overland
	out.Interflow += p.share * zone.Interflow
	out.Baseflow += p.share * zone.Baseflow
	out.Evaporated += p.share * (zone.Evaporated - evaporated)
	out.Gained += p.share * zone.Gained
	return total + p.share*drained
}

// Step implements [freshet.Process].
func (m Mosaic) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	perArea, evaporated := 1/m.area(), out.Evaporated
	for i := range m {
		zone, p := &m[i], portion{m[i].Area * perArea}
		p.open(evaporated, &zone.flux)
		drained = p.add(drained, zone.Process.Step(water, w, &zone.flux), evaporated, &zone.flux, out)
	}
	return drained
}

func (m Mosaic) area() (total float64) {
	for i := range m {
		total += m[i].Area
	}
	return total
}

// Stored returns the water in the zones, averaged by area, in mm.
func (m Mosaic) Stored() (depth float64) {
	for i := range m {
		depth += m[i].Area * m[i].Process.Stored()
	}
	return depth / m.area()
}

// Validate implements [freshet.Store].
func (m Mosaic) Validate(step time.Duration) error {
	return check.All("model.Mosaic", m.validate(step))
}

func (m Mosaic) validate(step time.Duration) error {
	if endless(m, 0) {
		return errors.New("it contains itself")
	}
	for i := range m {
		z := &m[i]
		err := errors.Join(check.NonNegative("Area", z.Area), check.Finite("Elevation", z.Elevation))
		if err == nil {
			err = check.All("Process", parts.Validate(z.Process, step))
		}
		if err != nil && z.Name != "" {
			return fmt.Errorf("zone %q: %w", z.Name, err)
		}
		if err != nil {
			return fmt.Errorf("zone %d: %w", i, err)
		}
	}
	return check.Positive("the zones' total Area", m.area())
}

// Err returns the first failure that one of the zones keeps.
func (m Mosaic) Err() error {
	for i := range m {
		if err := parts.Err(m[i].Process); err != nil {
			return err
		}
	}
	return nil
}
