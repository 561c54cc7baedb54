package model

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/internal/warmth"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// needs is what a model asks of the weather. Each string names a part that does.
type needs struct {
	pet, temp, tempMax, time string
	winter                   time.Month      // of a Snowline
	snowfall                 *snow.CemaNeige // whose AnnualSnowfall must suit the climate
	buried                   string          // snow or leaves below the ground
	unknown                  bool            // some part is not the library's, and may need anything
}

func needsOf(store freshet.Store) (n needs) {
	// The structure has been checked, so the walk cannot fail.
	_ = fields.Walk(&store, fields.Visitor{NoPaths: true, Store: n.add})
	return n
}

func (n *needs) add(_ string, part freshet.Store) {
	name := reflect.Indirect(reflect.ValueOf(part)).Type().String()
	need := func(what *string, needed bool) {
		if needed {
			*what = name
		}
	}
	switch part := part.(type) {
	case *reservoir.GR4J, *infiltration.VariableArea, *infiltration.Depression:
		n.pet = name
	case *infiltration.Holtan:
		n.pet = name
		need(&n.time, len(part.Growth) > 1)
	case *evaporation.Canopy:
		need(&n.pet, part.Factor == 0)
		need(&n.temp, part.Factor != 0)
	case *snow.Ripening:
		n.temp = name
		need(&n.pet, part.Sun != 0)
	case Stack:
		for i := 1; i < len(part); i++ {
			if above := ownStorey(part[i-1]); ownStorey(part[i]) == cover && (above == ground || above == closed) {
				n.buried = fmt.Sprintf("a %T stands below a %T", part[i], part[i-1])
			}
		}
	case *snow.CemaNeige:
		n.temp, n.snowfall = name, part
	case *snow.DegreeDay, *infiltration.TwoLayer:
		n.temp = name
	case *snow.Snowline:
		n.tempMax, n.winter = name, part.Winter
		need(&n.time, part.Winter != 0)
	default:
		need(&n.pet, name == "richards.Column" || name == "grid.Watershed")
		n.unknown = n.unknown || !isBuiltIn(part)
	}
}

// longWithoutPET is the mild weather that a run may have with no PET. A storm needs none.
const longWithoutPET = 30 * 24 * time.Hour

// runWarnings says what looks wrong with a run, but for its times.
// withoutPET is the mild weather that it may have with no PET.
func runWarnings(n needs, weather []freshet.Weather, b Balance, withoutPET time.Duration) []string {
	return screen.Merge(weatherWarnings(n, weather, b, withoutPET), balanceWarnings(weather, b))
}

// weatherWarnings holds the weather to the model's needs. Of the balance it reads
// only the precipitation, and whether anything evaporated.
func weatherWarnings(n needs, weather []freshet.Weather, b Balance, withoutPET time.Duration) []string {
	warnings := []string{screen.Temperatures(weather), n.lackOfPET(weather, b, withoutPET), n.strangePET(weather),
		n.lackOfTemp(weather), n.wrongSeason(weather), screen.Precipitation(weather, b.Precip)}
	if n.buried != "" {
		warnings = append(warnings, fmt.Sprintf("The stack looks upside down: %s. A stack is listed from the top, snow first.", n.buried))
	}
	return warnings
}

func balanceWarnings(weather []freshet.Weather, b Balance) (warnings []string) {
	if b.isOpen() {
		warnings = append(warnings, openBalanceWarning(b.gap()))
	}
	if b.Runoff == 0 && b.Drained > 0 && screen.Days(weather) >= screen.AboutAYear {
		warnings = append(warnings, "The flow is 0 throughout: "+b.drainage()+".")
	}
	// Corrections to the gauge's catch are gains too, and on dry land even a small one is more than the flow.
	if b.Gained > b.Runoff/2 && b.Gained > b.Precip/3 && b.Runoff > 0 && screen.Days(weather) >= screen.AboutAYear {
		warnings = append(warnings, fmt.Sprintf("Much of the flow is not from the precipitation: the model gains %.0f mm from outside, beside %.0f mm of precipitation and %.0f mm of flow. "+
			"An exchange such as GR4J's X2 goes on giving water in a drought; a correction to the precipitation does not.", b.Gained, b.Precip, b.Runoff))
	}
	return warnings
}

// located says where warnings arose, such as in which storm.
func located(where string, warnings []string) (all []string) {
	for _, warning := range screen.Merge(warnings) {
		all = append(all, strings.Replace(warning, ": ", ": in "+where+", ", 1))
	}
	return all
}

// lackOfPET looks for a stretch with no PET. Cold weather rightly has none.
func (n needs) lackOfPET(weather []freshet.Weather, b Balance, longest time.Duration) string {
	if n.pet == "" && !(n.unknown && b.Evaporated == 0) {
		return ""
	}
	const mild = 5 // °C
	stride := max(1, int(longest/weather[0].Step))
	for i := 0; i < len(weather); i += stride {
		if weather[i].PET > 0 {
			continue
		}
		for i > 0 && weather[i-1].PET == 0 {
			i--
		}
		from, lasted := i, time.Duration(0)
		for ; i < len(weather) && weather[i].PET == 0; i++ {
			if w := &weather[i]; lasted <= longest && (w.Temp > mild || w.Temp == 0 && w.TempMax == 0) {
				lasted += w.Step
			}
		}
		if lasted > longest {
			outcome := "nothing evaporated"
			if n.pet != "" {
				outcome = n.pet + " needs it"
			}
			return fmt.Sprintf("PET is missing: it is 0 from %s to %s, and %s, so the flow is too high. evaporation.FillOudin estimates it.",
				screen.When(weather, from), screen.When(weather, i-1), outcome)
		}
	}
	return ""
}

// strangePET looks for PET in another unit. Warm days have from 1 to 12 mm.
func (n needs) strangePET(weather []freshet.Weather) string {
	if n.pet == "" && !n.unknown || screen.Days(weather) < longWithoutPET.Hours()/24 {
		return ""
	}
	const warm, fewest = 10, 20 // °C, steps
	var pet, days, steps float64
	for _, w := range screen.Sample(weather) {
		if w.Temp > warm {
			pet, days, steps = pet+w.PET, days+warmth.Days(w.Step), steps+1
		}
	}
	if rate := pet / days; steps >= fewest && pet > 0 && (rate < 0.3 || rate > 20) {
		return fmt.Sprintf("PET looks to be in another unit: it is %.2g mm a day in warm weather. It must be mm over the step.", rate)
	}
	return ""
}

// wrongSnowfall looks for a CemaNeige that was set up for another climate, which no calibration changes.
func (n needs) wrongSnowfall(weather []freshet.Weather) string {
	if n.snowfall == nil || screen.Days(weather) < 2*screen.AboutAYear {
		return ""
	}
	if set, found := n.snowfall.AnnualSnowfall, snow.AnnualSnowfall(weather); found > 50 && max(set, found) > 3*min(set, found) {
		return fmt.Sprintf("CemaNeige is set for another climate: its AnnualSnowfall is %.0f mm, and this weather's is %.0f. It is not calibrated, so set it.", set, found)
	}
	return ""
}

// lackOfTemp looks for a field that was never set.
func (n needs) lackOfTemp(weather []freshet.Weather) string {
	noTemp, noMax := true, true
	for _, w := range screen.Sample(weather) {
		if noTemp, noMax = noTemp && w.Temp == 0, noMax && w.TempMax == 0; !noTemp && (!noMax || n.tempMax == "") {
			return ""
		}
	}
	switch {
	case noMax && n.tempMax != "" && len(weather) > 1:
		return fmt.Sprintf("TempMax is missing: it is 0 throughout, and %s melts by it.", n.tempMax)
	case noTemp && n.temp != "" && screen.Days(weather) > longWithoutPET.Hours()/24:
		return fmt.Sprintf("Temp is missing: it is 0 throughout, and %s needs it.", n.temp)
	}
	return ""
}

func (n needs) wrongSeason(weather []freshet.Weather) string {
	if n.time != "" && weather[len(weather)-1].Time.IsZero() {
		return fmt.Sprintf("Time is missing: %s follows the seasons, and takes every step for 1 January.", n.time)
	}
	if n.winter != 0 && screen.Summer(weather, n.winter) > 1 {
		return fmt.Sprintf("The snow's Winter is in summer: %v is a warm month in this weather. Set the Snowline's Winter to a cold one.", n.winter)
	}
	return ""
}
