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
// must have been made with flag.ContinueOnError. If it has an -out flag, that
// folder is checked now, so that no work is lost for want of a place to put it.
func Parse(flags *flag.FlagSet, args []string) error {
	if err := flags.Parse(args); err != nil {
		return errors.Join(errUsage, err)
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("%q is not a flag; see -help", flags.Arg(0))
	}
	if out := flags.Lookup("out"); out != nil {
		return CheckFolder(out.Value.String())
	}
	return nil
}

// ParseWithFile is [Parse] for a program that takes one file, before, among or
// after its flags.
func ParseWithFile(flags *flag.FlagSet, args []string) (path string, err error) {
	if err := flags.Parse(args); err != nil {
		return "", errors.Join(errUsage, err)
	}
	if flags.NArg() == 0 {
		return "", errors.New("no file is named")
	}
	path = flags.Arg(0)
	return path, Parse(flags, flags.Args()[1:])
}

// Given reports whether a flag was on the command line, for flags whose zero is a valid value.
func Given(flags *flag.FlagSet, name string) (given bool) {
	flags.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	return given
}
