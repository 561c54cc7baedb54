package cli

import (
	"fmt"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/freshet-hydro/freshet/calibrate"
)

// Status is a line on standard error that is rewritten in place. It shows
// nothing unless standard error is a terminal. The zero Status is ready to use.
type Status struct{ shown time.Time }

// Printf replaces the line, at most ten times a second.
func (s *Status) Printf(format string, args ...any) {
	if time.Since(s.shown) < 100*time.Millisecond {
		return
	}
	s.shown = time.Now()
	if onTerminal() {
		fmt.Fprintf(os.Stderr, "\r"+format+"\x1b[K", args...)
	}
}

// Calibration is a progress callback for a search.
func (s *Status) Calibration(p calibrate.Progress) {
	s.Printf("calibrating: run %d of at most %d, best loss %.4f", p.Runs, p.Budget, p.Loss)
}

// Clear wipes the line.
func (s *Status) Clear() {
	if !s.shown.IsZero() && onTerminal() {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}

func onTerminal() bool {
	info, err := os.Stderr.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// Printable keeps a user's text from breaking a line or steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Warn prints warnings on standard error.
func Warn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", Printable(warning))
	}
}
