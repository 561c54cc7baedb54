package series

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// words splits a name into lower-case runs of letters and digits.
func words(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

// fold reduces a name to its lower-case letters and digits.
func fold(name string) string { return strings.Join(words(name), "") }

var plainBrackets = strings.NewReplacer("（", "(", "）", ")")

// splitUnit separates a header such as "Rain (in)", "flow_m3s" or
// "precip_mm_2" into what is measured and its unit.
func splitUnit(header string) (stem string, unit Unit) {
	header = strings.TrimSpace(plainBrackets.Replace(header))
	for _, brackets := range []string{"()", "[]"} {
		open, end := strings.LastIndexByte(header, brackets[0]), strings.LastIndexByte(header, brackets[1])
		if open < 0 || end < open {
			continue
		}
		inside, rest := Unit(strings.TrimSpace(header[open+1:end])), strings.TrimSpace(header[:open]+header[end+1:])
		if lookupUnit(inside) == nil {
			stem, unit := trailingUnit(rest)
			if open, end := strings.LastIndexAny(rest, "(["), strings.LastIndexAny(rest, ")]"); unit == "" && open >= 0 && end > open && Unit(rest[open+1:end]).kind() != 0 {
				stem, unit = strings.TrimSpace(rest[:open]+rest[end+1:]), Unit(rest[open+1:end]).canonical()
			}
			if unit != "" {
				return stem + " " + string(inside), unit // as in "flow_mm (observed)"
			}
		}
		return rest, inside.canonical()
	}
	return trailingUnit(header)
}

// meansInflow holds names whose "in" need not be inches.
var meansInflow = wordSet("qin flowin dischargein")

// trailingUnit finds a known unit at the end of a header, or just before a
// number that ends it.
func trailingUnit(header string) (stem string, unit Unit) {
	const separators, longestUnit = "_ ,./-", 32
	search := func(text string) (string, Unit) {
		for i := max(1, len(text)-longestUnit); i < len(text); i++ {
			if strings.IndexByte(separators, text[i]) >= 0 {
				if def := lookupUnit(Unit(text[i+1:])); def != nil && !meansInflow[fold(text)] {
					return strings.TrimRight(text[:i], separators), def.unit
				}
			}
		}
		return text, ""
	}
	if stem, unit = search(header); unit != "" {
		return stem, unit
	}
	if cut := strings.LastIndexAny(header, "_ "); cut > 0 && strings.Trim(header[cut+1:], "0123456789") == "" {
		if stem, unit = search(header[:cut]); unit != "" {
			return stem + header[cut:], unit
		}
	}
	return header, ""
}

func wordSet(list string) map[string]bool {
	set := map[string]bool{}
	for _, word := range strings.Fields(list) {
		set[word] = true
	}
	return set
}

var (
	precipWords   = wordSet("p pr pcp ppt prcp prec precip precipitation précip précipitation précipitations ptot rr tp rain rainfall rainf pluie niederschlag prectot prectotcorr")
	petWords      = wordSet("pet pe etp et0 eto etpot epot pevap potevap")
	evapWords     = wordSet("et evap evaporation evapotranspiration") // actual, unless called potential
	flowWords     = wordSet("q qobs qmm qls flow streamflow discharge runoff inflow débit debit abfluss caudal")
	tempWords     = wordSet("t ta tg tm tas t2m tair temp tmp temperature température temperatur airtemp airt airtc airtf tmean tavg tave tmoy meantemp avgtemp tempmean tempavg")
	minWords      = wordSet("tmin tn tmmn tasmin mintemp tempmin")
	maxWords      = wordSet("tmax tx tmmx tasmax maxtemp tempmax")
	rainWords     = wordSet("rain rainfall rainf pluie")
	snowWords     = wordSet("snow snowfall neige")
	snowpackWords = wordSet("depth grnd ground sol swe equivalent cover pack melt")
	// Words that show a column to be about something else, or not observed.
	otherWords = wordSet("water soil dew dewpoint wet ground grass apparent actual " +
		"flag flags cd code qc quality attributes std sd error uncertainty incertitude hours days count probability anomaly cum cumulative accumulated " +
		"qsim simulation forecast predicted fitted range median normal stdev duration dp")
	lowestWords  = wordSet("min minimum minimal minimale minima mínima mínimo")
	highestWords = wordSet("max maximum maximal maximale maxima máxima máximo")
	// placeName matches the name of a gauge, whose words say nothing of what is measured.
	placeName  = regexp.MustCompile(`\b(?:at|near|nr|above|below)[ _](?:\p{Lu}\pL+[ _])+(?:River|Creek|Brook|Lake|Dam|Weir|` + placeNouns + `)\b|(?i:(?:peak|model)[ _](?:` + placeNouns + `))`)
	modelWords = wordSet("sim simulated modelled modeled")
	// humps matches where one word meets the next in "SimFlow".
	humps = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	// Words that do so for one quantity.
	notAirWords = wordSet("panel logger internal battery batt cpu board instrument case body housing enclosure chip surface skin snow road sea river stream lake leaf canopy bulb chill " +
		"eau wasser agua água acqua vode vody boden sol suelo")
	notFlowWords  = wordSet("level stage height elevation head velocity speed direction")
	partFlowWords = wordSet("model calc qcalc peak pointe baseflow qmax qmin maxflow minflow peakflow")
	// otherUnits measure none of the quantities.
	otherUnits = wordSet("% hpa kpa pa mbar mb w/m2 j/cm2 mj/m2 m/s ft/s km/h mg/l v days hours h")
)

const placeNouns = "Farm|Forest|Hill|Bridge|Road|Lane|Mill|Park|Falls|Valley|Village|Town|District"

// recognise tells what a column measures from its header.
func recognise(stem string, unit Unit) Quantity {
	if unit.kind() == dischargeKind || hasWord(stem, flowWords) {
		stem = placeName.ReplaceAllString(stem, " ")
	}
	parts := words(stem)
	if unit.kind() == dischargeKind { // as in "water discharge"
		parts = slices.DeleteFunc(parts, func(w string) bool { return w == "water" })
	}
	has := func(set map[string]bool) bool {
		return slices.ContainsFunc(parts, func(w string) bool { return set[w] && (len(w) > 1 || w == parts[0]) })
	}
	hasAny := func(list ...string) bool {
		return slices.ContainsFunc(parts, func(w string) bool { return slices.Contains(list, w) })
	}
	lowest, highest := has(lowestWords), has(highestWords)
	kind := unit.kind()
	fits := func(want unitKind) bool { return kind == 0 || kind == want }
	switch {
	case has(otherWords), hasWord(humps.ReplaceAllString(stem, "$1 $2"), modelWords), otherUnits[squeezeUnit.Replace(strings.ToLower(string(unit)))],
		(kind == temperatureKind || has(tempWords)) && has(notAirWords) && !hasAny("air"):
		return ""
	case fits(temperatureKind) && (has(minWords) || has(tempWords) && lowest):
		return TempMin
	case fits(temperatureKind) && (has(maxWords) || has(tempWords) && highest):
		return TempMax
	case lowest || highest:
		return ""
	case fits(temperatureKind) && has(tempWords):
		return Temp
	case fits(depthKind) && (has(petWords) || has(evapWords) && hasAny("potential", "pot", "reference", "ref")):
		return PET
	case fits(depthKind) && has(precipWords):
		return Precip
	case kind != dischargeKind && has(notFlowWords), has(partFlowWords), (unit == "m" || unit == "ft") && !hasAny("runoff"):
		return ""
	case kind == dischargeKind, fits(depthKind) && has(flowWords):
		return Flow
	}
	return ""
}

var formWords = wordSet("vol spec specific")

// bareStem reduces a name to what it has in common with that of the same flow
// in another unit, or from a model.
func bareStem(name string) string {
	stem, _ := splitUnit(name)
	return strings.Join(slices.DeleteFunc(words(stem), func(w string) bool { return formWords[w] || observedWords[w] }), "")
}

// describe returns an empty column for a header.
func describe(header string) Column {
	stem, unit := splitUnit(header)
	return Column{Name: header, Unit: unit, Quantity: recognise(stem, unit)}
}

// matchNames finds a name as written, or else in any case, or else without its unit.
func matchNames(names []string, name string) (matches []int) {
	folded := fold(name)
	for _, same := range []func(string) bool{
		func(have string) bool { return have == name },
		func(have string) bool { return strings.EqualFold(have, name) },
		func(have string) bool {
			stem, _ := splitUnit(have)
			return folded != "" && (fold(stem) == folded || fold(have) == folded)
		},
	} {
		for i, have := range names {
			if same(have) {
				matches = append(matches, i)
			}
		}
		if matches != nil {
			break
		}
	}
	return matches
}

// matchColumns also finds a name without the site in front of it.
func matchColumns(columns []Column, name string) []int {
	names := columnNames(columns)
	if matches := matchNames(names, name); matches != nil {
		return matches
	}
	for i, c := range columns {
		names[i] = strings.TrimPrefix(c.Name, c.Site+" ")
	}
	return matchNames(names, name)
}

func findName(names []string, name string) (int, error) {
	return onlyMatch(names, name, matchNames(names, name))
}

func onlyMatch(names []string, name string, matches []int) (int, error) {
	switch len(matches) {
	case 0:
		return 0, fmt.Errorf("no column is named %s; the columns are %s", quote(name), quoteAll(names))
	case 1:
		return matches[0], nil
	}
	var found []string
	for _, i := range matches {
		found = append(found, names[i])
	}
	return 0, fmt.Errorf("%s could be any of the columns %s", quote(name), quoteAll(found))
}

func hasWord(name string, set map[string]bool) bool {
	return slices.ContainsFunc(words(name), func(w string) bool { return set[w] })
}

// says reports whether a column's name, apart from its site, has one of some words.
func (c *Column) says(set map[string]bool) bool {
	return hasWord(strings.TrimPrefix(c.Name, c.Site+" "), set)
}
