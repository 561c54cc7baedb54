package series

// Limits on what is read, all well above real use.
const (
	maxRows    = 50_000_000  // in a file, and on a time axis
	maxLine    = 1 << 20     // bytes
	maxColumns = 20_000      // fields in a row, and series in a file
	maxValues  = 500_000_000 // rows × series: 4 GB

	// Beyond sparseValues, a table may have at most maxSparseness places for
	// each entry in the file. That keeps a small file with a mistyped year from
	// taking gigabytes.
	sparseValues  = 20_000_000
	maxSparseness = 100
)
