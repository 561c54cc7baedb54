// Package utm projects maps in degrees or in Web Mercator, which is how most terrain
// models are served, to metres in a zone of the Universal Transverse Mercator.
//
// Longitudes and latitudes are taken as those of WGS 84; no datum is shifted.
package utm

import (
	"fmt"
	"math"
)

// Zone is a zone by its EPSG code: 32601 to 32660 north of the equator, and 32701 to 32760 south of it.
type Zone int

func zoneAt(longitude, latitude float64) Zone {
	z := 32601 + Zone(min(59, (around(0, longitude)+180)/6))
	if latitude < 0 {
		z += 100
	}
	return z
}

// around returns the longitude, plus or minus whole turns, that is nearest to a centre.
func around(centre, longitude float64) float64 { return centre + math.Remainder(longitude-centre, 360) }

// Point returns the easting and northing in m of a place, such as an outlet. It is an
// error if the place is so far from the zone that lengths would be over 0.5% too long.
func (z Zone) Point(longitude, latitude float64) (x, y float64, err error) {
	if z/100 != 326 && z/100 != 327 || z%100 < 1 || z%100 > 60 {
		return 0, 0, fmt.Errorf("utm: the zone is %d; it must be an EPSG code from 32601 to 32660 or from 32701 to 32760", z)
	}
	if !(latitude >= -80 && latitude <= 84) {
		return 0, 0, fmt.Errorf("utm: the latitude is %g; it must be from -80 to 84", latitude)
	}
	p := z.projection()
	longitude = around(p.meridian, longitude)
	if off := math.Abs(longitude - p.meridian); !(off <= 12 && off*math.Cos(latitude*degree) <= 5.9) {
		return 0, 0, fmt.Errorf("utm: longitude %g at latitude %g is too far from the middle of zone %d, at longitude %g", longitude, latitude, z, p.meridian)
	}
	x, y = p.forward(longitude, latitude)
	return x, y, nil
}
