package freshet_test

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/internal/outside"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	_ "github.com/freshet-hydro/freshet/study/report" // so that go test fetches what the offline builds need
)

func pageText(path string) string {
	return strings.ReplaceAll(string(must(os.ReadFile(path))), "\r", "")
}

func programIn(path string) string {
	return regexp.MustCompile("(?s)```go\n(package main.*?)```").FindStringSubmatch(pageText(path))[1]
}

func TestTheTwoProgramsRunInAModuleOfTheirOwn(t *testing.T) {
	if testing.Short() {
		t.Skip("builds two programs")
	}
	folder, days := outside.Module(t, "."), synthetic.Weather(7*365, 1)
	weather := series.Table{Start: days[0].Time, Step: days[0].Step, Columns: []series.Column{{Name: "precip_mm"}, {Name: "temp_c"}}}
	flow := series.Table{Start: days[0].Time, Step: days[0].Step, Columns: []series.Column{{Name: "flow_m3s"}}}
	for i, depth := range must(model.Run(t.Context(), model.GR4J(200), days, model.RunSettings{})).Flow {
		weather.Columns[0].Values, weather.Columns[1].Values = append(weather.Columns[0].Values, days[i].Precip), append(weather.Columns[1].Values, days[i].Temp)
		flow.Columns[0].Values = append(flow.Columns[0].Values, series.DepthToFlow(depth, 771, flow.Step))
	}
	for name, table := range map[string]*series.Table{"weather.csv": &weather, "new-weather.csv": &weather, "flow.csv": &flow} {
		check(table.WriteFile(filepath.Join(folder, name)))
	}
	if printed := outside.Run(t, folder, programIn("README.md")); !regexp.MustCompile(`validation .* 0\.9\d\d `).MatchString(printed) || strings.Contains(printed, "warning") {
		t.Errorf("the first program printed\n%s", printed)
	}
	outside.Run(t, folder, programIn("docs/guide/study.md"))
	simulated := func(name string) []float64 {
		must(os.Stat(filepath.Join(folder, name, "report.html")))
		return must(must(series.ReadFile(filepath.Join(folder, name, "flow.csv"), series.Settings{})).Column("simulated_m3s")).Values
	}
	if !slices.Equal(simulated("out"), simulated("new")) {
		t.Error("the saved model gives other flows on the same weather")
	}
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	link, heading, punctuation := regexp.MustCompile(`\]\(([^)#: ]*)(?:#([^)]*))?\)`), regexp.MustCompile(`(?m)^#+ (.*)$`), regexp.MustCompile(`[^\pL\d -]`)
	pages := []string{"README.md"}
	check(filepath.WalkDir("docs", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".md" {
			pages = append(pages, path)
		}
		return err
	}))
	for _, page := range pages {
		for _, found := range link.FindAllStringSubmatch(pageText(page), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(found[1], filepath.Base(page)))
			_, err := os.Stat(target)
			if err != nil || found[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(pageText(target), -1), func(h []string) bool {
				return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == found[2]
			}) {
				t.Errorf("%s has the broken link %s", page, found[0])
			}
		}
	}
}
