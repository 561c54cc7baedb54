package netcdf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
)

// checkHeaps checks the global heaps of a NetCDF-4 file, which hold its strings
// and tie variables to dimensions. Unlike the rest of HDF5's structure they have
// no checksum, and the library crashes or never returns when one is damaged.
// Nothing lists them, so they are found by their signature, near the ends of the
// file where the library puts them.
func checkHeaps(r io.ReaderAt, size int64) error {
	const reach, block = 64 << 20, 1 << 20
	signature := []byte("GCOL\x01\x00\x00\x00")
	buffer := make([]byte, min(size, block)+16)
	for at := int64(0); at < size; at += block {
		if at == reach {
			at = max(at, size-reach)
		}
		n, err := r.ReadAt(buffer, at)
		if err != nil && err != io.EOF {
			return err
		}
		if at == 0 && (n < 16 || buffer[8] < 2 && buffer[14] != 8 || buffer[8] >= 2 && buffer[10] != 8) {
			return nil // the superblock's lengths are not the usual 8 bytes
		}
		for _, half := range []int{0, 2} { // of "GCOL", since the signature itself may have a wrong byte
			for from := half; from < n; from++ {
				i := bytes.Index(buffer[from:n], signature[half:half+2])
				if from += i; i < 0 || from-half+len(signature) > n {
					break
				}
				wrong := 0
				for k, b := range signature {
					if buffer[from-half+k] != b {
						wrong++
					}
				}
				if start := at + int64(from-half); wrong == 1 || wrong == 0 && !isSoundHeap(io.NewSectionReader(r, start, size-start)) {
					return fault("", "the file is damaged or cut short: the heap at byte %d makes no sense", start)
				}
			}
		}
	}
	return nil
}

// isSoundHeap reports whether a heap's objects, numbered upward, and then its
// free space fill it exactly. The heap and each object begin with 16 bytes, of
// which the last 8 are a size; an object's first 2 are its number.
func isSoundHeap(section *io.SectionReader) bool {
	r, header := bufio.NewReader(section), make([]byte, 16)
	next := func() (number uint16, size uint64, ok bool) {
		_, err := io.ReadFull(r, header)
		return binary.LittleEndian.Uint16(header), binary.LittleEndian.Uint64(header[8:]), err == nil
	}
	_, left, ok := next()
	if !ok || left < 4096 || left > uint64(section.Size()) {
		return false
	}
	left -= 16
	for previous := uint16(0); left >= 16; {
		number, size, ok := next()
		if ok && number == 0 {
			return size == left
		}
		if !ok || number <= previous || size > left || (size+7)&^7 > left-16 {
			return false
		}
		size = (size + 7) &^ 7
		if _, err := r.Discard(int(size)); err != nil {
			return false
		}
		previous, left = number, left-16-size
	}
	return true
}
