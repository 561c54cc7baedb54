// Tune serves a local page with a slider for each parameter of a ready-made
// model, and redraws the hydrograph and the scores as they move. With no flags
// it uses a synthetic basin.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("tune", flag.ContinueOnError)
	var source record.Source
	source.AddFlags(flags)
	name := flags.String("model", model.Default().Name, "`name` of the model to show first")
	params := flags.String("params", "", "`file` of that model's parameters to start from, as saved here or by the basin example")
	addr := flags.String("addr", "127.0.0.1:0", "loopback `address` to serve on; port 0 picks a free one")
	seed := flags.Uint64("seed", 1, "seed of the Calibrate button's search")
	workers := flags.Int("workers", 0, "trials to run at once; 0 means all cores")
	out := flags.String("out", filepath.Join("out", "tune"), "`folder` for the parameters that you save")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}

	// Data and models.
	basin, err := source.Load()
	if err != nil {
		return err
	}
	b, err := newBench(basin)
	if err != nil {
		return err
	}
	b.search, b.out = calibrate.Settings{Seed: *seed, Workers: *workers}, *out
	if b.first, err = b.named(*name); err != nil {
		return err
	}
	if *params != "" {
		saved, err := os.ReadFile(*params)
		if err != nil {
			return err
		}
		if err := model.Restore(b.first.start, saved); err != nil {
			return fmt.Errorf("%s does not suit -model %s: %w", *params, b.first.name, err)
		}
	}

	// Page.
	listener, err := listenOnLoopback(*addr)
	if err != nil {
		return err
	}
	server := &http.Server{
		Handler:           b.handler(),
		ReadHeaderTimeout: 10 * time.Second,
		BaseContext:       func(net.Listener) context.Context { return ctx },
	}
	stopped := make(chan error, 1)
	stop := context.AfterFunc(ctx, func() { // let a save that is under way finish
		patience, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		if server.Shutdown(patience) != nil {
			stopped <- server.Close()
		}
		close(stopped)
	})
	defer stop()
	fmt.Fprintf(stdout, "Open http://%s/ to tune %s. Ctrl-C stops.\n", listener.Addr(), basin.Title)
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return <-stopped
}
