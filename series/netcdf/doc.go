// Package netcdf reads and writes NetCDF files that follow the Climate and
// Forecast (CF) conventions: series at stations, ensembles, and grids, which it
// averages over a basin.
//
//	table, err := netcdf.ReadFile("era5.nc", netcdf.Settings{Outline: "basin.geojson"})
//	weather, err := table.Weather(series.WeatherSettings{})
//
// A row of the table is a step, and its time is the step's start. The table's
// Notes say what was chosen, moved or set to missing to make it so.
//
// The files are opened by Unidata's libnetcdf, which is loaded on first use and
// needs no cgo. That library is not safe for concurrent use, so the functions
// here take turns: any goroutine may call them, and one file is open at a time.
package netcdf
