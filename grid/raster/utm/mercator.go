package utm

import (
	"math"
	"math/cmplx"
)

const (
	degree = math.Pi / 180

	radius     = 6378137 // of WGS 84's equator, and of Web Mercator's sphere, m
	flattening = 1 / 298.257223563
	n          = flattening / (2 - flattening)

	// scale is the zone's metres in a radian of its meridian, on average.
	scale        = 0.9996 * radius / (1 + n) * (1 + n*n/4)
	falseEasting = 500_000 // m
)

// The coefficients of Krüger's series to n³, which is good to a millimetre.
var (
	toEllipsoid = [3]float64{n/2 - 2*n*n/3 + 5*n*n*n/16, 13*n*n/48 - 3*n*n*n/5, 61 * n * n * n / 240}
	toSphere    = [3]float64{-n/2 + 2*n*n/3 - 37*n*n*n/96, -n*n/48 - n*n*n/15, -17 * n * n * n / 480}
	toLatitude  = [3]float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15} // from the conformal one
)

// series returns z + Σ cⱼ·sin(2jz).
func series(z complex128, c [3]float64) complex128 {
	sum := z
	for j, cj := range c {
		sum += complex(cj, 0) * cmplx.Sin(complex(2*float64(j+1), 0)*z)
	}
	return sum
}

// projection is a transverse Mercator. It maps the ellipsoid conformally to a
// sphere, projects that, and corrects north + i·east by a series.
type projection struct {
	meridian      float64 // degrees
	falseNorthing float64 // m
}

func (z Zone) projection() projection {
	return projection{float64(z%100)*6 - 183, float64(z/100-326) * 10_000_000}
}

func (p projection) forward(longitude, latitude float64) (x, y float64) {
	eccentricity, sin := 2*math.Sqrt(n)/(1+n), math.Sin(latitude*degree)
	tan := math.Sinh(math.Atanh(sin) - eccentricity*math.Atanh(eccentricity*sin)) // of the conformal latitude
	sinOff, cosOff := math.Sincos((longitude - p.meridian) * degree)
	z := series(complex(math.Atan2(tan, cosOff), math.Atanh(sinOff/math.Hypot(1, tan))), toEllipsoid)
	return falseEasting + scale*imag(z), p.falseNorthing + scale*real(z)
}

func (p projection) inverse(x, y float64) (longitude, latitude float64) {
	z := series(complex((y-p.falseNorthing)/scale, (x-falseEasting)/scale), toSphere)
	conformal := math.Asin(math.Sin(real(z)) / math.Cosh(imag(z)))
	return p.meridian + math.Atan2(math.Sinh(imag(z)), math.Cos(real(z)))/degree, real(series(complex(conformal, 0), toLatitude)) / degree
}
