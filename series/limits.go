package series

import (
	"bytes"
	"io"
	"os"
)

// Limits on what is read, all well above real use. Package scan has those on a
// single line.
const (
	maxRows   = 50_000_000  // on a time axis, and below a file's header
	maxSeries = 20_000      // in a file
	maxValues = 500_000_000 // rows × series: 4 GB
	maxCells  = 20_000_000  // in a Sheet

	// Beyond sparseValues, a table may have at most maxSparseness places for
	// each entry in the file. That keeps a small file with a mistyped year from
	// taking gigabytes.
	sparseValues  = 10_000_000
	maxSparseness = 100
)

func tooManyRows(line int) error {
	return lineError(line, "", "the file has more than the limit of 50 million rows; split it by site or by period")
}

// checkLength refuses a file with too many lines before memory is spent on it.
// Counting them is some fifty times faster than reading them.
func checkLength(f *os.File) error {
	const headerRoom = 100_000 // lines
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() < 4*maxRows {
		return err
	}
	whole, buffer := io.NewSectionReader(f, 0, info.Size()), make([]byte, 1<<20)
	for lines := 0; lines <= maxRows+headerRoom; {
		n, err := whole.Read(buffer)
		found := bytes.Count(buffer[:n], []byte{'\n'})
		if err != nil || found == 0 {
			return nil // the reader proper reports a failure, or a line too long
		}
		lines += found
	}
	return tooManyRows(0)
}
