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
)

func TestTablesAgreeWithEachOther(t *testing.T) {
	if misses := overlandMisses(); len(printedStorms) != 30 || len(misses) != 3 {
		t.Errorf("%d of %d storms miss", len(misses), len(printedStorms))
	}
	all, _ := printedNSE(printedStorms)
	rest, _ := printedNSE(printedStorms[1:])
	if diff := cmp.Diff([]float64{0.996, 0.935}, []float64{all, rest}, cmpopts.EquateApprox(0, 5e-4)); diff != "" {
		t.Error(diff)
	}
}

func TestHoltanApproachesTable19(t *testing.T) {
	for _, s := range printedStorms {
		for zone, h := range soilsOf(oneWatershed()) {
			if s.prime(h, zone/2); math.Abs(h.InfiltrationCapacity(s.start())-s.initial[zone/2]) > 1e-6 {
				t.Errorf("%s, zone %d: the initial capacity is %g", s.date, zone+2, h.InfiltrationCapacity(s.start()))
			}
		}
		if !s.inSummer() {
			continue
		}
		growth := s.impliedGrowth() // from the first soil alone, so the others test it
		for soil, want := range s.final {
			if got := s.finalCapacity(soil, growth); math.Abs(got-want) > 1.5 {
				t.Errorf("%s, %s: the final capacity is %.1f mm/h, and the report has %g", s.date, soilNames[soil], got, want)
			}
		}
	}
}

func TestFindingsOnSyntheticRain(t *testing.T) {
	results, err := runSynthetic(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if residual := r.Run.Balance.Residual(); math.Abs(residual) > 1e-9 {
			t.Errorf("%s: %g mm is unaccounted for", r.Name, residual)
		}
	}
	for depth, printed := range map[float64]int{3: 23, 10: 13} { // the counts of the report's summary
		_, well := stormsOver(results, 0, depth)
		if report, poor := stormsOver(results, 2, depth); report != printed || 2*poor < 5*well {
			t.Errorf("over %g mm: poorly drained %d (the report %d), well drained %d", depth, poor, report, well)
		}
	}
	_, summer := runoffShare(results, true)
	if _, rest := runoffShare(results, false); summer > rest/3 {
		t.Errorf("%.0f%% runs off in summer and %.0f%% otherwise", summer, rest)
	}
}

func TestWye(t *testing.T) {
	if testing.Short() {
		t.Skip("it calibrates nine parameters")
	}
	record, err := (&events.Source{In: records.Path(t, "data/hourly/wye.csv")}).Load()
	if err != nil {
		t.Fatal(err)
	}
	trial, err := try(t.Context(), record)
	if err != nil {
		t.Fatal(err)
	}
	if score := events.ScoreOf(trial.Testing); !(score.Peak < 25 && score.Volume < 15) {
		t.Errorf("%+v", score)
	}
}

func TestProgram(t *testing.T) {
	var stdout strings.Builder
	out := t.TempDir()
	if err := run(t.Context(), []string{"-out", out}, &stdout); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"REPRODUCED", "27 of 30", "ILLUSTRATED on synthetic"} {
		if !strings.Contains(stdout.String(), want) {
			t.Errorf("no %q in\n%s", want, &stdout)
		}
	}
	if _, err := os.Stat(filepath.Join(out, "synthetic.svg")); err != nil {
		t.Error(err)
	}
}
