package chart

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
)

// Sizes of type, px.
const textSize, titleSize = 12, 15

// Where a label's point lies along it, as a share of its length.
const alignMiddle, alignEnd = 0.5, 1.0

type label struct {
	text   string
	at     point // on the baseline
	size   float64
	align  float64
	upward bool
}

// Liberation Sans has the widths of Arial and Helvetica, so text measured here
// fits in an SVG viewer that has any of the three.
var fonts = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

func face(size float64) font.Face {
	return fonts().Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, font.Length(size))
}

func textWidth(text string, size float64) float64 {
	f := face(size)
	return float64(f.Width(text))
}

// printable returns one line of valid UTF-8 with nothing that XML forbids, cut
// to a length that no picture could show.
func printable(text string) string {
	const longest = 2000 // bytes
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text[:min(len(text), longest)])
}

// shorten makes a caller's text printable and no wider than room, px.
func shorten(text string, size, room float64) string {
	text = printable(text)
	if textWidth(text, size) <= room {
		return text
	}
	room -= textWidth("…", size)
	for i, r := range text {
		if room -= textWidth(string(r), size); room < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

// shortenStart is shorten for the path of a parameter, whose end tells it from the others.
func shortenStart(text string, room float64) string {
	reversed := func(text string) string {
		runes := []rune(text)
		slices.Reverse(runes)
		return string(runes)
	}
	if text = printable(text); textWidth(text, textSize) <= room {
		return text
	}
	return reversed(shorten(reversed(text), textSize, room))
}
