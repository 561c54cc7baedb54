package raster

import (
	"fmt"
	"io"
)

// inPlace returns the rest of r if it can be read at any offset, as a file can, or nil.
func inPlace(r io.Reader) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if _, failed := file.Seek(start, io.SeekStart); err != nil || failed != nil {
		return nil
	}
	return io.NewSectionReader(file, start, end-start)
}

// mostBytes bounds the file of a map within a limit of cells. Twice the largest
// samples leaves room for overviews and for compression that backfires.
func mostBytes(limit int) int64 { return 16*min(int64(limit), 1<<40) + 1<<20 }

func errTooLarge(limit int) error {
	return fmt.Errorf("the file is too large for a map within the limit of %d cells (MaxCells)", limit)
}

// spool reads a stream at any offset. It keeps what it has passed, and reads no further than it is asked.
type spool struct {
	stream io.Reader
	limit  int // cells
	pages  [][]byte
	err    error // that ended the stream
}

const pageSize = 1 << 16

func (s *spool) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset > mostBytes(s.limit)-int64(len(p)) {
		return 0, errTooLarge(s.limit)
	}
	for n < len(p) {
		i, within := int((offset+int64(n))/pageSize), int((offset+int64(n))%pageSize)
		for len(s.pages) <= i && s.err == nil {
			page := make([]byte, pageSize)
			filled, err := io.ReadFull(s.stream, page)
			s.pages, s.err = append(s.pages, page[:filled]), err
		}
		if i >= len(s.pages) || within >= len(s.pages[i]) {
			return n, s.err
		}
		n += copy(p[n:], s.pages[i][within:])
	}
	return n, nil
}
