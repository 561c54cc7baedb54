package series

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/internal/atomicfile"
)

// WriteFile writes the table as [Table.Write] does, creating missing folders.
// If it fails, a file already at the path is left as it was.
func (t *Table) WriteFile(path string) error {
	return atomicfile.Write(path, t.Write)
}

// Write writes the table as CSV: ISO 8601 times, numbers that read back
// exactly, and an empty cell for a missing value. A name that does not show
// its unit gets it in brackets. A name that a spreadsheet would take for a
// formula gets an apostrophe in front, which reading takes off again.
func (t *Table) Write(w io.Writer) error {
	if err := t.validate(); err != nil {
		return err
	}
	layout := t.layout()
	header := []string{"time"}
	if layout == time.DateOnly {
		header[0] = "date"
	}
	for _, c := range t.Columns {
		header = append(header, headerFor(c))
	}
	out := bufio.NewWriter(w)
	if _, err := out.WriteString(strings.Join(header, ",") + "\n"); err != nil {
		return err
	}
	var line []byte
	for row := range t.Len() {
		line = t.Time(row).AppendFormat(line[:0], layout)
		for _, c := range t.Columns {
			if math.IsInf(c.Values[row], 0) {
				return t.errorf("", "column %s is infinite at %s", quote(c.Name), t.stamp(row))
			}
			line = appendNumber(append(line, ','), c.Values[row])
		}
		line = append(line, '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

func appendNumber(line []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case !present(v):
		return line
	case size != 0 && (size < 1e-6 || size >= 1e15):
		return strconv.AppendFloat(line, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(line, v, 'f', -1, 64)
}

// formulaStarts are the characters with which a spreadsheet's formulas begin.
const formulaStarts = "=+-@"

func headerFor(c Column) string {
	name := strings.Join(strings.Fields(c.Name), " ")
	if _, shown := splitUnit(name); c.Unit != "" && shown != c.Unit.canonical() {
		name = strings.TrimSpace(name + " (" + string(c.Unit) + ")")
	}
	if name != "" && strings.IndexByte(formulaStarts, name[0]) >= 0 {
		name = "'" + name
	}
	if strings.ContainsAny(name, `",;|`) { // a spreadsheet may split at semicolons too
		name = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}
