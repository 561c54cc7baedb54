package calibrate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Failures in a row may mean a region that cannot be run, which a search should
// leave, or a function that has stopped working, such as on a full disk. Running
// the best point once more tells the two apart.
const (
	patience     = 200 // in mid-search; random trials miss a working 2% of the box once in 57 searches
	doubtfulTail = 3   // at the end of a search
)

// checkFunction ends the search unless the function still works where it has worked.
func (s *search) checkFunction() {
	streak := s.streak
	s.streak = 0
	if s.bestX == nil {
		s.broken = true
	} else if _, err := s.problem.lossAt(s.ctx, s.bestX); err != nil && s.ctx.Err() == nil {
		s.broken = true
		s.warnings = append(s.warnings, fmt.Sprintf("The function stopped working: the last %d trials failed, and so does the best one when it is run again (%v). "+
			"The result is only the best of the %d trials that worked.", streak, err, s.runs()-s.failed))
	}
}

// checkTail is checkFunction for a search whose last trials failed.
func (s *search) checkTail() {
	if s.streak >= doubtfulTail && s.err == nil {
		s.checkFunction()
	}
}

// failure describes the trials that failed.
func (s *search) failure() error {
	if s.failed > 0 {
		return fmt.Errorf("%d of %d trials failed; the first, at %v: %w", s.failed, s.runs(), s.first.X, s.first.Err)
	}
	if s.refused > 0 {
		return fmt.Errorf("%d points broke the constraints", s.refused)
	}
	return errors.New("the function's values are too large to compare")
}

// guarded calls the caller's function on a copy of x, and turns a panic into an error.
func guarded[T any](f func([]float64) (T, error), x []float64) (value T, err error) {
	defer check.Recover(&err)
	return f(slices.Clone(x))
}
