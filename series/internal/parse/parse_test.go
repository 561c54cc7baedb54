package parse

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
)

var numbers = map[string]struct {
	value float64
	form  Form
}{
	"12": {12, Plain}, "-.5": {-0.5, Point}, "+3.": {3, Point}, "1e3": {1000, Plain}, "1,5E3": {1500, Comma}, "−4": {-4, Plain},
	"0.125": {0.125, Point}, "1.125": {1.125, MaybePoint}, "-12,500": {-12.5, MaybeComma}, "1234,500": {1234.5, Comma},
	"1,234.5": {1234.5, Point}, "1.234,5": {1234.5, Comma}, "1,234,567": {1234567, Point}, "1.234.567": {1234567, Comma},
	"1 234": {1234, Plain}, "1'234.5": {1234.5, Point}, "310.3999938964844": {310.3999938964844, Point},
	"": {}, "-": {}, ".": {}, "inf": {}, "0x10": {}, "1_000": {}, "1e999": {}, "1,23,4": {}, "1 2": {}, "1.2.3": {}, "5-": {}, "2024-01-01": {},
}

func TestNumber(t *testing.T) {
	for text, want := range numbers {
		if value, form := Number([]byte(text)); value != want.value || form != want.form {
			t.Errorf("%q: got %v, form %d", text, value, form)
		}
	}
}

// Whatever strconv also reads has the same bits.
func FuzzNumber(f *testing.F) {
	for text := range numbers {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, form := Number([]byte(text))
		want, err := strconv.ParseFloat(text, 64)
		if math.IsNaN(got) || math.IsInf(got, 0) || form != NotNumber && err == nil && math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("%q: got %v, strconv has %v", text, got, want)
		}
	})
}

var times = map[string]string{
	"2024-01-31T09:30:15.000-05:00": "2024-01-31T09:30:15-05:00",
	"2024-01-31 09:59:59.999":       "2024-01-31T10:00:00Z",
	"2024/1/31 9:30 pm":             "2024-01-31T21:30:00Z",
	"Jan 31, 2024 12:00 AM EST":     "2024-01-31T00:00:00-05:00",
	"31.01.2024 09:30 UTC+1":        "2024-01-31T09:30:00+01:00",
	"20240131T0930+0530":            "2024-01-31T09:30:00+05:30",
	"2024013109":                    "2024-01-31T09:00:00Z",
	"2024-01":                       "2024-01-01T00:00:00Z",
	"2024":                          "", "2024.01": "", "12.5": "", "1.12,50": "", "2024-01-31 25:00": "", "2024-01-31 09:30 XYZ": "", "2024-01-31 7": "", "May 2024": "",
}

func (s Stamp) time() time.Time {
	return time.Date(s.Year, time.Month(s.Month), s.Day, 0, 0, s.Second, 0, time.FixedZone("", s.Offset))
}

func TestTime(t *testing.T) {
	for text, want := range times {
		if s, ok := Time([]byte(text)); ok != (want != "") || ok && s.time().Format(time.RFC3339) != want {
			t.Errorf("%q: got %+v, %v", text, s, ok)
		}
	}
}

// Whatever package time also reads is the same instant.
func FuzzTime(f *testing.F) {
	for text := range times {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, ok := Time([]byte(text))
		if want, err := time.Parse(time.RFC3339, text); ok && err == nil && !s.time().Equal(want.Round(time.Second)) {
			t.Errorf("%q: got %v", text, s.time())
		}
	})
}

// A time in the plainest form takes a short cut, which a slash in its place does not.
func FuzzPlainTime(f *testing.F) {
	for _, text := range []string{"2024-01-31", "2024-00-31", "2024-01-31 09:30", "2024-01-31T24:00:00", "2024-01-31T09:60", "2024-01-31 09:30:15", "2024-01-31 09:30 PM"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := Time([]byte(text))
		if len(text) < 10 || text[4] != '-' || text[7] != '-' || strings.Trim(text[:4]+text[5:7], "0123456789") != "" {
			return
		}
		if want, wantOK := Time([]byte(text[:4] + "/" + text[5:7] + "/" + text[8:])); ok != wantOK || ok && got != want {
			t.Errorf("%q: got %+v, %v; want %+v, %v", text, got, ok, want, wantOK)
		}
	})
}
