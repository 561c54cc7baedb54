package raster

import (
	"cmp"
	"fmt"
	"html"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// sidecars is the path of a map, for finding the files beside it, or "" for a stream.
type sidecars string

// find returns the path of the file with an ending added to the map's, or put in place of its extension, or "".
func (p sidecars) find(ending string, inPlace bool) string {
	if p == "" {
		return ""
	}
	stems := []string{string(p)}
	if inPlace {
		stems = append(stems, strings.TrimSuffix(string(p), filepath.Ext(string(p))))
	}
	for _, stem := range stems {
		for _, path := range []string{stem + ending, stem + strings.ToUpper(ending)} {
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				return path
			}
		}
	}
	return ""
}

// header returns the path of the .hdr of a map of bare samples, or "".
func (p sidecars) header() string {
	if !slices.Contains([]string{".bil", ".bip", ".bsq", ".flt"}, strings.ToLower(filepath.Ext(string(p)))) {
		return ""
	}
	return p.find(".hdr", true)
}

// readText returns the start of a file, which is all of a sound .hdr or .prj, and all of
// an .aux.xml but its tables. With no path it returns "".
func readText(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := io.ReadAll(transform.NewReader(io.LimitReader(file, 1<<20), unicode.BOMOverride(transform.Nop)))
	return string(text), err
}

// keysAndValues returns the first two words of each line, in lower case.
func keysAndValues(text string) map[string]string {
	keys := map[string]string{}
	for line := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return r == '\n' || r == '\r' }) {
		if words := strings.Fields(line); len(words) >= 2 {
			keys[words[0]] = words[1]
		}
	}
	return keys
}

// describe adds what the files beside a map say of it. As in GDAL, an .aux.xml overrules the map itself.
func (p sidecars) describe(s *stored, limit int) error {
	if !s.hasHorizontal() { // otherwise it is that of another map with the same stem
		projection, err := readText(p.find(".prj", true))
		if err != nil {
			return err
		}
		s.system = s.or(parseSystem(projection))
	}
	auxiliary, err := readText(p.find(".aux.xml", false))
	if err != nil {
		return err
	}
	s.system = parseSystem(html.UnescapeString(cmp.Or(element(auxiliary, "SRS"), element(auxiliary, "WKT")))).or(s.system)
	band := element(auxiliary, "PAMRasterBand")
	s.scale, s.offset = cmp.Or(element(band, "Scale"), s.scale), cmp.Or(element(band, "Offset"), s.offset)
	s.valueUnit = cmp.Or(element(band, "UnitType"), s.valueUnit)
	if err := s.declare(element(band, "NoDataValue")); err != nil {
		return fmt.Errorf("its .aux.xml: %w", err)
	}
	if path := p.find(".msk", false); path != "" {
		if err := applyMaskFile(s.Map, path, limit); err != nil {
			return fmt.Errorf("its .msk: %w", err)
		}
	}
	return nil
}

// element returns what is inside the first XML element of a name, or "".
func element(text, name string) string {
	for found := true; found; {
		if _, text, found = strings.Cut(text, "<"+name); strings.HasPrefix(text, ">") || strings.HasPrefix(text, " ") {
			tag, inside, _ := strings.Cut(text, ">")
			if strings.HasSuffix(tag, "/") {
				break
			}
			inside, _, _ = strings.Cut(inside, "</"+name+">")
			return strings.TrimSpace(inside)
		}
	}
	return ""
}

func applyMaskFile(m *Map, path string, limit int) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	d, err := firstDirectory(file, limit)
	if err != nil {
		return err
	}
	return d.mask(m)
}
