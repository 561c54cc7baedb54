package raster

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// parseSystem reads a coordinate system as well-known text (OGC's 1 and 2, and ESRI's), as
// ArcInfo's lines of keys and values, or as an EPSG code. Other text says nothing.
func parseSystem(text string) system {
	text = strings.ToLower(strings.TrimSpace(text))
	if codes, ok := strings.CutPrefix(text, "epsg:"); ok {
		horizontal, vertical, _ := strings.Cut(codes, "+")
		code, _ := strconv.Atoi(horizontal)
		heights, _ := strconv.Atoi(vertical)
		if s := systemOf(code); s != (system{length: 1}) { // which may be in degrees too
			return system{height: heightLength(heights)}.or(s)
		}
		return system{height: heightLength(heights)}
	}
	if strings.HasPrefix(text, "projection") {
		return arcInfoSystem(keysAndValues(text))
	}
	root := parseWKT(text)
	s := horizontalSystem(root.find("projcs", "projcrs", "projectedcrs", "local_cs", "engcrs", "geogcs", "geogcrs", "geodcrs", "geographiccrs"))
	s.height = cmp.Or(root.find("vertcs", "vert_cs", "vertcrs", "verticalcrs").unitSize(), s.height)
	return s
}

func arcInfoSystem(keys map[string]string) (s system) {
	lengths := map[string]float64{"meters": 1, "feet": unitLength(9003)}
	length := func(unit string) float64 {
		if perMetre, err := strconv.ParseFloat(unit, 64); err == nil && perMetre > 0 {
			return 1 / perMetre
		}
		return lengths[unit]
	}
	s.length, s.height = length(keys["units"]), lengths[keys["zunits"]]
	switch {
	case keys["units"] == "ds":
		s.unit = "seconds of arc"
	case keys["projection"] == "geographic":
		s.unit = Degrees
	case keys["projection"] == "mercator":
		s.cylinder = &cylinder{conformal: true}
	}
	return s
}

func horizontalSystem(n *node) (s system) {
	if n == nil {
		return s
	}
	for _, axis := range n.children {
		if axis.keyword == "axis" && axis.word(1) == "up" {
			s.height = axis.unitSize()
		}
	}
	if strings.HasPrefix(n.keyword, "geo") {
		if s.unit = Degrees; sameLength(n.unitSize(), math.Pi/200) {
			s.unit = grads
		}
		return s
	}
	s.length = n.unitSize()
	method := n.find("projection", "method").word(0)
	switch {
	case namesWebMercator(n.word(0)), namesWebMercator(method):
		s.unit = WebMercator
	case s.length == 0 && strings.HasPrefix(n.keyword, "proj"): // the text is cut short
		s.unit = unnamed
	case strings.HasPrefix(method, "mercator"), containsAny(method, "equirectangular", "plate carr", "equidistant cylindrical", "miller"):
		s.cylinder = &cylinder{conformal: strings.HasPrefix(method, "mercator"), scale: n.parameter("scale factor"), equator: n.parameter("false northing"),
			parallel: cmp.Or(n.parameter("standard parallel 1"), n.parameter("latitude of 1st standard parallel"))}
	}
	return s
}

func namesWebMercator(name string) bool {
	name = strings.NewReplacer("_", " ", "-", " ").Replace(strings.ToLower(name))
	return containsAny(name, "web mercator", "pseudo mercator", "mercator auxiliary sphere", "google maps", "popular visualisation")
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// node is KEYWORD[words and nodes] in well-known text. Its methods accept nil.
type node struct {
	keyword  string
	words    []string
	children []*node
}

// parseWKT returns a root above the nodes of a text, as far as they make sense.
func parseWKT(text string) *node {
	const deepest = 32
	open := []*node{{}}
	for text != "" && len(open) < deepest {
		top, end := open[len(open)-1], strings.IndexAny(text, `[]()",`)
		if end < 0 {
			break
		}
		word, mark := strings.TrimSpace(text[:end]), text[end]
		text = text[end+1:]
		switch mark {
		case '[', '(':
			child := &node{keyword: word}
			top.children, open = append(top.children, child), append(open, child)
			continue
		case '"':
			word, text, _ = strings.Cut(text, `"`)
		case ']', ')':
			open = open[:max(1, len(open)-1)]
		}
		if word != "" || mark == '"' {
			top.words = append(top.words, strings.ReplaceAll(word, "_", " "))
		}
	}
	return open[0]
}

// first returns the first node in the text, from n down, that matches.
func (n *node) first(matches func(*node) bool) *node {
	if n == nil || matches(n) {
		return n
	}
	for _, child := range n.children {
		if found := child.first(matches); found != nil {
			return found
		}
	}
	return nil
}

func (n *node) find(keywords ...string) *node {
	return n.first(func(n *node) bool { return slices.Contains(keywords, n.keyword) })
}

func (n *node) parameter(prefix string) float64 {
	return n.first(func(n *node) bool { return n.keyword == "parameter" && strings.HasPrefix(n.word(0), prefix) }).number()
}

func (n *node) word(i int) string {
	if n == nil || i >= len(n.words) {
		return ""
	}
	return n.words[i]
}

// number returns what follows a node's name, or 0.
func (n *node) number() float64 {
	v, _ := strconv.ParseFloat(n.word(1), 64)
	return v
}

// unitSize returns the size in m or radians of a node's own unit or its first axis's, or 0.
func (n *node) unitSize() float64 {
	if n == nil {
		return 0
	}
	for _, child := range n.children {
		if strings.HasSuffix(child.keyword, "unit") && child.number() > 0 {
			return child.number()
		}
		if child.keyword == "axis" && len(child.children) > 0 {
			return child.unitSize()
		}
	}
	return 0
}
