package readflags

import (
	"errors"
	"flag"
	"strings"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/series/netcdf"
)

// netcdfOptions are the flags that set the fields of netcdf.Settings.
var netcdfOptions = []struct {
	name, setting, values, usage string
	set                          func(s *netcdf.Settings, value string)
}{
	{"outline", "netcdf.Settings.Outline", "FILE", "the basin over which a NetCDF grid is averaged: a `file` with a GeoJSON outline or a NetCDF mask",
		func(s *netcdf.Settings, v string) { s.Outline = v }},
	{"member", "netcdf.Settings.Member", "LABEL", "read only the member of a NetCDF ensemble with this `label`",
		func(s *netcdf.Settings, v string) { s.Member = v }},
	{"variable", "netcdf.Settings.Variables", "NAME", "read only the NetCDF variable with this `name`; may be repeated",
		func(s *netcdf.Settings, v string) { s.Variables = append(s.Variables, v) }},
	{"totals", "netcdf.Settings.Totals", "step|running", "`what` a depth in NetCDF covers: step, or running for a total that accumulates",
		func(s *netcdf.Settings, v string) { s.Totals = netcdf.Totals(v) }},
}

// formatFlags holds the flags that only some formats use. The zero value is no flags.
type formatFlags struct {
	given []func(s *netcdf.Settings, role string)
}

// add defines the flags, with roles as for [Flags.Add].
func (f *formatFlags) add(flags *flag.FlagSet, roles ...string) {
	for _, o := range netcdfOptions {
		flags.Func(o.name, o.usage, func(value string) error {
			only := ""
			for _, role := range roles {
				if rest, ok := strings.CutPrefix(value, role+":"); ok && only == "" {
					only, value = role, rest
				}
			}
			f.given = append(f.given, func(s *netcdf.Settings, role string) {
				if only == "" || role == "" || only == role {
					o.set(s, value)
				}
			})
			return nil
		})
	}
}

// readTable reads a file in a role. Its content, not its name, tells the format.
func (f *formatFlags) readTable(path, role string, settings series.Settings) (*series.Table, error) {
	if !netcdf.Is(path) {
		table, err := series.ReadFile(path, settings)
		if err == nil && role == "" && f.given != nil { // with roles, they may be meant for another file
			table.Notes = append(table.Notes, series.Note{Text: "The file is not NetCDF, so the flags for NetCDF have no effect.", Warning: true})
		}
		return table, err
	}
	all := netcdf.Settings{Settings: settings}
	for _, set := range f.given {
		set(&all, role)
	}
	table, err := netcdf.ReadFile(path, all)
	if e, ok := errors.AsType[*series.Error](err); ok { // Explain words only the settings of package series
		var flags []string
		for _, o := range netcdfOptions {
			if strings.Contains(e.Setting, o.setting) {
				flags = append(flags, "-"+o.name+" "+o.values)
				e.Setting = strings.TrimPrefix(strings.ReplaceAll(" or "+e.Setting, " or "+o.setting, ""), " or ")
			}
		}
		if flags != nil {
			e.Cause += " (see " + strings.Join(flags, " or ") + ")"
		}
	}
	return table, err
}

// ReadFile reads a table for which a program has no flags, and prints the reader's warnings.
func ReadFile(path string) (*series.Table, error) {
	table, err := new(formatFlags).readTable(path, "", series.Settings{})
	if err != nil {
		return nil, err
	}
	for _, note := range table.Notes {
		if note.Warning {
			cli.Warn([]string{path + ": " + note.Text})
		}
	}
	return table, nil
}
