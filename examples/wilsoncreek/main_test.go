package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
)

// Section 4.3.1's equation, solved by hand in the thesis's units. "Under the record
// in all five" would not do as a test, since it holds for any KD from 29 h up.
func TestModelAFollowsTheThesissEquation(t *testing.T) {
	const kd, cfsPerInchAnHour = 69.94, (5400.7 - 716.2) * 43560 / 12 / 3600
	all, err := checks(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range tableOne {
		flow := 0.0 // inches an hour
		for _, spell := range s.spells {
			rate := spell.rain / spell.hours
			flow = rate + (flow*math.Exp(-24/kd)-rate)*math.Exp(-(spell.hours-spell.deficit/rate)/kd)
			if want := flow * cfsPerInchAnHour; !(math.Abs(all[0].Ours-want) < 0.01) {
				t.Errorf("%+v, want %.2f", all[0], want)
			}
			all = all[1:]
		}
	}
}

func TestOneReservoirMissesEveryPeakOfTwo(t *testing.T) {
	storms, err := syntheticStorms(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	_, one, err := fitAndRun(t.Context(), model.WilsonCreekA(), freeInA, storms)
	if err != nil {
		t.Fatal(err)
	}
	for i, r := range one {
		rain := 25.4 * []float64{4.93 + 1.51, 2.42, 3.06, 9.86, 5.39}[i]
		if !(r.PeakError < 0 && r.VolumeError > 20) || math.Abs(r.Run.Balance.Precip-rain) > 1e-9 {
			t.Errorf("%s: %g mm of rain, a peak off by %g%% and a volume by %g%%", r.Name, r.Run.Balance.Precip, r.PeakError, r.VolumeError)
		}
	}
	two, _, err := fitAndRun(t.Context(), model.WilsonCreek(), freeInTwo, storms)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(syntheticConstants, two.Search.X, cmpopts.EquateApprox(0.01, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestTwoReservoirsBeatOneOnTheWye(t *testing.T) {
	record, err := (&events.Source{In: records.Path(t, "data/hourly/wye.csv")}).Load()
	if err != nil {
		t.Fatal(err)
	}
	trials, err := tryAll(t.Context(), record)
	if err != nil {
		t.Fatal(err)
	}
	one, two, deep := events.ScoreOf(trials[0].Testing), events.ScoreOf(trials[1].Testing), events.ScoreOf(trials[2].Testing)
	if !(two.Peak < min(one.Peak, 25) && two.Volume < min(one.Volume, 15) && two.Objective < one.Objective && deep.Volume < two.Volume-1) {
		t.Errorf("Model A %+v, two reservoirs %+v, with a deep outlet %+v", one, two, deep)
	}
}

func TestProgram(t *testing.T) {
	var stdout strings.Builder
	out := t.TempDir()
	if err := program.Run(t.Context(), []string{"-out", out}, &stdout); err != nil || !strings.Contains(stdout.String(), "ILLUSTRATED on synthetic") {
		t.Fatalf("error %v after\n%s", err, &stdout)
	}
	if _, err := os.Stat(filepath.Join(out, "synthetic.svg")); err != nil {
		t.Error(err)
	}
}
