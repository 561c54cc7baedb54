package chart

import (
	"image/color"
	"math"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// Series take the Okabe–Ito colours, which stay apart under the common kinds
// of colour blindness.
var (
	vermilion = rgb(0xd55e00)
	blue      = rgb(0x0072b2)
	green     = rgb(0x009e73)
	orange    = rgb(0xe69f00)
	purple    = rgb(0xcc79a7)
	sky       = rgb(0x56b4e9)
	yellow    = rgb(0xf0e442)

	strokes = []color.NRGBA{vermilion, blue, green, orange, purple, sky, rgb(0x555555)}
	fills   = []color.NRGBA{blue, sky, orange, green, yellow, vermilion, purple, rgb(0x999999)}
	dashes  = [][]float64{nil, {6, 4}, {1.5, 3.5}}
)

var (
	black     = rgb(0x111111)
	white     = rgb(0xffffff)
	frameGrey = rgb(0x777777)
	gridGrey  = rgb(0xe6e6e6)
	rainBlue  = rgb(0x3d8fc4)
	paleBlue  = rgb(0xc6dff0)
	midBlue   = rgb(0x6fb0dc)
)

func translucent(c color.NRGBA) color.NRGBA {
	c.A = 150
	return c
}

// blend goes from a to b as share goes from 0 to 1.
func blend(a, b color.NRGBA, share float64) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + share*(float64(b)-float64(a)))) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}
