package chart

import "fmt"

// drawLegend lists the named marks in rows across the top of the area, where
// they cover no data, and returns the height that it took. It takes at most a
// third of the area, and counts the names that do not fit.
func drawLegend(s surface, marks []mark, area rect) float64 {
	const keyWidth, keyGap, entryGap, moreWidth = 22, 6, 18, 70
	var named []mark
	for _, m := range marks {
		if m.name != "" {
			named = append(named, m)
		}
	}
	if len(named) == 0 {
		return 0
	}
	x, y := area.left, area.top
	for i, m := range named {
		name := shorten(m.name, textSize, area.width()-keyWidth-keyGap)
		width := keyWidth + keyGap + textWidth(name, textSize)
		lastRow := func() bool { return y+2*lineHeight > area.top+area.height()/3 }
		if x > area.left && x+width > area.right && !lastRow() {
			x, y = area.left, y+lineHeight
		}
		room := area.right - x
		if i < len(named)-1 {
			room -= moreWidth
		}
		if lastRow() && width > room {
			s.text(label{text: fmt.Sprintf("+%d more", len(named)-i), at: point{x, y + 10}, size: textSize})
			break
		}
		m.drawKey(s, rect{x, y, x + keyWidth, y + 11})
		s.text(label{text: name, at: point{x + keyWidth + keyGap, y + 10}, size: textSize})
		x += width + entryGap
	}
	return y - area.top + lineHeight + 4
}
