package study

import (
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
)

func TestTheWaterYearStartsInAnyMonth(t *testing.T) {
	weather := write(t, "date,p_mm,t_c", "1995-01-01", "2006-12-31", day, always("3,5"))
	flow := write(t, flowHeader, "2001-06-15", "2006-12-31", day, always("1"))
	for want, settings := range map[string]Settings{
		"1999-10-01 2000-10-01": {Latitude: new(40.0)},
		"2000-04-01 2001-04-01": {Latitude: new(-40.0)},
		"2000-01-01 2001-01-01": {Latitude: new(-40.0), WaterYearStart: time.January},
		"1995-07-01 1996-07-01": {Latitude: new(40.0), WaterYearStart: time.July, KeepBefore: true},
	} {
		b := mustRead(t, weather, flow, settings)
		split, err := b.Split()
		if err != nil {
			t.Fatal(err)
		}
		wantText(t, dateText(b.Weather[split.Start].Time)+" "+dateText(b.Weather[split.Calibration].Time), want)
	}
}

func TestABasinWithNoFlowRunsAndCannotBeCalibrated(t *testing.T) {
	b := mustRead(t, write(t, weatherHeader, "2000-01-01", "2002-12-31", day, always("3,0,10")), "", Settings{})
	result, err := b.Run(t.Context(), model.Blend(), model.RunSettings{})
	if err != nil || len(result.Run.Flow) != 1096 || present(result.Scored.NSE) || result.Warnings != nil {
		t.Fatalf("got %v, %v", result, err)
	}
	_, err = b.Calibrate(t.Context(), model.Default(), CalibrateSettings{})
	wantText(t, err, "no flow to calibrate on")
	_, err = b.Run(t.Context(), model.RedRiver(), model.RunSettings{})
	wantText(t, err, "*model.Network")
	_, err = (&Basin{Weather: synthetic.Divide(b.Weather[:2], time.Hour)}).Run(t.Context(), model.FiveTank(), model.RunSettings{})
	wantText(t, err, "day after day")
}

func TestEachFaultOfARealRecordIsToldOnce(t *testing.T) {
	path := records.Path(t, "data/daily/odet.csv")
	quickly := CalibrateSettings{Search: calibrate.Settings{Budget: 200}}
	for want, c := range map[string]struct{ latitude, scale float64 }{"": {48, 1}, "wrong sign": {-48, 1}, "Flow is above precipitation": {48, 2.35}} {
		b := mustRead(t, path, path, Settings{Latitude: &c.latitude})
		for i := range b.Flow {
			b.Flow[i] *= c.scale
		}
		result, err := b.Calibrate(t.Context(), model.RecipeFor(model.GR4J(9)), quickly)
		if err != nil {
			t.Fatal(err)
		}
		if wantText(t, result, want, "CemaNeige and GR4J"); c.scale == 1 && len(result.Warnings) != min(len(want), 1) {
			t.Errorf("the warnings are %q", result.Warnings)
		}
	}
}
