package raster

import (
	"fmt"
	"math"
)

// Units that a caller can only refuse.
const (
	grads     Unit = "grads"
	unnamed   Unit = "units that its coordinate system does not name"
	stretched Unit = "the stretched units of a world projection"
)

const earthRadius = 6378137 // m, at the equator

// system is what a file says of its coordinate system. A field that is zero is not said.
type system struct {
	unit     Unit      // of the coordinates, if it is not a length
	length   float64   // of their unit, m
	cylinder *cylinder // if the projection is one
	height   float64   // length of the unit of heights, m
}

func (s system) hasHorizontal() bool { return s.unit != Metres || s.length != 0 }

// or returns s, with what it does not say taken from other.
func (s system) or(other system) system {
	if !s.hasHorizontal() {
		s.unit, s.length, s.cylinder = other.unit, other.length, other.cylinder
	}
	if s.height == 0 {
		s.height = other.height
	}
	return s
}

// unitOf returns the unit of a map's coordinates in this system.
func (s system) unitOf(m *Map) Unit {
	east := m.West + float64(m.Cols)*m.CellSize
	switch {
	case s.unit != Metres:
		return s.unit
	case s.length == 0:
		if m.CellSize < 0.2 && m.West >= -360 && east <= 360.2 && m.South >= -90.2 && m.north() <= 90.2 {
			return Degrees
		}
	case sameLength(s.length, foot):
		return Feet
	case !sameLength(s.length, 1):
		return Unit(fmt.Sprintf("units of %.4g m", s.length))
	case s.cylinder != nil && math.Abs(s.cylinder.stretch((m.South+m.north())/2)-1) > 0.01:
		return stretched
	}
	return Metres
}

func sameLength(a, b float64) bool { return math.Abs(a/b-1) < 1e-3 }

// cylinder is a Mercator or a plate carrée, whose metres are true only near one parallel.
type cylinder struct {
	conformal bool    // Mercator
	parallel  float64 // that is true to scale, degrees
	scale     float64 // a further factor; 0 means 1
	equator   float64 // its northing, m
}

// stretch returns the map's metres in one on the ground, from west to east, on a sphere.
func (c *cylinder) stretch(northing float64) float64 {
	k, y := math.Cos(c.parallel*math.Pi/180), (northing-c.equator)/earthRadius
	if c.scale != 0 {
		k *= c.scale
	}
	if c.conformal {
		return k * math.Cosh(y/k)
	}
	return k / math.Cos(y)
}

// warp returns a command of GDAL's that gives square cells, north up, and no data in the corners that it adds.
func warp(options string) string {
	return "gdalwarp " + options + "-r bilinear -dstnodata -9999 -ot Float32 old new.tif"
}

// projectionAdvice says how to bring a terrain model into metres.
func (m *Map) projectionAdvice() string {
	longitude, latitude := m.West+float64(m.Cols)*m.CellSize/2, (m.South+m.north())/2
	source := "-s_srs EPSG:4326 " // a grid in degrees often names no system
	switch m.Unit {
	case Degrees:
	case WebMercator:
		source, longitude = "", longitude/earthRadius*180/math.Pi // of the latitude, only the sign matters
	default:
		return "project it to a system in metres, such as UTM, with " + warp("-t_srs EPSG:CODE ") +
			"; if its heights are in feet and the file does not say so, say it with gdal_edit.py -units ft"
	}
	code := 32601 + int(math.Mod(longitude+540, 360)/6)
	if latitude < 0 {
		code += 100
	}
	target := fmt.Sprintf("-t_srs EPSG:%d", code)
	return fmt.Sprintf("project it to metres with package raster/utm, or with %s (add -srcnodata -32768 for SRTM's voids). "+
		"Do the same to the maps that go with it, with -r near for classes; "+
		"gdaltransform -s_srs EPSG:4326 %s gives an outlet's x and y from its longitude and latitude", warp(source+target+" "), target)
}
