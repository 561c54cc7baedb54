package evaporation

import "math"

// Oudin returns Ra·(T + 5)/(100λ) in mm, with Ra the radiation above the
// atmosphere from FAO-56, T the mean of the two temperatures and λ the latent
// heat. Like every formula here, it returns 0 in place of a negative result.
func Oudin(site Site, day Day) (float64, error) {
	if err := day.validateTemperatures(site); err != nil {
		return 0, err
	}
	top, _ := site.sun(day.Time)
	return max(0, top*(day.temp()+5)/(100*day.latentHeat())), nil
}

// Hargreaves returns 0.0023·(T + 17.8)·√(TempMax − TempMin)·Ra/λ in mm.
func Hargreaves(site Site, day Day) (float64, error) {
	if err := day.validateTemperatures(site); err != nil {
		return 0, err
	}
	top, _ := site.sun(day.Time)
	return max(0, 0.0023*(day.temp()+17.8)*math.Sqrt(day.TempMax-day.TempMin)*top/day.latentHeat()), nil
}

// FAO56 returns the Penman–Monteith reference evapotranspiration of FAO-56
// equation 6, in mm, with no heat flux into the soil.
func FAO56(site Site, day Day) (float64, error) {
	if err := day.validate(site); err != nil {
		return 0, err
	}
	slope, gamma := day.slope(), site.psychrometric()
	radiative := 0.408 * slope * day.netRadiation(site)
	aerodynamic := gamma * 900 / (day.temp() + 273) * day.Wind * day.deficit()
	return max(0, (radiative+aerodynamic)/(slope+gamma*(1+0.34*day.Wind))), nil
}

// FAO24 returns the modified Penman evapotranspiration, in mm:
//
//	(Δ·Rn/λ + γ·2.7·(1 + 0.864·Wind)·(es − ea))/(Δ + γ)
//
// The wind function is FAO-24's. Net radiation and vapour pressures follow
// FAO-56, and FAO-24's day-and-night adjustment c is taken as 1: multiply the
// result by a tabled c where it is known.
func FAO24(site Site, day Day) (float64, error) {
	if err := day.validate(site); err != nil {
		return 0, err
	}
	slope, gamma := day.slope(), site.psychrometric()
	radiative := slope * day.netRadiation(site) / day.latentHeat()
	aerodynamic := gamma * 2.7 * (1 + 0.864*day.Wind) * day.deficit()
	return max(0, (radiative+aerodynamic)/(slope+gamma)), nil
}
