// Package series reads, reshapes and writes the records that drive a model.
//
// [ReadFile] recognises a file's format and returns a [Table]: named columns,
// each in the file's own unit, on one regular time axis. [Table.Weather] and
// [Table.Flow] find the columns that a model needs and convert them:
//
//	table, err := series.ReadFile("basin.csv", series.Settings{})
//	weather, err := table.Weather(series.WeatherSettings{})
//	obs, err := table.Flow(series.MM, series.FlowSettings{Area: 771.5})
//
// A missing value is NaN. Nothing is guessed: where a file can be read in two
// ways, the [Error] names the file, the line, the cause and the setting that
// decides. What the reader chose, assumed or set to missing is in the table's
// Notes. [ReadSheetFile] reads tables that have no time column.
//
// Methods never change a table, and what they return shares no values with it,
// except for [Table.Column].
package series
