package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
)

func TestModelAUnderUniformRain(t *testing.T) {
	peaks, err := uniformPeaks(t.Context())
	if diff := cmp.Diff([]float64{213.7, 140.0, 118.4, 438.2, 257.0}, peaks, cmpopts.EquateApprox(0, 0.05)); diff != "" {
		t.Fatal(err, diff)
	}
	for i, s := range tableOne {
		if peaks[i] >= s.recorded {
			t.Errorf("%s: %g cfs is not under the record", s.name, peaks[i])
		}
	}
	if factor := cfs(25.4, time.Hour) / (5400.7 - 716.2); math.Abs(factor-1.00833) > 5e-6 {
		t.Errorf("an acre-inch an hour is %g cfs", factor)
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
		if !(r.PeakError < -5) || math.Abs(r.Run.Balance.Precip-25.4*tableOne[i].rain) > 1e-9 {
			t.Errorf("%s: %g mm of rain, and a peak off by %g%%", r.Name, r.Run.Balance.Precip, r.PeakError)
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
	trialA, trialTwo, err := tryBoth(t.Context(), record)
	if err != nil {
		t.Fatal(err)
	}
	one, two := events.ScoreOf(trialA.Testing), events.ScoreOf(trialTwo.Testing)
	if !(two.Peak < min(one.Peak, 25) && two.Volume < min(one.Volume, 15) && two.Objective < one.Objective) {
		t.Errorf("Model A %+v, two reservoirs %+v", one, two)
	}
}

func TestProgram(t *testing.T) {
	var stdout strings.Builder
	out := t.TempDir()
	if err := run(t.Context(), []string{"-out", out}, &stdout); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"REPRODUCED", "438.2", "ILLUSTRATED on synthetic"} {
		if !strings.Contains(stdout.String(), want) {
			t.Errorf("no %q in\n%s", want, &stdout)
		}
	}
	if _, err := os.Stat(filepath.Join(out, "synthetic.svg")); err != nil {
		t.Error(err)
	}
}
