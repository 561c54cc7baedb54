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
	"maps"
	"slices"
	"strconv"
	"strings"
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

	Flags map[string]int `json:"-"`               // how many steps have each
	Notes []string       `json:"notes,omitempty"` // those on this series, and on the file as a whole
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
		entries[i] = entry{c.Name, c.Unit, s.First.Format(layout), s.Last.Format(layout), s.Values, s.Missing, sum, countFlags(c, table.Step), notesOn(table, c)}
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
	if err := w.Flush(); err != nil {
		return err
	}
	return printRemarks(stdout, entries, table.Notes)
}

// printRemarks lists each series' flags, and then the reader's notes.
func printRemarks(stdout io.Writer, entries []entry, notes []series.Note) error {
	const mostFlags = 8
	var lines []string
	for _, e := range entries {
		var counts []string
		for _, text := range slices.SortedFunc(maps.Keys(e.Flags), func(a, b string) int { return cmp.Or(e.Flags[b]-e.Flags[a], cmp.Compare(a, b)) }) {
			counts = append(counts, fmt.Sprintf("%q %d", text, e.Flags[text]))
		}
		if len(counts) > mostFlags {
			counts = append(counts[:mostFlags], "and others")
		}
		if counts != nil {
			lines = append(lines, "Flags of "+e.Name+": "+strings.Join(counts, ", "))
		}
	}
	for _, note := range notes {
		lines = append(lines, note.String())
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString("\n" + cli.Printable(line))
	}
	if text.Len() == 0 {
		return nil
	}
	_, err := fmt.Fprintln(stdout, text.String())
	return err
}

func countFlags(c series.Column, step time.Duration) map[string]int {
	counts := map[string]int{}
	for _, f := range c.Flags {
		counts[f.Text] += int((f.To.Unix() - f.From.Unix()) / int64(max(1, step/time.Second)))
	}
	return counts
}

// notesOn leaves out the notes that are about another column.
func notesOn(table *series.Table, c series.Column) (notes []string) {
	for _, note := range table.Notes {
		if len(note.Columns) == 0 || slices.Contains(note.Columns, c.Name) {
			notes = append(notes, note.String())
		}
	}
	return notes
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
