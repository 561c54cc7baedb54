package study

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/series"
)

func TestTheReadersNotesReachTheBasin(t *testing.T) {
	file, err := series.Read(strings.NewReader("date,rain (mm/d),snow (mm/d),t_c,flow (observed) [m3/s],flow [m3/s],wind\n"+
		"2020-01-01,1,0,1,1,2,3\n2020-01-02,1,-99,1,-99,2,-99\n2020-01-03,1,0,1,1,2,3\n"), series.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	b, err := Prepare(file, file, Settings{Area: 86.4, Latitude: new(45.0), FillDays: new(1), FlowColumn: "flow (observed) [m3/s]"})
	if err != nil {
		t.Fatal(err)
	}
	wantText(t, b.Notes, `"total precipitation" is the sum`, "as simulated")
	wantText(t, screen.Merge(b.Warnings), "(the table)", `Column "snow (mm/d)" has 1 value set to missing`, `"flow (observed) [m3/s]" has 1 value`)
	if slices.ContainsFunc(b.Warnings, func(text string) bool { return strings.Contains(text, "wind") }) {
		t.Errorf("a column that is not used is among the warnings %q", b.Warnings)
	}
}

func TestTheFlowThatIsTakenIsNamed(t *testing.T) {
	file := &series.Table{Columns: []series.Column{
		{Name: "q_vol", Unit: series.CMS, Quantity: series.Flow, Values: []float64{1}},
		{Name: "q_spec", Unit: "mm/day", Quantity: series.Flow, Values: []float64{1}}}}
	if got := flowName(file, ""); got != "q_spec" {
		t.Errorf("got %s", got)
	}
}

func TestFahrenheitCalledCelsiusIsNamed(t *testing.T) {
	text := "date,p_mm,air temp (C),q_mm\n"
	for day := 10; day < 30; day++ {
		text += fmt.Sprintf("2020-07-%d,1,%d,1\n", day, 50+day)
	}
	file, err := series.Read(strings.NewReader(text), series.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = Prepare(file, file, Settings{Area: 1, Latitude: new(45.0)})
	wantText(t, []string{fmt.Sprint(err)}, `"air temp (C)"`, "°F")
}
