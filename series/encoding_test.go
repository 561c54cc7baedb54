package series_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"

	"github.com/freshet-hydro/freshet/series"
)

func TestAStrayByteLeavesTheRestOfANameIntact(t *testing.T) {
	got, err := read("date,Température (\xb0C),Уровень\x92\n2024-01-01,1,2\n", series.Settings{})
	if err != nil || got.Columns[0].Name != "Température (°C)" || got.Columns[1].Name != "Уровень’" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestNamesInAnotherCodePageNeedTheEncoding(t *testing.T) {
	for name, as := range map[string]encoding.Encoding{"Расход": charmap.Windows1251, "降水": simplifiedchinese.GBK} {
		clean := "date," + name + "\n2024-01-01,1\n"
		text, settings := must(as.NewEncoder().String(clean)), series.Settings{Encoding: as}
		_, err := read(text, series.Settings{})
		wantError(t, err, "line 1", "Settings.Encoding")
		_, err = series.ReadSheet(strings.NewReader(text), series.Settings{})
		wantError(t, err, "line 1", "Settings.Encoding")

		got, err := read(text, settings)
		wantTable(t, got, err, "2024-01-01; "+name+"|| [1]")
		got, err = read("\ufeff"+clean, settings) // the mark outranks the setting
		wantTable(t, got, err, "2024-01-01; "+name+"|| [1]")
		got, err = read(must(as.NewEncoder().String("# "+name+"\ndate,x\n2024-01-01,1\n")), series.Settings{})
		wantTable(t, got, err, "2024-01-01; x|| [1]")
	}
}

func TestWesternNamesNeedNoEncoding(t *testing.T) {
	for _, name := range []string{"Größe", "Sääasema", "Þýðing", "Estação"} {
		got, err := read(must(charmap.Windows1252.NewEncoder().String("date,"+name+"\n2024-01-01,1\n")), series.Settings{})
		wantTable(t, got, err, "2024-01-01; "+name+"|| [1]")
	}
}
