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

// countLines looks ahead in a large file on disk, which costs a small part of
// reading it. That lets a file with too many lines be refused before memory is
// spent on it, and another be given its memory at once. For a stream it returns 0.
func countLines(r io.Reader) (lines int, err error) {
	const large, headerRoom = 4 << 20, 100_000 // bytes; lines
	f, ok := r.(*os.File)
	if !ok {
		return 0, nil
	}
	info, statErr := f.Stat()
	at, seekErr := f.Seek(0, io.SeekCurrent)
	if statErr != nil || seekErr != nil || !info.Mode().IsRegular() || info.Size() < large {
		return 0, nil
	}
	rest, buffer := io.NewSectionReader(f, at, info.Size()-at), make([]byte, 1<<20)
	for lines <= maxRows+headerRoom {
		n, err := rest.Read(buffer)
		found := bytes.Count(buffer[:n], []byte{'\n'})
		if lines += found; err != nil || found == 0 {
			return lines, nil // the reader proper reports a failure, or a line too long
		}
	}
	return 0, tooManyRows(0)
}
