// Package cli is the little that the example programs share: how they start
// and stop, show progress and write files.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/atomicfile"
)

// errUsage marks a mistake in the flags, which has been reported already.
var errUsage = errors.New("usage")

// Main runs a program with the command line's arguments, and exits with 1 on
// an error or 2 on a mistake in the flags. The first interrupt cancels the
// context, and a second one ends the program at once.
func Main(run func(ctx context.Context, args []string, stdout io.Writer) error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	switch err := run(ctx, os.Args[1:], os.Stdout); {
	case err == nil || errors.Is(err, flag.ErrHelp):
	case errors.Is(err, errUsage):
		os.Exit(2)
	default:
		fmt.Fprintf(os.Stderr, "%s: %v\n", filepath.Base(os.Args[0]), err)
		os.Exit(1)
	}
}

// Parse parses the flags of a program that takes no other arguments. The set
// must have been made with flag.ContinueOnError.
func Parse(flags *flag.FlagSet, args []string) error {
	if err := flags.Parse(args); err != nil {
		return errors.Join(errUsage, err)
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("%q is not a flag; see -help", flags.Arg(0))
	}
	return nil
}

// Given reports whether a flag was on the command line, for flags whose zero is a valid value.
func Given(flags *flag.FlagSet, name string) (given bool) {
	flags.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	return given
}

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

// WriteFile replaces a file atomically, creating missing folders.
func WriteFile(path string, data []byte) error { return atomicfile.WriteBytes(path, data) }
