package series_test

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

// fuzzRead checks that any input gives an *Error or a sound table.
func fuzzRead(f *testing.F, prefixes ...string) {
	for _, c := range judged {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(c.name, prefix) }) {
			f.Add(c.text, uint8(0))
		}
	}
	for _, format := range formats {
		for _, prefix := range prefixes {
			if strings.HasPrefix(format.name, prefix) {
				f.Add(format.text, uint8(0))
			}
		}
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		settings := []series.Settings{{}, {Zone: denver, Duplicates: series.KeepLast, FirstYear: 1950},
			{Dates: series.SerialDates, Decimal: ','}, {TimeColumn: "date", SiteColumn: "x"},
			{Dates: series.YearFirst, FirstYear: 2000, Stamps: series.StepEnd, WaterYearStart: time.April, Omit: []string{"ice", "e"}}}[choice%5]
		got, err := read(text, settings)
		if err != nil {
			if _, ok := errors.AsType[*series.Error](err); !ok {
				t.Fatalf("the error is a %T: %v", err, err)
			}
			return
		}
		if got.Step <= 0 || got.Len() == 0 {
			t.Fatalf("step %v, %d rows", got.Step, got.Len())
		}
		for i, s := range got.Summarize() {
			if len(got.Columns[i].Values) != got.Len() || s.Values+s.Missing == 0 || math.IsNaN(s.Sum) {
				t.Fatalf("column %d: %+v", i, s)
			}
		}
		if got.Len() > 10_000 {
			return
		}
		if err := got.Write(io.Discard); err != nil {
			t.Fatal(err)
		}
		// These may refuse the table, but must not panic.
		_, _ = got.Weather(series.WeatherSettings{})
		_, _ = got.Flow(series.MM, series.FlowSettings{Area: 1})
		_, _ = got.Resample(day, series.ResampleSettings{})
	})
}

func FuzzDelimited(f *testing.F) {
	random := rand.New(rand.NewPCG(5, 6))
	for i := range 12 {
		text := randomSpelling(random).save(oneOf(random, day, time.Hour))
		f.Add(text[:600], uint8(i))
	}
	fuzzRead(f, "")
}

func FuzzUSGS(f *testing.F)              { fuzzRead(f, "USGS") }
func FuzzEnvironmentCanada(f *testing.F) { fuzzRead(f, "Environment") }
func FuzzCAMELS(f *testing.F)            { fuzzRead(f, "CAMELS") }
func FuzzDaymet(f *testing.F)            { fuzzRead(f, "Daymet") }
func FuzzGHCN(f *testing.F)              { fuzzRead(f, "GHCN") }

func FuzzRaven(f *testing.F) { fuzzRead(f, "Raven") }

func FuzzPacked(f *testing.F) {
	f.Add(gzipped(plainTable), uint8(0))
	f.Add(zipped("a.csv", plainTable), uint8(0))
	f.Add(workbook("", "a", dayRows(45292, 1, 2)), uint8(0))
	fuzzRead(f)
}

// FuzzWorkbook changes the XML itself, which the checksums of a zip file would shield.
func FuzzWorkbook(f *testing.F) {
	f.Add(dayRows(45292, 1, 2), sharedTexts)
	f.Add(dayRows(45292.375, 1), `<sst count="2"><si><r><t>date</t></r></si><si><t>a,"b</t></si></sst>`)
	f.Fuzz(func(t *testing.T, rows, texts string) {
		_, err := read(workbookWith(texts, "", "a", rows, "b", dayRows(45300, 1)), series.Settings{})
		if _, ok := errors.AsType[*series.Error](err); err != nil && !ok {
			t.Fatalf("the error is a %T: %v", err, err)
		}
	})
}

func FuzzWSC(f *testing.F) {
	f.Add(monthsAcross(""), uint8(0))
	fuzzRead(f, "WSC")
}

func FuzzSheet(f *testing.F) {
	for _, format := range formats {
		f.Add(format.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		sheet, err := series.ReadSheet(strings.NewReader(text), series.Settings{})
		if err != nil {
			return
		}
		for _, name := range sheet.Names() {
			if values, err := sheet.Floats(name); err == nil && len(values) != sheet.Len() {
				t.Fatalf("%q has %d values in %d rows", name, len(values), sheet.Len())
			}
		}
	})
}
