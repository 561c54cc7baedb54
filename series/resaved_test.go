package series_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/freshet-hydro/freshet/series"
)

// A spelling is one way to save a synthetic record. The zero value is clean CSV.
type spelling struct {
	timeHeader, dateLayout, missing, delimiter, lineEnd string
	decimalComma, newestFirst, reversed, quoted, upper  bool
	above, between, below                               string
	encoding                                            encoding.Encoding
}

func or(text, fallback string) string {
	if text == "" {
		return fallback
	}
	return text
}

func (s spelling) save(step time.Duration) string {
	layout, header := or(s.dateLayout, "2006-01-02"), or(s.timeHeader, "Date")
	switch {
	case step == day:
	case strings.Contains(header, "|"):
		layout, header = layout+"|15", header+"|Hour"
	case s.upper:
		layout, header = layout+"|3:04 PM", header+"|Time"
	default:
		layout += " 15:04"
	}
	rows := [][]string{append(strings.Split(header, "|"), "Précip (mm)", "Temp (°C)", "Flow (m³/s)")}
	for i := range 72 {
		row := strings.Split(date(2024, 2, 11).Add(time.Duration(i)*step).Format(layout), "|")
		for _, v := range []float64{float64(i%5) * 1.25, float64(i%9) - 4.5, 1000 + float64(i)/8} {
			cell := fmt.Sprint(v)
			if s.decimalComma {
				cell = strings.Replace(cell, ".", ",", 1)
			}
			row = append(row, cell)
		}
		if i%10 == 3 {
			row[len(row)-1] = s.missing
		}
		rows = append(rows, row)
	}
	if s.newestFirst {
		slices.Reverse(rows[1:])
	}
	text, delimiter := s.above, or(s.delimiter, ",")
	for i, row := range rows {
		if s.reversed {
			slices.Reverse(row)
		}
		for c, cell := range row {
			if s.upper {
				row[c] = strings.ToUpper(cell)
			}
			if s.quoted || strings.Contains(cell, strings.TrimRight(delimiter, " ")) {
				row[c] = `"` + row[c] + `"`
			}
		}
		if text += strings.Join(row, delimiter) + "\n"; i == 5 {
			text += s.between
		}
	}
	text = strings.ReplaceAll(text+s.below, "\n", or(s.lineEnd, "\n"))
	if s.encoding != nil {
		return must(s.encoding.NewEncoder().String(text))
	}
	return text
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomSpelling(r *rand.Rand) spelling {
	s := spelling{
		dateLayout: oneOf(r, "", "2006/01/02", "2006.1.2", "20060102", "02/01/2006", "1/2/2006", "02.01.2006", "2 Jan 2006", "02-Jan-2006",
			"02Jan2006", "January 2, 2006", "Mon, 2 Jan 2006"),
		missing:      oneOf(r, "", "NA", "n/a", "NaN", "-999", "-9999", "-999.0", "#N/A", "null", "-"),
		delimiter:    oneOf(r, ",", ";", "\t", "|", ", ", "; "),
		lineEnd:      oneOf(r, "\n", "\r\n", "\r"),
		decimalComma: oneOf(r, true, false), newestFirst: oneOf(r, true, false), reversed: oneOf(r, true, false),
		quoted: oneOf(r, true, false), upper: oneOf(r, true, false),
		above:   oneOf(r, "", "A title, with a comma\n\n", "# a comment\n#\n", "sep=;\n", "Exported,2024-05-01\nTime zone,none\n", "Date;1 May 2024\n"),
		between: oneOf(r, "", "\n", "  \n", ",,,\n", "# a comment\n"),
		below:   oneOf(r, "", "\n\n", ";;;\n", "End of file\n"),
		encoding: oneOf(r, nil, unicode.UTF8BOM, encoding.Encoding(charmap.ISO8859_1), unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
			unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
	}
	if r.IntN(5) == 0 {
		s.timeHeader, s.dateLayout = "Year|Month|Day", oneOf(r, "2006|1|2", "2006|Jan|02")
	}
	return s
}

func TestResavedFilesReadAsTheCleanOne(t *testing.T) {
	random, trials := rand.New(rand.NewPCG(1, 2)), 600
	if testing.Short() {
		trials = 40
	}
	for _, step := range []time.Duration{day, time.Hour} {
		want := table(spelling{}.save(step))
		for range trials {
			s := randomSpelling(random)
			got, err := series.Read(iotest.HalfReader(strings.NewReader(s.save(step))), series.Settings{})
			if err != nil {
				t.Fatalf("step %v, %+v: %v", step, s, err)
			}
			if s.reversed {
				slices.Reverse(got.Columns)
			}
			if !strings.EqualFold(show(got), show(want)) {
				t.Fatalf("%+v:\n got %s\nwant %s", s, show(got), show(want))
			}
		}
	}
}

func TestUntidyTables(t *testing.T) {
	const want = "2020-01-01; rain|mm|precipitation [1.5 1234]"
	unit := regexp.MustCompile(` \(mm\)\|`)
	for _, text := range []string{
		"date,rain\n,mm\n2020-01-01,1.5\n2020-01-02,1234\n",
		",Weather\ndate,rain (mm)\n2020-01-01,1.5\n2020-01-02,1234\nTotal,1235.5\n",
		"date,\"rain\n(mm)\"\n2020-01-01,1.5\n2020-01-02,\"1,234\"\n",
		"# date rain (mm)\n2020-01-01   15e-1\n2020-01-02 +1234\n",
		"```csv\ndate,rain (mm),remark,\n2020-01-01,1.5,8\" gauge,\n2020-01-02,1234,\"wet,\nvery\",\n```",
		"date;rain (mm)\n2020-01-01;1,5\n2020-01-02;1\u00a0234\n",
		"date,rain (mm)\n2020-01-01,1.5\n\ufeffdate,rain (mm)\n2020-01-02,1234\n",
	} {
		got, err := read(text, series.Settings{})
		if err != nil || unit.ReplaceAllString(show(got), "|") != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}
