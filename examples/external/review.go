package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/calibrate"
)

// review returns what looks wrong with the best values, or an error if they are no better than any others.
func review(params []calibrate.Param, best *calibrate.Result) (warnings []string, err error) {
	scored := slices.DeleteFunc(slices.Clone(best.History), func(t calibrate.Trial) bool { return t.Err != nil })
	if len(scored) > 1 && !slices.ContainsFunc(scored, func(t calibrate.Trial) bool { return t.Loss != best.Loss }) {
		return nil, errors.New("every run has the same score, so no values are best: check that the program reads the files and arguments that hold the slots")
	}
	for i, p := range params {
		switch {
		case idle(scored, i):
			warnings = append(warnings, fmt.Sprintf("The value of %s may mean nothing: changing it alone never changed the score. Check that the program reads it.", p.Name))
		case onBound(p, best.X[i]):
			warnings = append(warnings, fmt.Sprintf("The best %s, %.6g, is on a bound of its range, %g to %g. A better one may lie beyond.", p.Name, best.X[i], p.Min, p.Max))
		}
	}
	return warnings, nil
}

// idle reports whether there are trials that differ in parameter i alone, and all such have the same loss.
func idle(scored []calibrate.Trial, i int) (compared bool) {
	byOthers := map[string]calibrate.Trial{}
	for _, trial := range scored {
		others := fmt.Sprint(trial.X[:i], trial.X[i+1:])
		if twin, ok := byOthers[others]; ok && twin.X[i] != trial.X[i] {
			if twin.Loss != trial.Loss {
				return false
			}
			compared = true
		}
		byOthers[others] = trial
	}
	return compared
}

// onBound reports whether x is within a thousandth of the range from either end. A switch has nothing but ends.
func onBound(p calibrate.Param, x float64) bool {
	if p.Min == p.Max || p.Integer && p.Max-p.Min == 1 {
		return false
	}
	along := (x - p.Min) / (p.Max - p.Min)
	if p.Log {
		along = math.Log(x/p.Min) / math.Log(p.Max/p.Min)
	}
	return min(along, 1-along) < 1e-3
}
