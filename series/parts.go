package series

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/unpack"
)

// chooseParts returns the parts of a stream that are to be read: one, unless
// they are a workbook's sheets.
func chooseParts(r io.Reader, settings *Settings) ([]unpack.Part, error) {
	if err := settings.validate(); err != nil {
		return nil, err
	}
	parts, err := unpack.Parts(r)
	if err != nil {
		return nil, inPart(unpack.Part{}, err)
	}
	if settings.Sheet != "" && parts[0].Name != "" {
		i := slices.IndexFunc(parts, func(p unpack.Part) bool { return strings.EqualFold(p.Name, settings.Sheet) })
		if i < 0 {
			return nil, lineError(0, "Settings.Sheet", "nothing in the file is named %s; it has %s", quote(settings.Sheet), partNames(parts))
		}
		return parts[i : i+1], nil
	}
	if tables := slices.DeleteFunc(slices.Clone(parts), func(p unpack.Part) bool { return p.Aside }); len(tables) > 0 {
		parts = tables
	}
	if len(parts) > 1 && !parts[0].Sheet {
		return nil, severalParts(parts)
	}
	return parts, nil
}

func severalParts(parts []unpack.Part) error {
	return lineError(0, "Settings.Sheet", "the table could be any of %s", partNames(parts))
}

func partNames(parts []unpack.Part) string {
	var names []string
	for _, p := range parts {
		names = append(names, p.Name)
	}
	return quoteAll(names)
}

// inPart makes an error name the part that it is about.
func inPart(p unpack.Part, err error) error {
	if e, ok := errors.AsType[*unpack.Error](err); ok {
		err = &Error{Cause: e.Cause}
	}
	if e, ok := errors.AsType[*Error](err); ok && p.Name != "" {
		e.Cause = "in " + quote(p.Name) + ", " + e.Cause
	}
	return err
}

// readSheets joins the sheets that hold series, such as one for each year or
// for each quantity.
func readSheets(parts []unpack.Part, settings *Settings) (*Table, error) {
	var tables []*Table
	var read, skipped []unpack.Part
	var firstErr error
	values := 0
	for _, p := range parts {
		c := newCollector(settings)
		c.spareUnits = true
		t, err := c.read(p)
		if err != nil && c.lacksSeries {
			if skipped = append(skipped, p); firstErr == nil {
				firstErr = err
			}
			continue
		}
		if err != nil {
			return nil, err
		}
		if values += t.Len() * len(t.Columns); values > maxCells {
			return nil, lineError(0, "Settings.Sheet", "the sheets have more than the limit of 20 million values")
		}
		for i, note := range t.Notes {
			t.Notes[i] = note + " (Sheet " + quote(p.Name) + ".)"
		}
		tables, read = append(tables, t), append(read, p)
	}
	if tables == nil {
		return nil, firstErr
	}
	t, err := Join(tables...)
	if e, ok := errors.AsType[*Error](err); ok {
		return nil, lineError(0, "Settings.Sheet", "the sheets %s do not make up one table: %s", partNames(read), e.Cause)
	}
	if len(read) > 1 {
		t.notef("The sheets %s are joined; columns of one name are taken as one series.", partNames(read))
	}
	if skipped != nil {
		t.notef("No series was found on the sheets %s.", partNames(skipped))
	}
	return t, t.setUnits(settings.Units, false)
}
