package netcdf

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series"
)

// A point is in degrees east and north.
type point struct{ x, y float64 }

// A ring is a closed path, anticlockwise around land and clockwise around a hole.
type ring []point

// An outline is a basin's rings, on one continuous range of longitude.
type outline struct {
	rings     []ring
	low, high point
}

// geoJSON is any object of RFC 7946.
type geoJSON struct {
	Type        string
	Features    []geoJSON
	Geometry    *geoJSON
	Geometries  []geoJSON
	Coordinates json.RawMessage
}

func readOutline(path string) (*outline, error) {
	_, size, err := signature(path)
	if err != nil {
		return nil, err
	}
	const most = maxText / 4
	if size > most {
		return nil, &series.Error{File: path, Cause: "the outline is beyond the limit of 16 MB; simplify it"}
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	o, cause := parseOutline(text)
	if cause != "" {
		return nil, &series.Error{File: path, Cause: cause}
	}
	return o, nil
}

// parseOutline returns an outline, or what is wrong with it.
func parseOutline(text []byte) (*outline, string) {
	var object geoJSON
	if err := json.Unmarshal([]byte(strings.TrimPrefix(string(text), "\ufeff")), &object); err != nil {
		return nil, "the basin is neither a NetCDF mask nor GeoJSON in UTF-8: " + err.Error()
	}
	shapes := object.shapes()
	if len(shapes) == 0 {
		return nil, "the GeoJSON has no Polygon or MultiPolygon"
	}
	if len(shapes) > 1 {
		return nil, "the GeoJSON has several shapes, which may be several basins; keep one, or dissolve them into one"
	}
	polygons := make([][][][]*float64, 1) // pointers, so that null is not zero
	var err error
	if shapes[0].Type == "Polygon" {
		err = json.Unmarshal(shapes[0].Coordinates, &polygons[0])
	} else {
		err = json.Unmarshal(shapes[0].Coordinates, &polygons)
	}
	if err != nil {
		return nil, "the outline's coordinates are not those of a " + shapes[0].Type
	}
	o := &outline{low: point{math.Inf(1), 90}, high: point{math.Inf(-1), -90}}
	for _, polygon := range polygons {
		for i, positions := range polygon {
			var r ring
			for _, position := range positions {
				if len(position) < 2 || slices.Contains(position[:2], nil) || math.Abs(*position[0]) > 360 || math.Abs(*position[1]) > 90 {
					return nil, "the outline's positions must be longitude and then latitude, in degrees; save it in WGS 84 (EPSG:4326)"
				}
				p := point{*position[0], *position[1]}
				if !math.IsInf(o.low.x, 0) {
					p.x = near(p.x, (o.low.x+o.high.x)/2)
				}
				o.low, o.high = point{min(o.low.x, p.x), min(o.low.y, p.y)}, point{max(o.high.x, p.x), max(o.high.y, p.y)}
				r = append(r, p)
			}
			if (r.area() > 0) != (i == 0) {
				slices.Reverse(r)
			}
			o.rings = append(o.rings, r)
		}
	}
	if !(o.area() > 1e-6) || o.high.x-o.low.x >= 180 {
		return nil, "the outline encloses no area, or spans half of the globe"
	}
	return o, ""
}

func (g *geoJSON) shapes() (shapes []*geoJSON) {
	if g.Type == "Polygon" || g.Type == "MultiPolygon" {
		return []*geoJSON{g}
	}
	for _, part := range slices.Concat(g.Features, g.Geometries) {
		shapes = append(shapes, part.shapes()...)
	}
	if g.Geometry != nil {
		shapes = append(shapes, g.Geometry.shapes()...)
	}
	return shapes
}

// zoneArea is the area in km² between the equator and a latitude, over one
// degree of longitude, on the WGS 84 ellipsoid:
//
//	b²/2 · (sin φ / (1 − e² sin² φ) + artanh(e sin φ) / e) · π/180
func zoneArea(latitude float64) float64 {
	const b, e = 6356.752314245, 0.0818191908426215
	sin := math.Sin(max(-90, min(90, latitude)) * math.Pi / 180)
	return b * b / 2 * (sin/(1-e*e*sin*sin) + math.Atanh(e*sin)/e) * math.Pi / 180
}

// integral integrates over the inside of a ring by Green's theorem, given the
// integrand's antiderivative in latitude, with Simpson's rule along each edge.
func (r ring) integral(antiderivative func(latitude float64) float64) (sum float64) {
	for i, p := range r {
		if q := r[(i+1)%len(r)]; q.x != p.x && q.y == p.y {
			sum += (p.x - q.x) * antiderivative(p.y)
		} else if q.x != p.x {
			sum += (p.x - q.x) * (antiderivative(p.y) + 4*antiderivative((p.y+q.y)/2) + antiderivative(q.y)) / 6
		}
	}
	return sum
}

// area is in km², and negative for a hole.
func (r ring) area() float64 { return r.integral(zoneArea) }

func (o *outline) area() (sum float64) {
	for _, r := range o.rings {
		sum += r.area()
	}
	return sum
}

// latitude is that of the centroid on a map in degrees.
func (o *outline) latitude() float64 {
	var moment, size float64
	for _, r := range o.rings {
		moment += r.integral(func(y float64) float64 { return y * y / 2 })
		size += r.integral(func(y float64) float64 { return y })
	}
	return moment / size
}

// clip returns the part of an outline inside a convex, anticlockwise ring, by
// Sutherland and Hodgman's method. What it leaves along the edges has no area.
func (o *outline) clip(window ring) *outline {
	inside := &outline{}
	for _, r := range o.rings {
		for i, a := range window {
			b := window[(i+1)%len(window)]
			left := func(p point) float64 { return (b.x-a.x)*(p.y-a.y) - (b.y-a.y)*(p.x-a.x) }
			var kept ring
			for j, p := range r {
				q := r[(j+1)%len(r)]
				from, to := left(p), left(q)
				if from >= 0 {
					kept = append(kept, p)
				}
				if (from < 0) != (to < 0) {
					t := from / (from - to)
					kept = append(kept, point{p.x + t*(q.x-p.x), p.y + t*(q.y-p.y)})
				}
			}
			r = kept
		}
		if len(r) > 2 {
			inside.rings = append(inside.rings, r)
		}
	}
	return inside
}

func rectangle(x, y span) ring { return ring{{x[0], y[0]}, {x[1], y[0]}, {x[1], y[1]}, {x[0], y[1]}} }
