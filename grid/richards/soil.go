package richards

import (
	"fmt"
	"math"
	"strings"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Soil is a van Genuchten–Mualem material. With m = 1 − 1/N and h the head:
//
//	Se = (1 + |Alpha·h|^N)^−m
//	θ  = Residual + (Saturated − Residual)·Se
//	K  = Ks·Se^l·(1 − (1 − Se^(1/m))^m)², with l = 0.5 + LOffset
type Soil struct {
	Residual  float64 `param:"0,0.2" unit:"m³/m³" doc:"water content that never drains"`                            // θr
	Saturated float64 `param:"0.3,0.6" unit:"m³/m³" doc:"water content when saturated"`                             // θs
	Alpha     float64 `param:"0.3,15,log" unit:"1/m" doc:"van Genuchten's α, the inverse of the air-entry suction"` // 100 times the value in 1/cm
	N         float64 `param:"1.08,3,log" doc:"van Genuchten's n, the evenness of the pores"`                       // above 1
	Ks        float64 `param:"0.003,30,log" unit:"m/d" doc:"saturated conductivity"`

	// SpecificStorage is the water stored per m of positive head, in 1/m. It may be 0.
	SpecificStorage float64 `unit:"1/m"`

	// LOffset is Mualem's pore connectivity l less his own value of 0.5, so that a
	// fitted l of −1 is −1.5 here. The lower it is, the better dry soil conducts.
	LOffset float64 `param:"-1.5,2,optional" doc:"Mualem's pore connectivity l, less 0.5"`
}

// Layer is one stratum of a profile.
type Layer struct {
	Thickness float64 // m
	Soil      Soil    `path:"inline"` // its material
}

// Moisture returns the water content, in m³/m³, at a head in m.
func (s Soil) Moisture(head float64) float64 {
	saturation, _ := s.relative(-head)
	return s.Residual + (s.Saturated-s.Residual)*saturation + s.SpecificStorage*max(head, 0)
}

// Conductivity returns the conductivity, in m/d, at a head in m.
func (s Soil) Conductivity(head float64) float64 {
	_, conductivity := s.relative(-head)
	return s.Ks * conductivity
}

// relative returns Se and K/Ks at a suction in m.
func (s Soil) relative(suction float64) (saturation, conductivity float64) {
	if suction <= 0 {
		return 1, 1
	}
	m, x := 1-1/s.N, math.Exp(s.N*math.Log(s.Alpha*suction))
	saturation = math.Exp(-m * math.Log1p(x))
	connected := -math.Expm1(-m * math.Log1p(1/x)) // 1 − (1 − Se^(1/m))^m, without cancellation
	if s.LOffset != 0 {
		connected *= math.Pow(saturation, s.LOffset/2)
	}
	return saturation, math.Sqrt(saturation) * connected * connected
}

// Validate reports a field that is out of range.
func (s Soil) Validate() error {
	return check.All("richards.Soil", check.Range("Residual", s.Residual, 0, 0.9),
		check.Range("Saturated", s.Saturated, s.Residual+0.001, 1), check.Range("Alpha", s.Alpha, 1e-3, 1e3),
		check.Range("N", s.N, 1.01, 15), check.Range("Ks", s.Ks, 1e-9, 1e5), check.Range("SpecificStorage", s.SpecificStorage, 0, 0.1),
		s.validateL())
}

// validateL keeps K falling as the soil dries, where it goes as Se^(l + 2/m).
func (s Soil) validateL() error {
	if !(s.N > 1) {
		return nil // N is reported instead
	}
	return check.Range("LOffset", s.LOffset, -2*s.N/(s.N-1)-0.5, 100)
}

// textures holds the class means of Carsel and Parrish (1988).
var textures = [...]struct {
	name string
	soil Soil
}{
	{"sand", Soil{0.045, 0.43, 14.5, 2.68, 7.128, 0, 0}},
	{"loamy sand", Soil{0.057, 0.41, 12.4, 2.28, 3.502, 0, 0}},
	{"sandy loam", Soil{0.065, 0.41, 7.5, 1.89, 1.061, 0, 0}},
	{"loam", Soil{0.078, 0.43, 3.6, 1.56, 0.2496, 0, 0}},
	{"silt", Soil{0.034, 0.46, 1.6, 1.37, 0.06, 0, 0}},
	{"silt loam", Soil{0.067, 0.45, 2.0, 1.41, 0.108, 0, 0}},
	{"sandy clay loam", Soil{0.1, 0.39, 5.9, 1.48, 0.3144, 0, 0}},
	{"clay loam", Soil{0.095, 0.41, 1.9, 1.31, 0.0624, 0, 0}},
	{"silty clay loam", Soil{0.089, 0.43, 1.0, 1.23, 0.0168, 0, 0}},
	{"sandy clay", Soil{0.1, 0.38, 2.7, 1.23, 0.0288, 0, 0}},
	{"silty clay", Soil{0.07, 0.36, 0.5, 1.09, 0.0048, 0, 0}},
	{"clay", Soil{0.068, 0.38, 0.8, 1.09, 0.048, 0, 0}},
}

// Texture returns the mean soil of one of the twelve USDA texture classes,
// after Carsel and Parrish (1988): "sand", "loamy sand", "sandy loam", "loam",
// "silt", "silt loam", "sandy clay loam", "clay loam", "silty clay loam",
// "sandy clay", "silty clay" or "clay".
func Texture(name string) (Soil, error) {
	var names []string
	for _, texture := range textures {
		if strings.EqualFold(strings.TrimSpace(name), texture.name) {
			return texture.soil, nil
		}
		names = append(names, texture.name)
	}
	return Soil{}, fmt.Errorf("richards: there is no texture class called %q; choose from %s", name, strings.Join(names, ", "))
}
