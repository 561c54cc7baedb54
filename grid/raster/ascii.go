package raster

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/freshet-hydro/freshet/internal/atomicfile"
)

// usualNoData marks a cell with no data, also in a file whose header names no mark.
const usualNoData = -9999

var headerKeys = []string{"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"}

// words cuts text at white space, and counts the lines that it passes.
type words struct {
	*bufio.Scanner
	line   int
	lastCR bool
}

func newWords(r io.Reader) *words {
	w := &words{Scanner: bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop))), line: 1}
	w.Split(w.split)
	return w
}

// isSpace includes the Ctrl-Z with which some Windows programs end a file.
func isSpace(b byte) bool { return b == ' ' || b >= '\t' && b <= '\r' || b == 0x1a }

func (w *words) split(data []byte, atEOF bool) (advance int, word []byte, err error) {
	start := 0
	for ; start < len(data) && isSpace(data[start]); start++ {
		if data[start] == '\r' || data[start] == '\n' && !w.lastCR {
			w.line++
		}
		w.lastCR = data[start] == '\r'
	}
	end := start
	for ; end < len(data) && !isSpace(data[end]); end++ {
		w.lastCR = false
	}
	if end == start || end == len(data) && !atEOF {
		return start, nil, nil
	}
	return end, data[start:end], nil
}

// number reads the current word. Fields are parted by spaces, so a comma is a
// decimal mark, as ArcGIS writes it in much of Europe.
func (w *words) number() (float64, error) {
	word := w.Bytes()
	if v, err := strconv.ParseFloat(string(word), 64); err == nil {
		return v, nil
	}
	if bytes.EqualFold(word, []byte("-nan")) {
		return math.NaN(), nil
	}
	if v, err := strconv.ParseFloat(strings.Replace(string(word), ",", ".", 1), 64); err == nil && word[len(word)-1] != ',' {
		return v, nil
	}
	return 0, fmt.Errorf("line %d: %.30q is not a number; an ESRI ASCII grid holds a header and then numbers parted by spaces", w.line, word)
}

// header reads keys and values, and stops on the first word that is not a key.
func (w *words) header() (header map[string]float64, more bool, err error) {
	header = map[string]float64{}
	for w.Scan() {
		key := strings.Replace(strings.ToLower(w.Text()), "centre", "center", 1)
		if !slices.Contains(headerKeys, key) {
			return header, true, nil
		}
		if _, twice := header[key]; twice {
			return nil, false, fmt.Errorf("line %d: the header gives %s twice", w.line, key)
		}
		if !w.Scan() {
			break
		}
		if header[key], err = w.number(); err != nil {
			return nil, false, err
		}
	}
	return header, false, nil
}

var errUnknownFormat = errors.New("the file is neither a GeoTIFF, nor an ESRI ASCII grid, which begins with ncols and nrows, nor a .bil with its .hdr beside it")

func readASCII(r io.Reader, limit int) (*stored, error) {
	w := newWords(r)
	header, more, err := w.header()
	if err != nil {
		return nil, err
	}
	if len(header) == 0 {
		return nil, errors.Join(errUnknownFormat, w.Err())
	}
	m, err := frameOf(header, limit)
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", w.line, err)
	}
	mark, marked := header["nodata_value"]
	if !marked {
		mark = usualNoData
	}
	s := &stored{Map: m, marks: []float64{mark}, onlyMarks: marked}
	// Values grows with what the file holds, not with what it claims.
	for ; more; more = w.Scan() {
		v, err := w.number()
		if err != nil {
			return nil, err
		}
		if len(m.Values) == m.Rows*m.Cols {
			return nil, fmt.Errorf("line %d: there are more values than the header's %d rows and %d columns", w.line, m.Rows, m.Cols)
		}
		m.Values = append(m.Values, v)
	}
	if err := w.Err(); err != nil {
		return nil, fmt.Errorf("line %d: %w", w.line, err)
	}
	if len(m.Values) < m.Rows*m.Cols {
		return nil, fmt.Errorf("the file ends after %d values, short of the header's %d rows and %d columns", len(m.Values), m.Rows, m.Cols)
	}
	return s, nil
}

// frameOf returns the map that a header describes, with no values yet.
func frameOf(header map[string]float64, limit int) (*Map, error) {
	var missing []string
	value := func(key, otherwise string) (v float64, usual bool) {
		if v, usual = header[key]; usual {
			return v, true
		}
		v, ok := header[otherwise]
		if !ok && !slices.Contains(missing, key) {
			missing = append(missing, key)
		}
		return v, false
	}
	cols, _ := value("ncols", "")
	rows, _ := value("nrows", "")
	west, westIsEdge := value("xllcorner", "xllcenter")
	south, southIsEdge := value("yllcorner", "yllcenter")
	width, _ := value("cellsize", "dx")
	height, _ := value("cellsize", "dy")
	if len(missing) > 0 {
		return nil, fmt.Errorf("the header ends without %s", strings.Join(missing, ", "))
	}
	if err := checkSize("a map", rows, cols, limit); err != nil {
		return nil, err
	}
	if !westIsEdge {
		west -= width / 2
	}
	if !southIsEdge {
		south -= height / 2
	}
	m := &Map{Rows: int(rows), Cols: int(cols), West: west, South: south}
	return m, m.setSide(width, height)
}

// WriteFile is [Map.Write] to the file at path, which is replaced whole or not at all.
func (m *Map) WriteFile(path string) error { return atomicfile.Write(path, m.Write) }

// Write writes an ESRI ASCII grid that reads back to the same numbers. No data
// is written as -9999, or with more nines if the map holds that value.
func (m *Map) Write(w io.Writer) error {
	if err := m.Validate(); err != nil {
		return err
	}
	mark := float64(usualNoData)
	for slices.Contains(m.Values, mark) {
		mark = 10*mark - 9
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "ncols %d\nnrows %d\nxllcorner %s\nyllcorner %s\ncellsize %s\nNODATA_value %s\n", m.Cols, m.Rows,
		appendNumber(nil, m.West), appendNumber(nil, m.South), appendNumber(nil, m.CellSize), appendNumber(nil, mark))
	for i, v := range m.Values {
		if math.IsNaN(v) {
			v = mark
		}
		end := byte(' ')
		if (i+1)%m.Cols == 0 {
			end = '\n'
		}
		out.Write(append(appendNumber(out.AvailableBuffer(), v), end)) // Flush reports a failure
	}
	return out.Flush()
}

func appendNumber(text []byte, v float64) []byte {
	if size := math.Abs(v); size >= 1e-5 && size < 1e15 {
		return strconv.AppendFloat(text, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(text, v, 'g', -1, 64)
}
