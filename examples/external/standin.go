package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
)

// The stand-in is this same executable, started with standInCommand, so nothing need be installed.
const (
	standInCommand  = "stand-in"
	standInTemplate = "reservoirs {{reservoirs 1 8 integer}}\nhours {{hours 1 50 log}}\nshare {{share 0.05 1}}\n"
)

// setUpStandIn writes the stand-in's template, and the synthetic flow that it is to match.
func setUpStandIn(inputs string) (p program, observed string, err error) {
	self, err := os.Executable()
	observed = filepath.Join(inputs, "observed.txt")
	return program{path: self, args: []string{standInCommand}, inputs: inputs, result: "result.txt"}, observed, errors.Join(err,
		cli.WriteFile(filepath.Join(inputs, "cascade.txt.tpl"), []byte(standInTemplate)),
		cli.WriteFile(observed, cascade(3, 6, 0.4)))
}

// standIn does as an outside model would: it reads one file of its folder, and writes another.
func standIn() error {
	text, err := os.ReadFile("cascade.txt")
	if err != nil {
		return err
	}
	var reservoirs int
	var hours, share float64
	if _, err := fmt.Sscanf(string(text), "reservoirs %d\nhours %g\nshare %g", &reservoirs, &hours, &share); err != nil {
		return fmt.Errorf("cascade.txt: %w", err)
	}
	return os.WriteFile("result.txt", cascade(reservoirs, hours, share), 0o644)
}

// cascade passes a share of a storm through linear reservoirs, and lists the flow in mm for each of 96 hours.
func cascade(reservoirs int, hours, share float64) []byte {
	rain, stored := [96]float64{2, 9, 14, 5, 1, 30: 6, 8}, make([]float64, reservoirs)
	var lines strings.Builder
	for _, water := range rain {
		water *= share
		for i := range stored {
			stored[i] += water
			water = stored[i] / (1 + hours)
			stored[i] -= water
		}
		fmt.Fprintln(&lines, water)
	}
	return []byte(lines.String())
}
