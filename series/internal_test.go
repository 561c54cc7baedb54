package series

import (
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/series/internal/scan"
)

func TestCalendarAgreesWithPackageTime(t *testing.T) {
	for year := 1; year <= 9999; year += 1 + year%3 {
		for month := 1; month <= 12; month++ {
			last := time.Date(year, time.Month(month)+1, 0, 0, 0, 0, 0, time.UTC)
			if daysSince1970(year, month, last.Day())*daySeconds != last.Unix() || !isDate(year, month, last.Day()) || isDate(year, month, last.Day()+1) {
				t.Fatalf("wrong at %v", last)
			}
		}
	}
}

func TestRowLimitInAStream(t *testing.T) {
	lines, err := scan.New(strings.NewReader("date,x\n"+strings.Repeat("2024-01-01,1\n", 10)), nil)
	if err != nil {
		t.Fatal(err)
	}
	c := newCollector(&Settings{})
	c.rowLimit = 3
	if err := readDelimited(lines, lines.Head(), c); err == nil || err.Error() != tooManyRows(5).Error() {
		t.Errorf("got %v", err)
	}
}
