// Package unpack gets the text of tables out of gzip files, zip archives and
// Excel workbooks, and bounds what they may unpack to.
package unpack

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
)

// Limits, in bytes. Tables shrink by 3 to 50 times, and deflate can reach 1,000.
const (
	maxText   = 4 << 30
	maxRatio  = 200
	freeText  = 16 << 20  // is allowed whatever the ratio
	maxStream = 128 << 20 // of an archive that is not on disk, and so must be held in memory
)

// An Error is a fault in the packing, as opposed to a failure of the stream.
type Error struct{ Cause string }

func (e *Error) Error() string { return e.Cause }

func errorf(format string, args ...any) error { return &Error{fmt.Sprintf(format, args...)} }

// A Part is a file in an archive, or a sheet of a workbook as UTF-8 CSV.
type Part struct {
	Name  string // empty for a stream that has no parts
	Sheet bool
	Aside bool // its name suggests that it describes the data

	// Open may be called again if Again is set.
	Open  func() (io.Reader, error)
	Again bool
}

// Parts returns what a stream holds: itself, if it is not packed.
func Parts(r io.Reader) ([]Part, error) {
	whole := onDisk(r)
	var magic [4]byte
	if whole != nil {
		_, _ = whole.ReadAt(magic[:], 0) // a short file is not packed
	} else {
		n, err := io.ReadFull(r, magic[:])
		if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, err
		}
		r = io.MultiReader(bytes.NewReader(magic[:n]), r)
	}
	isGzip, isZip := string(magic[:2]) == "\x1f\x8b", string(magic[:]) == "PK\x03\x04"
	if isZip && whole == nil {
		data, err := io.ReadAll(io.LimitReader(r, maxStream+1))
		if err != nil {
			return nil, err
		}
		if len(data) > maxStream {
			return nil, errorf("the archive is larger than the limit of %d MB for a stream; read it from a file", maxStream>>20)
		}
		whole = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	if isZip {
		return zipParts(whole)
	}
	return []Part{{Again: whole != nil, Open: func() (io.Reader, error) {
		if whole != nil {
			r = io.NewSectionReader(whole, 0, whole.Size())
		}
		if isGzip {
			return gunzip(r)
		}
		return r, nil
	}}}, nil
}

// onDisk returns the rest of a regular file, or nil for any other stream.
func onDisk(r io.Reader) *io.SectionReader {
	f, ok := r.(*os.File)
	if !ok {
		return nil
	}
	info, statErr := f.Stat()
	at, seekErr := f.Seek(0, io.SeekCurrent)
	if statErr != nil || seekErr != nil || !info.Mode().IsRegular() || info.Size() <= at {
		return nil
	}
	return io.NewSectionReader(f, at, info.Size()-at)
}

func checkSize(unpacked, packed, most uint64) error {
	if unpacked > most || unpacked > freeText && unpacked/maxRatio > packed {
		return errorf("it unpacks to more than the limit of %d MB, or of %d times its size; if that is right, unpack it first or save it as CSV", most>>20, maxRatio)
	}
	return nil
}

// A counter counts the bytes that are read through it.
type counter struct {
	r   io.Reader
	n   uint64
	err error
}

func (c *counter) Read(p []byte) (n int, err error) {
	n, c.err = c.r.Read(p)
	c.n += uint64(n)
	return n, c.err
}

// An inflater reads unpacked text, and stops when it grows out of bounds.
type inflater struct {
	text   counter
	packed *counter // nil if the size has been checked already
}

func (f *inflater) Read(p []byte) (int, error) {
	n, err := f.text.Read(p)
	if f.packed != nil {
		if failed := f.packed.err; failed != nil && !errors.Is(failed, io.EOF) {
			return n, failed
		}
		if err := checkSize(f.text.n, f.packed.n, maxText); err != nil {
			return 0, err
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged("the compressed data", err)
	}
	return n, err
}

func damaged(what string, err error) error {
	return errorf("%s is damaged or cut off (%v); fetch it again", what, err)
}

func gunzip(r io.Reader) (io.Reader, error) {
	packed := &counter{r: r}
	text, err := gzip.NewReader(bufio.NewReader(packed))
	if err != nil {
		return nil, damaged("the gzip file", err)
	}
	return &inflater{text: counter{r: text}, packed: packed}, nil
}

var (
	litter    = regexp.MustCompile(`(^|/)(__MACOSX/|\.[^/]*$)|/$`)
	asideName = regexp.MustCompile(`(?i)readme|licen[cs]e|metadat|disclaimer|\.(html?|pdf|xml|json|md)$`)
)

func zipParts(whole *io.SectionReader) ([]Part, error) {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to disk
		return nil, errorf("this zip archive or Excel workbook is damaged or cut off; fetch it again, or save the sheet as CSV")
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == name })
	}
	switch {
	case has("xl/workbook.xml"):
		return sheets(archive, uint64(whole.Size()))
	case has("xl/workbook.bin"), has("mimetype") && has("content.xml"):
		return nil, errorf("this workbook (xlsb or ods) is not read; open it in a spreadsheet and save the sheet as CSV or xlsx")
	}
	var parts []Part
	for _, f := range archive.File {
		if litter.MatchString(f.Name) {
			continue
		}
		parts = append(parts, Part{Name: f.Name, Aside: asideName.MatchString(path.Base(f.Name)), Again: true, Open: func() (io.Reader, error) {
			// Package zip holds a file to the size that it declares.
			if err := checkSize(f.UncompressedSize64, min(f.CompressedSize64, uint64(whole.Size())), maxText); err != nil {
				return nil, err
			}
			if f.Flags&1 != 0 {
				return nil, errorf("the archive needs a password; unpack it first")
			}
			text, err := f.Open()
			if err != nil {
				return nil, errorf("the archive cannot be unpacked (%v); unpack it first", err)
			}
			return &inflater{text: counter{r: text}}, nil
		}})
	}
	if parts == nil {
		return nil, errorf("the zip archive has no files")
	}
	return parts, nil
}
