// Package readflags gives a program the flags that settle how a file is read,
// and words the reader's errors in terms of those flags.
package readflags

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // so that -zone works on systems with no zone files

	"golang.org/x/text/encoding/htmlindex"

	"github.com/freshet-hydro/freshet/series"
)

// An option is a flag that sets a field of series.Settings.
type option struct {
	name, setting, values, usage string
	set                          func(s *series.Settings, value string) error
}

var options = []option{
	{"unit", "Settings.Units", "NAME=UNIT", "a column's unit, as `name=unit`, such as Q=cfs; may be repeated", func(s *series.Settings, v string) error {
		i := strings.LastIndexByte(v, '=')
		if i <= 0 {
			return errors.New("write it as NAME=UNIT")
		}
		s.Units[v[:i]] = series.Unit(v[i+1:])
		return nil
	}},
	{"missing", "Settings.Missing", "WORD", "a further `word` or number that means no value; may be repeated", func(s *series.Settings, v string) error {
		s.Missing = append(s.Missing, v)
		return nil
	}},
	{"keep", "Settings.Keep", "NUMBER", "a `number` that is a real value, though it looks like a mark for none; may be repeated", func(s *series.Settings, v string) error {
		number, err := strconv.ParseFloat(v, 64)
		if s.Keep = append(s.Keep, number); err != nil {
			return errors.New("it must be a number, such as 9999")
		}
		return nil
	}},
	{"omit", "Settings.Omit", "FLAG", "leave out values with this `flag`: ice, estimated, provisional or a code; may be repeated", func(s *series.Settings, v string) error {
		s.Omit = append(s.Omit, v)
		return nil
	}},
	{"decimal", "Settings.Decimal", "point|comma", "the decimal `mark`: point or comma", func(s *series.Settings, v string) error {
		if s.Decimal = map[string]rune{"point": '.', ".": '.', "comma": ',', ",": ','}[v]; s.Decimal == 0 {
			return errors.New("it must be point or comma")
		}
		return nil
	}},
	{"dates", "Settings.Dates", "day-first|month-first|year-first|serial", "the `style` of dates: day-first, month-first, year-first or serial", func(s *series.Settings, v string) error {
		s.Dates = series.DateStyle(v)
		return nil
	}},
	{"first-year", "Settings.FirstYear", "YEAR", "two-digit years lie in the hundred years from this `year`", func(s *series.Settings, v string) (err error) {
		if s.FirstYear, err = strconv.Atoi(v); err != nil {
			return errors.New("it must be a year, such as 1950")
		}
		return nil
	}},
	{"file-water-year", "Settings.WaterYearStart", "MONTH", "first `month`, 1 to 12, of the year in a file's column of water years (default 10)", func(s *series.Settings, v string) error {
		month, err := strconv.Atoi(v)
		if s.WaterYearStart = time.Month(month); err != nil {
			return errors.New("it must be a month, from 1 to 12")
		}
		return nil
	}},
	{"stamps", "Settings.Stamps", "start|end", "the `end` of its step that a file's time stands for: start or end", func(s *series.Settings, v string) error {
		s.Stamps = series.Stamps(v)
		return nil
	}},
	{"zone", "Settings.Zone", "NAME (such as America/Denver)", "the time `zone` of times with no offset, such as America/Denver", func(s *series.Settings, v string) (err error) {
		s.Zone, err = time.LoadLocation(v)
		return err
	}},
	{"duplicates", "Settings.Duplicates", "first|last", "`which` row to keep when a time comes twice: first or last", func(s *series.Settings, v string) error {
		s.Duplicates = series.Duplicates(v)
		return nil
	}},
	{"time-column", "Settings.TimeColumn", "NAME", "`name` of the column of dates or times", func(s *series.Settings, v string) error {
		s.TimeColumn = v
		return nil
	}},
	{"site-column", "Settings.SiteColumn", "NAME", "`name` of the column that tells sites apart", func(s *series.Settings, v string) error {
		s.SiteColumn = v
		return nil
	}},
	{"site", "Settings.Site", "ID", "read only the site with this `id`", func(s *series.Settings, v string) error {
		s.Site = v
		return nil
	}},
	{"sheet", "Settings.Sheet", "NAME", "`name` of the one sheet of a workbook, or file of a zip archive, to read", func(s *series.Settings, v string) error {
		s.Sheet = v
		return nil
	}},
	{"encoding", "Settings.Encoding", "NAME (such as windows-1251 or gbk)", "`name` of the text's encoding, such as windows-1251 or gbk", func(s *series.Settings, v string) (err error) {
		if s.Encoding, err = htmlindex.Get(v); err != nil {
			return errors.New("it must name an encoding, such as windows-1250, windows-1251, gbk or shift_jis")
		}
		return nil
	}},
}

// Flags holds what was given on the command line. The zero value is no flags.
type Flags struct {
	given   []given
	formats formatFlags
}

type given struct {
	option      option
	role, value string
}

// Add defines the flags. A program that reads several files names their roles;
// a value such as "flow:day-first" then applies to that file alone.
func (f *Flags) Add(flags *flag.FlagSet, roles ...string) {
	f.formats.add(flags, roles...)
	for _, o := range options {
		flags.Func(o.name, o.usage, func(value string) error {
			g := given{o, "", value}
			for _, role := range roles {
				if rest, ok := strings.CutPrefix(value, role+":"); ok {
					g.role, g.value = role, rest
				}
			}
			f.given = append(f.given, g)
			return o.set(&series.Settings{Units: map[string]series.Unit{}}, g.value)
		})
	}
}

// settings returns the settings for a role, or for a program's only file if the
// role is empty.
func (f *Flags) settings(role string, keep func(given) bool) series.Settings {
	s := series.Settings{Units: map[string]series.Unit{}}
	for _, g := range f.given {
		if (role == "" || g.role == "" || g.role == role) && keep(g) {
			_ = g.option.set(&s, g.value) // it passed when the flag was parsed
		}
	}
	return s
}

// ReadFile reads a file in a role. Where a program has several files, a -unit
// with no role applies to those that have such a column.
func (f *Flags) ReadFile(path, role string) (*series.Table, error) {
	all := f.settings(role, func(given) bool { return true })
	sure := f.settings(role, func(g given) bool { return role == "" || g.role != "" || g.option.name != "unit" })
	table, err := f.formats.readTable(path, role, sure)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(all.Units, func(name string, _ series.Unit) bool {
		_, err := table.Column(name)
		return err != nil && sure.Units[name] == ""
	})
	if maps.Equal(all.Units, sure.Units) {
		return table, nil
	}
	return f.formats.readTable(path, role, all)
}

// ReadSheet reads a table that goes with the records, in their -encoding.
func (f *Flags) ReadSheet(path string) (*series.Sheet, error) {
	sheet, err := series.ReadSheetFile(path, f.settings("", func(g given) bool { return g.role == "" && g.option.name == "encoding" }))
	return sheet, Explain(err, "", nil)
}

// Explain rewrites an error from package series to name flags in place of
// settings. The program's own flags are in more, by the setting they stand for.
func Explain(err error, role string, more map[string]string) error {
	e, ok := errors.AsType[*series.Error](err)
	if !ok || e.Setting == "" {
		return err
	}
	if role != "" {
		role += ":"
	}
	var flags []string
	for setting := range strings.SplitSeq(e.Setting, " or ") {
		if text, ok := more[setting]; ok || strings.HasPrefix(setting, "study.") { // package record words those
			flags = append(flags, cmp.Or(text, setting))
		}
		for _, o := range options {
			if o.setting == setting {
				flags = append(flags, fmt.Sprintf("-%s %s%s", o.name, role, strings.ReplaceAll(o.values, "|", "|"+role)))
			}
		}
	}
	explained := *e
	explained.Setting = strings.Join(flags, " or ")
	return &explained
}
