package scan

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// String returns a cell as UTF-8. A byte that is no part of a valid character is
// taken to be in Windows-1252, which includes the letters and signs of Latin-1.
func String(cell []byte) string {
	if utf8.Valid(cell) {
		return string(cell)
	}
	text, _ := repair(cell)
	return text
}

// repair is String, and counts the bytes that were not UTF-8.
func repair(cell []byte) (text string, strays int) {
	var letters []rune
	for len(cell) > 0 {
		letter, size := utf8.DecodeRune(cell)
		if letter == utf8.RuneError && size == 1 {
			letter = charmap.Windows1252.DecodeByte(cell[0])
			strays++
		}
		letters, cell = append(letters, letter), cell[size:]
	}
	return string(letters), strays
}

// Garbled returns, as String gives them, the words of a line that are neither
// UTF-8 nor likely to be Windows-1252: four or more bytes in a row beyond ASCII.
// Western words have few accents together, while Cyrillic, Greek or Chinese
// ones have nothing else.
func Garbled(line []byte) (words []string) {
	if utf8.Valid(line) {
		return nil
	}
	start := 0
	for end := 0; end <= len(line); end++ {
		if end < len(line) && line[end] >= utf8.RuneSelf {
			continue
		}
		if end-start >= 4 {
			if word, strays := repair(line[start:end]); strays > 1 {
				words = append(words, word)
			}
		}
		start = end + 1
	}
	return words
}
