package series

import (
	"bytes"
	"errors"

	"github.com/freshet-hydro/freshet/series/internal/scan"
	"github.com/freshet-hydro/freshet/series/internal/unpack"
)

// Limits on what is read, all well above real use. Package scan has those on a
// single line.
const (
	maxRows      = 50_000_000  // on a time axis, and below a file's header
	maxSeries    = 20_000      // in a file
	maxValues    = 500_000_000 // rows × series: 4 GB
	maxCells     = 20_000_000  // in a Sheet
	maxFlagBytes = 16 << 20    // of different flags in a file

	// Beyond sparseValues, a table may have at most maxSparseness places for
	// each entry in the file. That keeps a small file with a mistyped year from
	// taking gigabytes.
	sparseValues  = 10_000_000
	maxSparseness = 100
)

func tooManyRows(line int) error {
	return lineError(line, "", "the file has more than the limit of 50 million rows; split it by site or by period")
}

func tooManySeries(line int) error {
	return lineError(line, "Settings.Site", "the file has more than the limit of %d series", maxSeries)
}

// countLines looks ahead in a file on disk, which costs a small part of reading
// it. That lets a file with too many lines be refused before memory is spent on
// it, and another be given its memory at once. For a stream it returns 0.
func countLines(p unpack.Part) (lines int, err error) {
	const headerRoom = 100_000 // lines
	if !p.Again {
		return 0, nil
	}
	text, err := p.Open()
	buffer := make([]byte, 64<<10)
	for unbroken := 0; err == nil && unbroken <= scan.MaxLine; {
		var n int
		n, err = text.Read(buffer)
		found := bytes.Count(buffer[:n], []byte{'\n'})
		if unbroken += n; found > 0 {
			unbroken = 0
		}
		if lines += found; lines > maxRows+headerRoom {
			return 0, tooManyRows(0)
		}
	}
	if _, badlyPacked := errors.AsType[*unpack.Error](err); badlyPacked {
		return 0, err
	}
	return lines, nil // the reader proper reports a failure, or a line too long
}
