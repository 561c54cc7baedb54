package series_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

const day = 24 * time.Hour

var nan = math.NaN()

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func read(text string, settings series.Settings) (*series.Table, error) {
	return series.Read(strings.NewReader(text), settings)
}

func table(text string) *series.Table { return must(read(text, series.Settings{})) }

func date(year int, month time.Month, day int) time.Time {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

func stamp(t time.Time) string { return strings.TrimSuffix(t.Format("2006-01-02 15:04"), " 00:00") }

func sameValues(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

// show writes a table on one line, for comparing with what is expected.
func show(t *series.Table) string {
	text := stamp(t.Start)
	if t.Start.Location() != time.UTC {
		text += t.Start.Format(" -07:00")
	}
	if t.Step != day {
		text += " by " + t.Step.String()
	}
	for _, c := range t.Columns {
		text += fmt.Sprintf("; %s|%s|%s %.10g", c.Name, c.Unit, c.Quantity, c.Values)
	}
	return text
}

// wantNotes checks that each note, in order, has a text.
func wantNotes(t *testing.T, got *series.Table, parts ...string) {
	t.Helper()
	if got != nil && !slices.EqualFunc(got.Notes, parts, func(note series.Note, part string) bool { return strings.Contains(note.String(), part) }) {
		t.Errorf("the notes are %q, want %q", got.Notes, parts)
	}
}

func wantTable(t *testing.T, got *series.Table, err error, want string) {
	t.Helper()
	if err != nil {
		t.Errorf("error %v, want %s", err, want)
	} else if show(got) != want {
		t.Errorf("\n got %s\nwant %s", show(got), want)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if _, ok := errors.AsType[*series.Error](err); !ok {
		t.Errorf("got %v, want a *series.Error with %q", err, parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("error %q lacks %q", err, part)
		}
	}
}
