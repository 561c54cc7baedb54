// Inspect lists the series in a file of hydrological data.
//
// Usage:
//
//	inspect [-json] [flags] FILE
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/series"
)

func main() { cli.Main(run) }

// entry is one series in the output of -json.
type entry struct {
	Name    string      `json:"name"`
	Unit    series.Unit `json:"unit"`
	First   string      `json:"first"`
	Last    string      `json:"last"`
	Values  int         `json:"values"`
	Missing int         `json:"missing"`
	Sum     float64     `json:"sum"`
}

func run(_ context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("inspect", flag.ContinueOnError)
	asJSON := flags.Bool("json", false, "print only the list, as JSON")
	var reading readflags.Flags
	reading.Add(flags)
	path, err := parse(flags, args)
	if err != nil {
		return err
	}

	table, err := reading.ReadFile(path, "")
	if err != nil {
		return readflags.Explain(err, "", nil)
	}
	summaries := table.Summarize()

	layout := timeLayout(table)
	entries := make([]entry, len(summaries))
	for i, s := range summaries {
		c := table.Columns[i]
		sum, _ := strconv.ParseFloat(strconv.FormatFloat(s.Sum, 'g', 15, 64), 64) // without the noise of binary fractions
		entries[i] = entry{c.Name, c.Unit, s.First.Format(layout), s.Last.Format(layout), s.Values, s.Missing, sum}
	}
	if *asJSON {
		return json.NewEncoder(stdout).Encode(entries)
	}

	fmt.Fprintf(stdout, "%s: %d series, step %s", path, len(entries), stepText(table.Step))
	if table.Area != 0 {
		fmt.Fprintf(stdout, ", area %.6g km²", table.Area)
	}
	if table.Latitude != 0 {
		fmt.Fprintf(stdout, ", latitude %g°", table.Latitude)
	}
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, "\n\nname\tunit\tread as\tfirst\tlast\tvalues\tmissing\tabsent\tsum\n")
	for i, e := range entries {
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%d\t%d\t%d\t%.12g\n", cli.Printable(e.Name), cli.Printable(cmp.Or(string(e.Unit), "?")),
			cmp.Or(table.Columns[i].Quantity, "-"), e.First, e.Last, e.Values, e.Missing, summaries[i].Absent, e.Sum)
	}
	return w.Flush()
}

// parse reads the flags and the file's name, which may stand anywhere among them.
func parse(flags *flag.FlagSet, args []string) (path string, err error) {
	const usage = "usage: inspect [-json] [flags] FILE"
	flags.Usage = func() {
		fmt.Fprintln(flags.Output(), usage)
		flags.PrintDefaults()
	}
	path, err = cli.ParseWithFile(flags, args)
	if err != nil {
		return "", fmt.Errorf("%w; %s", err, usage)
	}
	return path, nil
}

func timeLayout(table *series.Table) string {
	hour, minute, second := table.Start.Clock()
	switch {
	case table.Start.Location() != time.UTC:
		return time.RFC3339
	case table.Step%(24*time.Hour) == 0 && hour+minute+second == 0:
		return time.DateOnly
	}
	return "2006-01-02T15:04:05"
}

func stepText(step time.Duration) string {
	switch {
	case step%(24*time.Hour) == 0:
		return fmt.Sprintf("%d d", step/(24*time.Hour))
	case step%time.Hour == 0:
		return fmt.Sprintf("%d h", step/time.Hour)
	case step%time.Minute == 0:
		return fmt.Sprintf("%d min", step/time.Minute)
	}
	return step.String()
}
