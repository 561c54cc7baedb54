package series

import (
	"math"
	"regexp"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/parse"
)

// keyEnd matches what may stand in brackets after a key, and what sets off its value.
const keyEnd = `\b(?: ?[(\[]([^)\]]*)[)\]])?[\s":=,;]+`

var (
	latitudeNote = regexp.MustCompile(`(?i)^\W*(?:(?:location|station|site|gauge)[\W_]+)?lat(?:itude)?` + keyEnd + `(?:([ns]) ?)?(-?)(\d.*)`)
	// latitudeValue matches 45.5, or 45 30 15 and 45°30.25', and then the rest of the line.
	latitudeValue = regexp.MustCompile(`^(?:(\d\d?[.,]\d+)|(\d\d?)(?:[°º: ]+([0-5]?\d(?:\.\d+)?)(?:['′: ]+([0-5]?\d(?:\.\d+)?))?)?)((?:[^\d.-].*)?)$`)
	// south matches the text after a number, or all of that in brackets.
	south      = regexp.MustCompile(`(?i)^[\s°º'′″"(]*(?:(?:decimal )?deg(?:rees?)?[ ._]*)?(?:(?:s|south|sud)\b|[,;][\s"]*(?:s|south)[\s",;]*$)`)
	signLegend = regexp.MustCompile(`(?i)neg|[-+/<]|\bn(?:orth)?\b`) // as in "(south negative)"

	areaNote  = regexp.MustCompile(`(?i)^\W*(?:(?:drainage|catchment|basin|watershed)[ _])?area` + keyEnd + `(\d.*)`)
	areaValue = regexp.MustCompile(`(?i)^(\d+(?:,\d{3})*(?:\.\d+)?)(?: ?([a-z][^",;\t]*)|[\s",;]*$)`)
	// Where areas are in these units, a comma sets off thousands.
	englishArea = regexp.MustCompile(`(?i)mi|ac`)
)

// readSite takes the latitude or the area from a line above the table.
func (p *preamble) readSite(text string) {
	number := func(text string) float64 { v, _ := parse.Number([]byte(text)); return v }
	if m := latitudeNote.FindStringSubmatch(text); m != nil {
		p.latitudeLine = text
		if d := latitudeValue.FindStringSubmatch(m[4]); d != nil {
			v := number(d[1]+d[2]) + number("0"+d[3])/60 + number("0"+d[4])/3600
			if m[3] != "" || south.MatchString(m[2]) || south.MatchString(d[5]) || south.MatchString(m[1]) && !signLegend.MatchString(m[1]) {
				v = -v
			}
			if math.Abs(v) <= 90 {
				p.latitude = v
			}
		}
	}
	if m := areaNote.FindStringSubmatch(text); m != nil {
		p.areaLine = text
		if a := areaValue.FindStringSubmatch(m[2]); a != nil {
			unit := m[1] + a[2]
			if englishArea.MatchString(unit) {
				a[1] = strings.ReplaceAll(a[1], ",", "")
			}
			v, form := parse.Number([]byte(a[1]))
			if km2, err := Convert(v, Unit(unit), KM2); err == nil && form != parse.MaybeComma {
				p.area = km2
			}
		}
	}
}

// reportSite says which of the two the file states in a way that was not understood.
func (p *preamble) reportSite(t *Table) {
	if p.areaLine != "" && t.Area == 0 {
		t.notef("No area is taken from %s, whose number or unit is in doubt.", quote(p.areaLine))
	}
	if p.latitudeLine != "" && t.Latitude == 0 {
		t.notef("No latitude is taken from %s.", quote(p.latitudeLine))
	}
}
