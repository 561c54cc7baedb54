package netcdf

import (
	"bufio"
	"io"
)

// checkClassic walks the header of a file in a classic format (CDF-1, 2 or 5),
// and checks that the file is as long as it says. The library trusts the
// header's counts, and reads zeros where a download was cut short.
func checkClassic(r io.Reader, size int64) error {
	h := classicHeader{r: bufio.NewReader(r), size: size, countBytes: 4}
	version, offsetBytes := h.number(4)&0xff, 8
	switch version {
	case 1:
		offsetBytes = 4
	case 5:
		h.countBytes = 8
	}
	records := float64(h.number(h.countBytes)) // sizes are floats, which cannot overflow
	var lengths []float64
	for n := h.list(); n > 0 && !h.bad; n-- {
		h.name()
		lengths = append(lengths, float64(h.number(h.countBytes)))
	}
	h.attributes()
	var end, firstRecordEnd, recordBytes, unpadded float64
	recordVariables := 0
	for n := h.list(); n > 0 && !h.bad; n-- {
		h.name()
		values, inRecords := 1.0, false
		for i, rank := int64(0), h.count(maxRank); i < rank && !h.bad; i++ {
			switch dim := h.count(int64(len(lengths)) - 1); {
			case h.bad:
			case lengths[dim] == 0 && i == 0:
				inRecords = true
			default:
				values *= lengths[dim]
			}
		}
		h.attributes()
		bytes := values * float64(h.typeSize())
		h.number(h.countBytes) // the same size, rounded and capped
		begin := float64(h.number(offsetBytes))
		if !inRecords {
			end = max(end, begin+bytes)
			continue
		}
		recordVariables++
		firstRecordEnd, unpadded = max(firstRecordEnd, begin+bytes), bytes
		recordBytes += float64(padded(int64(min(bytes, 1<<60))))
	}
	if recordVariables == 1 {
		recordBytes = unpadded
	}
	if records > 0 && recordVariables > 0 {
		end = max(end, firstRecordEnd+(records-1)*recordBytes)
	}
	switch {
	case h.bad:
		return fault("", "the file is damaged: its header is cut short or makes no sense")
	case !(end <= float64(size)):
		return fault("", "the file is cut short or damaged: it has %d bytes, and its header describes %.0f", size, end)
	}
	return nil
}

// classicHeader reads a header's fields. After a fault it reads only zeros.
type classicHeader struct {
	r          *bufio.Reader
	size       int64 // of the file
	countBytes int
	bad        bool
}

func padded(bytes int64) int64 { return (bytes + 3) &^ 3 }

func (h *classicHeader) number(bytes int) (n uint64) {
	for range bytes {
		b, err := h.r.ReadByte()
		n, h.bad = n<<8|uint64(b), h.bad || err != nil
	}
	if h.bad {
		return 0
	}
	return n
}

func (h *classicHeader) count(most int64) int64 {
	n := h.number(h.countBytes)
	if h.bad = h.bad || most < 0 || n > uint64(most); h.bad {
		return 0
	}
	return int64(n)
}

func (h *classicHeader) skip(bytes int64) {
	_, err := io.CopyN(io.Discard, h.r, padded(bytes))
	h.bad = h.bad || err != nil
}

func (h *classicHeader) name() { h.skip(h.count(ncMaxName)) }

// list returns the length of a list, whose tag the library checks.
func (h *classicHeader) list() int64 {
	h.number(4)
	return h.count(maxSeries * 10)
}

func (h *classicHeader) typeSize() int64 {
	kind := h.number(4)
	if h.bad = h.bad || kind < ncByte || kind > ncUint64; h.bad {
		return 0
	}
	return int64(typeBytes[kind])
}

func (h *classicHeader) attributes() {
	for n := h.list(); n > 0 && !h.bad; n-- {
		h.name()
		h.skip(h.typeSize() * h.count(min(h.size, maxText)))
	}
}
