package series

import (
	"errors"

	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// noteShort takes in a row with fewer fields than the header. Between spaces
// there is no telling which are lacking.
func (r *rowReader) noteShort(width, line int) error {
	l := r.layout
	if width > len(l.names) || l.delimiter == scan.Spaces {
		return widthError(line, width, len(l.names), l.delimiter)
	}
	if r.short++; r.short == 1 {
		if r.firstShort, r.narrowest = line, width; r.rows > 0 {
			r.cutOff = widthError(line, width, len(l.names), l.delimiter)
		}
	}
	r.narrowest = min(r.narrowest, width)
	return nil
}

// reportShort refuses a file whose last row alone is short, since its last
// number may be cut too, and reports other rows that lack values.
func (r *rowReader) reportShort() error {
	if e, ok := errors.AsType[*Error](r.cutOff); ok {
		e.Cause += "; the file looks cut off, so fetch it again or delete that row"
		return e
	}
	for i, field := range r.layout.values {
		if r.short > 0 && field >= r.narrowest && r.last != nil && i < len(r.last.columns) && r.last.columns[i].numbers > 0 {
			r.report.warnf("The file has %s with fewer fields than the header, first on line %d. It is the last fields that are taken as missing.", count(r.short, "row"), r.firstShort)
			break
		}
	}
	return nil
}
