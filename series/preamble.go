package series

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

var (
	// markNote matches "missing values are indicated by -99" and the like.
	markNote = regexp.MustCompile(`(?i)(?:missing|no[ _-]?data|fill[ _]?value|fehlwert|manquant|lacune)([^\d\n]{0,120}?)[\s:=,;"'(\[](-?\d+(?:\.\d+)?)\.?(?:[\s,;"')\]]|$)`)
	// markWords tell a mark from a count of missing values.
	markWords = regexp.MustCompile(`(?i)code|indicat|mark|flag|denot|represent`)
	// markKey matches a key whose value is never a count.
	markKey = regexp.MustCompile(`(?i)^(?:no[ _-]?data(?:[ _]value)?|(?:fill|missing)[ _]?value|fehlwert)\W+$`)
	// pairNote matches a key and its value.
	pairNote = regexp.MustCompile(`^[#/\s"]*(?:dataType\W+)?([\pL_ ]+?)"?\s*[:=,;\t][\s"]*([^",;\t]+)`)
	// legendNote matches a name, what it stands for and a unit in brackets.
	legendNote = regexp.MustCompile(`^[#\s"]*(\w+)[\s:=].*[(\[]([^()\[\]]+)[)\]][\s",;]*$`)

	siteHeightWords = wordSet("elevation altitude datum") // whose unit is not that of the series
	unitKeys        = wordSet("unit units unitofmeasure tsunitsymbol timeseriesunit einheit unité")
	variableKeys    = wordSet("parameter parametername parametertypename variable datasetcontent")
	mediumKeys      = wordSet("medium media samplemedium matrix compartment")
	seriesKeys      = wordSet("tsname timeseriesname measurementtype statistic")
	extremeName     = regexp.MustCompile(`max|(?:day|daily|^)min`)
)

// A preamble is what the lines above the data state. What they do not is zero.
type preamble struct {
	area, latitude         float64 // km², degrees north
	areaLine, latitudeLine string  // that state them, whether or not they could be read
	marks                  []namedMark
	units                  map[string]Unit

	// These describe a column that is called just "Value".
	unit     Unit
	variable string
	notAir   bool // it was measured in water or soil
	extreme  bool // it holds maxima or minima
}

func readPreamble(lines []scan.Line) (p preamble) {
	p.units = map[string]Unit{}
	for i, line := range lines {
		text := scan.String(line.Text[:min(len(line.Text), 300)])
		p.readSite(text)
		if i > 0 && bytes.HasPrefix(lines[i-1].Text, []byte("latitude,longitude")) { // keys across, and values below them
			first, _, _ := strings.Cut(text, ",")
			p.readSite("latitude " + first)
		}
		p.readMarks(text)
		if m := legendNote.FindStringSubmatch(text); m != nil && Unit(m[2]).kind() != 0 && !hasWord(text, siteHeightWords) {
			p.units[fold(m[1])] = Unit(m[2]).canonical()
		}
		if m := pairNote.FindStringSubmatch(text); m != nil {
			switch k, value := fold(m[1]), strings.TrimSpace(m[2]); {
			case unitKeys[k]:
				p.unit = Unit(value).canonical()
			case variableKeys[k]:
				p.variable = value
			case mediumKeys[k]:
				p.notAir = !slices.Contains(words(value), "air") && fold(value) != "atmosphere"
			case seriesKeys[k]:
				p.extreme = p.extreme || extremeName.MatchString(fold(value))
			}
		}
	}
	if area, latitude, ok := camelsPreamble(lines); ok {
		p.area, p.latitude = area, latitude
	}
	return p
}

// A namedMark is a number that the file says stands for no value.
type namedMark struct {
	value    float64
	sentence string
}

func (p *preamble) readMarks(text string) {
	matches, from := markNote.FindAllStringSubmatchIndex(text, -1), 0
	for i, m := range matches {
		to := m[1]
		if i == len(matches)-1 {
			to = len(text)
		}
		v, _ := parse.Number([]byte(text[m[4]:m[5]]))
		if v < 0 || v > 99 && looksLikeMark(v) || v >= 99 && (markWords.MatchString(text[m[2]:m[3]]) || markKey.MatchString(text[m[0]:m[4]])) {
			p.marks = append(p.marks, namedMark{v, text[from:to]})
		}
		from = to
	}
}

// marksFor leaves out the marks whose sentence speaks only of other quantities than a column's.
func (p *preamble) marksFor(c Column) (marks []float64) {
	if c.Quantity.isTemperature() || c.Unit.kind() == temperatureKind {
		c.Quantity = Temp
	}
	for _, mark := range p.marks {
		var of []Quantity
		for _, word := range words(mark.sentence) {
			if q := recognise(strings.TrimSuffix(word, "s"), ""); q.isTemperature() && len(word) > 2 {
				of = append(of, Temp)
			} else if q != "" && len(word) > 2 {
				of = append(of, q)
			}
		}
		if of == nil || c.Quantity == "" || slices.Contains(of, c.Quantity) {
			marks = append(marks, mark.value)
		}
	}
	return marks
}

// describe gives a column with no unit the one that the preamble states for it.
func (p *preamble) describe(c *numberColumn, isTheValue bool) {
	stem, _ := splitUnit(c.Name)
	if unit := p.units[fold(c.Name)]; c.Unit == "" && unit != "" {
		c.setUnit(unit, stem)
	}
	if !isTheValue || c.defined {
		return
	}
	if c.Unit == "" {
		c.Unit = p.unit
	}
	if p.variable == "" {
		c.setUnit(c.Unit, stem)
	} else if c.Quantity == "" || valueNames[key(c.Name)] {
		c.Quantity = recognise(p.variable, c.Unit)
	}
	if p.extreme || p.notAir && c.Quantity.isTemperature() {
		c.Quantity = ""
	}
}

// camelsPreamble reads the three lines above the header of a CAMELS forcing
// file: the gauge's latitude, its elevation in m and the basin's area in m².
func camelsPreamble(lines []scan.Line) (area, latitude float64, ok bool) {
	var numbers []float64
	for _, line := range lines {
		if v, form := parse.Number(bytes.Trim(line.Text, " \t,;\"")); form != parse.NotNumber {
			numbers = append(numbers, v)
		}
	}
	if len(numbers) != 3 || numbers[0] < -90 || numbers[0] > 90 || numbers[2] <= 0 ||
		!bytes.Contains(bytes.ToLower(lines[len(lines)-1].Text), []byte("mnth")) {
		return 0, 0, false
	}
	return numbers[2] / 1e6, numbers[0], true
}
