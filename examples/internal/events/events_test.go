package events

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

// syntheticFile writes six storms, 100 h apart, with one flow missing. Flows from
// the fourth storm on are multiplied by a factor.
func syntheticFile(t *testing.T, flowHeader string, factor float64) string {
	text, flow := "time,precip_mm,"+flowHeader+"\n", 0.1
	for hour := range 600 {
		rain := 0.0
		if hour%100 == 10 {
			rain = float64(25 + hour/20)
		}
		flow = 0.93*flow + 0.05*rain
		cell := fmt.Sprint(flow)
		if hour >= 300 {
			cell = fmt.Sprint(flow * factor)
		} else if hour == 20 {
			cell = ""
		}
		text += fmt.Sprintf("%s,%g,%s\n", time.Date(2020, 5, 1, hour, 0, 0, 0, time.UTC).Format("2006-01-02T15:04"), rain, cell)
	}
	path := filepath.Join(t.TempDir(), "synthetic.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheLaterHalfHasNoSayInTheFit(t *testing.T) {
	var params [][]model.Param
	for _, factor := range []float64{1, 3} {
		record, err := (&Source{In: syntheticFile(t, "flow_mm", factor)}).Load()
		if err != nil {
			t.Fatal(err)
		}
		trial, err := record.Try(t.Context(), "A", model.WilsonCreekA(), []model.Free{{Path: "Threshold.K"}})
		if err != nil {
			t.Fatal(err)
		}
		params = append(params, trial.Params)
		if factor == 1 {
			var stdout strings.Builder
			if err := record.Show(page.Page{Stdout: &stdout, Folder: t.TempDir()}, trial); err != nil || !strings.Contains(stdout.String(), "first 3 storms") {
				t.Errorf("error %v after\n%s", err, &stdout)
			}
		}
	}
	if diff := cmp.Diff(params[0], params[1]); diff != "" {
		t.Error(diff)
	}
}

func TestErrorsNameTheFlag(t *testing.T) {
	for want, source := range map[string]Source{
		"-area":     {In: syntheticFile(t, "flow_m3s", 1)},
		"-min-rain": {In: syntheticFile(t, "flow_mm", 1), MinPrecip: 500},
	} {
		if _, err := source.Load(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestJSONIsTheChecksAlone(t *testing.T) {
	program := Program{Checks: func(context.Context) ([]page.Check, error) {
		return []page.Check{{Name: "a, mm", Paper: 1, Ours: 2}}, nil
	}}
	var stdout strings.Builder
	err := program.Run(t.Context(), []string{"-json", "-out", t.TempDir()}, &stdout)
	if got := strings.Join(strings.Fields(stdout.String()), ""); err != nil || got != `[{"name":"a,mm","paper":1,"ours":2}]` {
		t.Errorf("error %v after %s", err, got)
	}
	if err := program.Run(t.Context(), []string{"-json", "-in", "x.csv", "-out", t.TempDir()}, &stdout); err == nil || !strings.Contains(err.Error(), "leave out -in") {
		t.Errorf("with -in, the error is %v", err)
	}
}
