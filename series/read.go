package series

import (
	"errors"
	"io"
	"os"

	"github.com/freshet-hydro/freshet/series/internal/scan"
	"github.com/freshet-hydro/freshet/series/internal/unpack"
)

// ReadFile reads the series in a file, as [Read] does.
func ReadFile(path string, settings Settings) (*Table, error) {
	t, err := fromFile(path, settings, Read)
	if err == nil {
		t.Source = path
	}
	return t, err
}

// Read reads the series in a stream. It recognises any delimited table with a
// date or time, and the downloads of many agencies and loggers, in UTF-8, UTF-16,
// Latin-1 or the settings' Encoding. The table may be in a gzip file, a zip
// archive or an Excel workbook (xlsx), whose sheets are joined.
//
// Numbers that stand for no value, that their quantity cannot have or that a flag
// voids are missing. The table's Notes say so, and what else was decided.
//
// Each column of numbers becomes a [Column] in the file's own unit, one for each
// site and quantity; columns of text are left out. In a file with
// several sites, each name begins with its site. Rows may come in any order. The
// step is the longest that fits every row, and steps with no row are NaN. Rows a
// whole number of days apart on the clock are read as calendar dates.
//
// A file may have 50 million rows, and a line 1 MB.
func Read(r io.Reader, settings Settings) (*Table, error) {
	parts, err := chooseParts(r, &settings)
	if err != nil {
		return nil, err
	}
	if len(parts) > 1 {
		return readSheets(parts, &settings)
	}
	return newCollector(&settings).read(parts[0])
}

func (c *collector) read(p unpack.Part) (*Table, error) {
	var tooLong error
	c.expected, tooLong = countLines(p)
	return fromText(p, c.settings, func(lines *scan.Scanner, head []scan.Line, _ *Settings) (*Table, error) {
		if tooLong != nil { // after the format has been recognised, which makes for better advice
			return nil, tooLong
		}
		read := readDelimited
		if isDLY(head) {
			read = readDLY
		} else if isRVT(head) {
			read = readRVT
		}
		if err := read(lines, head, c); err != nil {
			return nil, err
		}
		t, err := c.table()
		if err != nil {
			return nil, err
		}
		return t, checkLegible(head, columnNames(t.Columns))
	})
}

func fromFile[T Table | Sheet](path string, settings Settings, read func(io.Reader, Settings) (*T, error)) (*T, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	result, err := read(f, settings)
	if e, ok := errors.AsType[*Error](err); ok {
		e.File = path
	}
	return result, err
}

// fromText hands a part's lines to a reader, and reports a fault in the text
// ahead of whatever the reader made of the part before it.
func fromText[T Table | Sheet](p unpack.Part, settings *Settings, read func(*scan.Scanner, []scan.Line, *Settings) (*T, error)) (result *T, err error) {
	r, err := p.Open()
	if err != nil {
		return nil, inPart(p, err)
	}
	lines, err := scan.New(r, settings.Encoding)
	if err == nil {
		result, err = read(lines, lines.Head(), settings)
		if lines.Err() != nil {
			err = lines.Err()
		}
	}
	if e, ok := errors.AsType[*scan.Error](err); ok {
		err = &Error{Line: e.Line, Cause: e.Cause}
	}
	if err != nil {
		return nil, inPart(p, err)
	}
	return result, nil
}
