// Package scan turns a file, in whatever encoding and with whatever line ends,
// into lines and fields.
package scan

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const sniffBytes = 4096

// decode returns the stream with UTF-16 and UTF-32 turned into UTF-8, and likewise
// the given encoding, if there is one and no mark says otherwise. Other text passes
// through, since digits and delimiters are the same in all code pages; String
// decodes the few cells that are kept as text.
func decode(r io.Reader, given encoding.Encoding) (io.Reader, error) {
	raw := bufio.NewReaderSize(r, sniffBytes)
	head, err := peek(raw)
	if err != nil {
		return nil, err
	}
	if advice := binaryAdvice(head); advice != "" {
		return nil, &Error{Cause: advice}
	}
	zerosAt := func(i int) bool { return len(head) > i+2 && head[i] == 0 && head[i+2] == 0 && head[1-i] != 0 }
	text := raw
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		text = bufio.NewReader(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(raw))
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zerosAt(1):
		text = bufio.NewReader(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(raw))
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zerosAt(0):
		text = bufio.NewReader(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(raw))
	case given != nil && !bytes.HasPrefix(head, []byte("\ufeff")):
		text = bufio.NewReader(given.NewDecoder().Reader(raw))
	}
	if head, err = peek(text); err != nil {
		return nil, err
	}
	if advice := textAdvice(head); advice != "" {
		return nil, &Error{Cause: advice}
	}
	return &lineEnds{r: text}, nil
}

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(sniffBytes)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

// lineEnds turns CRLF and CR into LF.
type lineEnds struct {
	r       io.Reader
	afterCR bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	if !l.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := 0
	for _, c := range p[:n] {
		secondHalf := c == '\n' && l.afterCR
		if l.afterCR = c == '\r'; l.afterCR {
			c = '\n'
		}
		if !secondHalf {
			p[kept] = c
			kept++
		}
	}
	return kept, err
}
