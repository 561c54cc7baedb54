package series

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

var (
	missingWords   = wordSet("na n/a n.a. nan null none nil nd nodata missing m - -- --- . ? *** ice eqp #n/a #div/0! #value! #ref! #num! #name? #null! <na> — –")
	missingNumbers = []float64{-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999}
)

// missing knows what stands for no value.
type missing struct {
	words   []string
	numbers []float64
	keep    []float64
}

func newMissing(settings *Settings) *missing {
	m := missing{keep: settings.Keep}
	for _, word := range settings.Missing {
		word = strings.TrimSpace(word)
		if v, form := parse.Number([]byte(word)); form != parse.NotNumber {
			m.numbers = append(m.numbers, v)
		}
		m.words = append(m.words, word)
	}
	return &m
}

func (m *missing) isNumber(v float64) bool {
	return v <= -999 && slices.Contains(missingNumbers, v) && !slices.Contains(m.keep, v) || slices.Contains(m.numbers, v)
}

func (m *missing) isWord(cell []byte) bool {
	var lower [8]byte
	if len(cell) <= len(lower) {
		for i, c := range cell {
			if lower[i] = c; 'A' <= c && c <= 'Z' {
				lower[i] += 'a' - 'A'
			}
		}
		if missingWords[string(lower[:len(cell)])] {
			return true
		}
	}
	return slices.ContainsFunc(m.words, func(word string) bool { return strings.EqualFold(word, scan.String(cell)) })
}

// A sighting is the first cell of some kind, kept for a message.
type sighting struct {
	line int // 0 if there has been none
	text string
}

func (s *sighting) note(cell []byte, line int) {
	if s.line == 0 {
		*s = sighting{line, scan.String(cell)}
	}
}

// A numberColumn gathers a column's cells, and what they show about it.
type numberColumn struct {
	Column
	unnamed         bool // its header is empty
	wordsAreMissing bool // as the agency defines the column
	defined         bool // its agency has said what it measures, or that it is nothing of use
	agency          *agency
	flags           flagColumn
	archiveUnit     Unit // for a GHCN-Daily column whose own unit is still open

	numbers, words int // counts of cells
	firstWord      sighting
	firstOf        [parse.MaybeComma + 1]sighting
	// The rows, by form, of numbers like 1.234 that came before any cell showed
	// their mark to be a decimal one.
	doubtful [parse.MaybeComma + 1][]int32
}

// setUnit takes a unit that is stated apart from the name, and what the two
// together show the column to measure.
func (c *numberColumn) setUnit(unit Unit, stem string) {
	if c.Unit = unit; !c.defined {
		c.Quantity = recognise(stem, unit)
	}
}

func (c *numberColumn) add(cell []byte, line int, m *missing) {
	v, form := parse.Number(cell)
	switch {
	case form == parse.NotNumber:
		v = c.readWord(cell, line, m)
	case m.isNumber(v):
		v = math.NaN()
	default:
		c.numbers++
		c.firstOf[form].note(cell, line)
		if form >= parse.MaybePoint && c.firstOf[form-(parse.MaybePoint-parse.Point)].line == 0 {
			c.doubtful[form] = append(c.doubtful[form], int32(len(c.Values)))
		}
	}
	c.Values = push(c.Values, v)
}

// push is append with doubling, which copies a long column far less often.
func push[T uint16 | int32 | int64 | float64](list []T, v T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, 2*len(list)+1), list...)
	}
	return append(list, v)
}

func (c *numberColumn) readWord(cell []byte, line int, m *missing) float64 {
	switch {
	case len(cell) == 0 || m.isWord(cell):
	case c.Quantity == Precip && (string(cell) == "T" || strings.EqualFold(string(cell), "trace")):
		return 0
	case !c.wordsAreMissing:
		c.words++
		c.firstWord.note(cell, line)
	}
	return math.NaN()
}

// isText reports whether the column holds remarks or codes rather than a series.
func (c *numberColumn) isText() bool {
	measured := c.Quantity != "" && (c.numbers > 0 || startsWithDigit([]byte(c.firstWord.text))) || c.Unit.kind() != 0 || c.Unit != "" && startsWithDigit([]byte(c.firstWord.text))
	return c.words > 0 && (c.words >= c.numbers && !measured || c.Unit.kind() == 0 && hasWord(c.Name, remarkWords))
}

var remarkWords = wordSet("comment comments remark remarks note notes tags status type code description")

// mark returns the decimal mark that the column shows, or 0.
func (c *numberColumn) mark() rune {
	switch {
	case c.firstOf[parse.Point].line > 0:
		return '.'
	case c.firstOf[parse.Comma].line > 0:
		return ','
	}
	return 0
}

func (c *numberColumn) inDoubt() bool {
	return c.mark() == 0 && (c.firstOf[parse.MaybePoint].line > 0 || c.firstOf[parse.MaybeComma].line > 0)
}

// settleNumbers settles every column. The usual mark is that of the file's
// agency, which holds unless the file shows that it was saved again with another.
func settleNumbers(columns []*numberColumn, setting, usual rune, delimiter byte) error {
	shown := map[rune]bool{}
	for _, c := range columns {
		shown[c.mark()] = true
	}
	for _, c := range columns { // no temperature is in the thousands
		if !shown['.'] && !shown[','] && (c.Unit == Celsius || c.Unit == Fahrenheit) {
			shown['.'], shown[','] = c.firstOf[parse.MaybePoint].line > 0, c.firstOf[parse.MaybeComma].line > 0
		}
	}
	if !shown['.'] && !shown[','] && !slices.ContainsFunc(columns, func(c *numberColumn) bool { return c.firstOf[parse.MaybeComma].line > 0 }) {
		shown[usual] = true
	}
	for _, c := range columns {
		if err := c.settle(setting, shown, delimiter); err != nil {
			return err
		}
	}
	return nil
}

// settle checks that the column holds only numbers, and decides whether 1.234
// and 1,234 are decimals or thousands: by the setting, or else by the rest of
// the column, or else by the marks shown in the rest of the file.
func (c *numberColumn) settle(setting rune, shown map[rune]bool, delimiter byte) error {
	if err := c.checkCells(setting); err != nil {
		return err
	}
	mark := c.mark()
	switch {
	case setting != 0:
		mark = setting
	case mark != 0:
	case shown['.'] && !shown[',']:
		mark = '.'
	case shown[','] && !shown['.']:
		mark = ','
	case delimiter != ';' && c.firstOf[parse.MaybeComma].line == 0:
		mark = '.' // nothing hints at a decimal comma
	}
	for _, form := range []parse.Form{parse.MaybePoint, parse.MaybeComma} {
		if first := c.firstOf[form]; mark == 0 && first.line > 0 {
			return lineError(first.line, "Settings.Decimal", "%s in column %s is ambiguous: it could have a decimal mark or a thousands separator",
				quote(first.text), quote(c.Name))
		}
		if (mark == '.') != (form == parse.MaybePoint) {
			for _, row := range c.doubtful[form] {
				c.Values[row] = math.Round(c.Values[row] * 1000)
			}
		}
	}
	return nil
}

var flaggedNumber = regexp.MustCompile(`^-?\d[\d.,]*(?: +\pL+| *[A-Z*])$`)

func (c *numberColumn) checkCells(mark rune) error {
	point, comma := c.firstOf[parse.Point], c.firstOf[parse.Comma]
	switch {
	case c.words > 0 && flaggedNumber.MatchString(c.firstWord.text):
		return lineError(c.firstWord.line, "", "%s in column %s is a number with a flag or a unit; move flags to a column called \"flag\" beside it, and a unit to the header",
			quote(c.firstWord.text), quote(c.Name))
	case c.words > 0:
		return lineError(c.firstWord.line, "Settings.Missing", "%s in column %s is not a number, nor a known word for a missing value",
			quote(c.firstWord.text), quote(c.Name))
	case point.line > 0 && comma.line > 0:
		return lineError(max(point.line, comma.line), "", "column %s has both a decimal point (%s on line %d) and a decimal comma (%s on line %d)",
			quote(c.Name), quote(point.text), point.line, quote(comma.text), comma.line)
	case mark != 0 && c.mark() != 0 && mark != c.mark():
		return lineError(point.line+comma.line, "Settings.Decimal", "%s in column %s does not have the decimal mark %q",
			quote(point.text+comma.text), quote(c.Name), mark)
	}
	return nil
}
