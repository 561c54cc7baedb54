// Package parse reads the numbers and times in a table's cells, and says what
// each leaves open, so that the rest of the file can settle it.
package parse

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Form says what a cell shows about the file's decimal mark.
type Form uint8

// The forms of a cell.
const (
	NotNumber  Form = iota
	Plain           // 1234: nothing
	Point           // 12.5 or 1,234.5: the mark is a point
	Comma           // 12,5 or 1.234,5: the mark is a comma
	MaybePoint      // 1.234: read as a decimal, but it may be 1234
	MaybeComma      // 1,234: likewise
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Number reads a finite decimal number.
func Number(cell []byte) (float64, Form) {
	// Up to 15 digits are exact in a float64, and so is the power of ten, so
	// one division rounds correctly.
	text := cell
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	if len(text) == 0 || len(text) > 15 {
		return unusualNumber(cell)
	}
	digits, mark := int64(0), -1
	for i, c := range text {
		switch {
		case isDigit(c):
			digits = digits*10 + int64(c-'0')
		case (c == '.' || c == ',') && mark < 0 && len(text) > 1:
			mark = i
		default:
			return unusualNumber(cell)
		}
	}
	value, form := float64(digits), Plain
	if mark >= 0 {
		decimals := len(text) - mark - 1
		value /= powersOfTen[decimals]
		if form = Point; text[mark] == ',' {
			form = Comma
		}
		if decimals == 3 && mark >= 1 && mark <= 3 && text[0] != '0' {
			form += MaybePoint - Point
		}
	}
	if negative {
		value = -value
	}
	return value, form
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// plainSigns replaces typographic signs, in UTF-8 and then in Windows-1252.
var plainSigns = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'",
	"\xa0", " ", "\x96", "-")

// unusualNumber reads long numbers, exponents and digits in groups.
func unusualNumber(cell []byte) (float64, Form) {
	if len(cell) == 0 || len(cell) > 400 || isLetter(cell[0]) {
		return 0, NotNumber
	}
	usual, ascii := true, true
	for _, c := range cell {
		usual = usual && (isDigit(c) || c == '.' || c == '-' || c == '+' || c|0x20 == 'e')
		ascii = ascii && c < utf8.RuneSelf
	}
	switch {
	case !ascii:
		if plain := strings.TrimSpace(plainSigns.Replace(string(cell))); plain != string(cell) {
			return Number([]byte(plain))
		}
		return 0, NotNumber
	case cell[0] == '+' && len(cell) > 1 && isDigit(cell[1]):
		return Number(cell[1:])
	case usual && bytes.Count(cell, []byte{'.'}) == 1:
		return parseFloat(string(cell), Point)
	case usual && bytes.IndexByte(cell, '.') < 0:
		return parseFloat(string(cell), Plain)
	}
	return groupedNumber(string(cell))
}

func parseFloat(text string, form Form) (float64, Form) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, NotNumber
	}
	return value, form
}

// groupedNumber reads 1,234.5, 1.234,5, 1 234 567 and 1,5e3.
func groupedNumber(text string) (float64, Form) {
	if strings.Trim(text, "0123456789.,' +-eE") != "" {
		return 0, NotNumber
	}
	whole, fraction, form := text, "", Plain
	if i := strings.LastIndexAny(text, ".,"); i >= 0 {
		once := strings.Count(text, text[i:i+1]) == 1
		if form = Comma; (text[i] == '.') == once {
			form = Point
		}
		if once {
			whole, fraction = text[:i], "."+text[i+1:]
		}
	}
	if i := strings.IndexAny(whole, ".,' "); i >= 0 {
		groups := strings.Split(whole, whole[i:i+1])
		if first := strings.TrimPrefix(groups[0], "-"); len(first) < 1 || len(first) > 3 || first[0] == '0' {
			return 0, NotNumber
		}
		for _, group := range groups[1:] {
			if len(group) != 3 || strings.Trim(group, "0123456789") != "" {
				return 0, NotNumber
			}
		}
		whole = strings.Join(groups, "")
	}
	return parseFloat(whole+fraction, form)
}

// Whole reads a whole number from 0 to 9999, which may be written as 2000.0.
func Whole(cell []byte) (int, bool) {
	value, form := Number(cell)
	if form == NotNumber || value < 0 || value > 9999 || value != float64(int(value)) {
		return 0, false
	}
	return int(value), true
}
