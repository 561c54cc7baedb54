package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/internal/records"
)

// The checks that are absent here are those that docs/papers/gawser.md lists as not reproduced.
func TestReproducedFindings(t *testing.T) {
	all, err := checks(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	within := func(name string, points, share float64) {
		i := slices.IndexFunc(all, func(c page.Check) bool { return c.Name == name })
		if i < 0 {
			t.Fatalf("no check is called %q", name)
		}
		if c := all[i]; !(math.Abs(c.Ours-c.Paper) <= points+share*c.Paper) {
			t.Errorf("%+v", c)
		}
	}
	for _, creek := range []string{"", "East Canagagigue: ", "Holiday: "} {
		within(creek+"non-summer runoff, %", 5, 0)
		within(creek+"summer runoff, %", 0, 0.2)
		within(creek+"worst drained soil sheds over 3 mm, storms", 2, 0)
	}
	for _, creek := range []string{"", "Holiday: "} {
		within(creek+"March 1976 runoff, mm", 0, 0.1)
		within(creek+"best drained soil sheds over 3 mm, storms", 2, 0)
	}
	within("final capacities within 1.5 mm/h, storms", 0, 0)
}

func TestEveryStormStartsAsPrinted(t *testing.T) {
	for _, c := range creeks {
		for _, s := range c.storms {
			gawser := c.watershed()
			c.synthetic(s).Start(gawser)
			var initial soils
			var tiled, groundwater float64
			for i, zone := range zonesOf(gawser) {
				h := soilOf(zone)
				initial[i/2] += h.InfiltrationCapacity(s.start()) / 2
				tiled += h.Tiled * zone.Area
				percolation := h.Lower.Rate * max(h.Lower.Storage-h.Lower.FieldCapacity, 0) / h.Lower.Gravity // mm/h
				groundwater += percolation * c.area * zone.Area / 100 / 3.6
			}
			want, got := append(s.initial[:], s.tiled, s.groundwater), append(initial[:], tiled, groundwater)
			if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-6, 0)); diff != "" {
				t.Errorf("%s, %s: %s", c.name, s.date, diff)
			}
		}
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
	if score := events.ScoreOf(trial.Testing); !(score.Peak < 17 && score.Volume < 11 && score.Objective < 35000) {
		t.Errorf("%+v", score)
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
