package raster

import (
	"cmp"
	"strings"
)

// GeoTIFF keys, and the values of them that matter here.
const (
	keyModelType      = 1024
	keyRasterType     = 1025
	keyGeographic     = 2048
	keyAngularUnits   = 2054
	keyProjected      = 3072
	keyMethod         = 3075
	keyLinearUnits    = 3076
	keyLinearUnitSize = 3077
	keyParallel       = 3078
	keyFalseNorthing  = 3083
	keyScale          = 3092
	keyVertical       = 4096
	keyVerticalUnits  = 4099

	modelProjected        = 1
	modelGeographic       = 2
	pixelIsPoint          = 2
	methodMercator        = 7
	methodEquirectangular = 17
	methodMiller          = 20
	unitGrad              = 9105
	userDefined           = 32767
)

// geoKey returns a number from the GeoTIFF key directory, or 0.
func (d *directory) geoKey(key float64) float64 {
	for i := 4; i+3 < d.count(tagGeoKeys); i += 4 {
		if d.value(tagGeoKeys, i, 0) != key {
			continue
		}
		switch v := d.value(tagGeoKeys, i+3, 0); d.value(tagGeoKeys, i+1, 0) {
		case 0:
			return v
		case tagGeoDoubles:
			return d.value(tagGeoDoubles, int(uint16(v)), 0)
		}
	}
	return 0
}

func (d *directory) geoCode(key float64) int { return int(d.geoKey(key)) }

// system returns what the keys say, and for the rest what ESRI's text among them does.
func (d *directory) system() system {
	names, esri, _ := strings.Cut(d.text(tagGeoText), "ESRI PE String = ")
	written := parseSystem(esri)
	s := system{height: cmp.Or(unitLength(d.geoCode(keyVerticalUnits)), heightLength(d.geoCode(keyVertical)))}
	model, code := d.geoCode(keyModelType), d.geoCode(keyProjected)
	switch {
	case model == modelGeographic:
		s.unit = cmp.Or(systemOf(d.geoCode(keyGeographic)).unit, Degrees)
		if d.geoCode(keyAngularUnits) == unitGrad {
			s.unit = grads
		}
		return s.or(written)
	case code != 0 && code != userDefined:
		s = s.or(systemOf(code))
	case written.hasHorizontal():
		s = s.or(written)
	case namesWebMercator(names):
		s.unit = WebMercator
	case model == modelProjected:
		s.length = 1
	}
	// A key for the unit overrules the system's own.
	if unit := d.geoCode(keyLinearUnits); unit == userDefined {
		s.length = cmp.Or(d.geoKey(keyLinearUnitSize), s.length)
	} else if length := unitLength(unit); length != 1 || s.length != 0 { // metres alone is what some writers put on any map
		s.length = cmp.Or(length, s.length)
	}
	if method := d.geoCode(keyMethod); method == methodMercator || method == methodEquirectangular || method == methodMiller {
		s.cylinder = &cylinder{method == methodMercator, d.geoKey(keyParallel), d.geoKey(keyScale), d.geoKey(keyFalseNorthing)}
	}
	return s.or(system{height: written.height})
}
