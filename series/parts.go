package series

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/freshet-hydro/freshet/series/internal/parse"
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
			t.Notes[i].Text = note.Text + " (Sheet " + quote(p.Name) + ".)"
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
	if spliced := splicedColumns(tables, read); spliced != nil {
		t.warnf("The sheets %s have columns of one name, which are spliced into one series. If they are of different places or kinds, read one sheet at a time.", partNames(read))
		t.Notes[len(t.Notes)-1].Columns = spliced
	} else if len(read) > 1 {
		t.notef("The sheets %s are joined; columns of one name are taken as one series.", partNames(read))
	}
	if skipped != nil {
		t.notef("No series was found on the sheets %s.", partNames(skipped))
	}
	return t, t.setUnits(settings.Units, false)
}

// splicedColumns names the columns that come from several sheets, unless the
// sheets' names differ only by the period that each holds.
func splicedColumns(tables []*Table, sheets []unpack.Part) (names []string) {
	subjectOf := map[string]string{}
	for i, t := range tables {
		subject := strings.Join(slices.DeleteFunc(lettersOrDigits.FindAllString(sheets[i].Name, -1), func(word string) bool {
			year, _ := strconv.Atoi(strings.FieldsFunc(word, unicode.IsPunct)[0])
			return parse.MonthName([]byte(word)) > 0 || year >= t.Start.Year()-1 && year <= t.Time(t.Len()).Year()+1
		}), " ")
		for _, c := range t.Columns {
			if other, seen := subjectOf[c.Name]; seen && !strings.EqualFold(other, subject) && !slices.Contains(names, c.Name) {
				names = append(names, c.Name)
			}
			subjectOf[c.Name] = subject
		}
	}
	return names
}

// lettersOrDigits keeps a year with what follows it in "2020-21" and "2020-03".
var lettersOrDigits = regexp.MustCompile(`\pL+|\d{4}[-_]\d\d\b|\d+`)
