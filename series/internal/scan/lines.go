package scan

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
)

// Limits on the text itself.
const (
	MaxLine   = 1 << 20 // bytes in a line
	MaxFields = 20_000  // fields in a line

	headLines = 300     // lines, other than comments, that Head returns
	headBytes = 4 << 20 // and their size, comments included
)

// An Error is a fault in the text.
type Error struct {
	Line  int // 0 if it concerns the whole file
	Cause string
}

func (e *Error) Error() string { return e.Cause }

// A Line is a line of text, or several where a quoted field has line breaks.
type Line struct {
	Text   []byte
	Number int // counted from 1
}

// A Scanner reads lines.
type Scanner struct {
	lines  *bufio.Scanner
	number int
	queue  []Line // read by Head, and still to be returned by Next
	joined []byte
	err    error
}

// New returns a scanner, or an error if the stream is in a format that is known
// not to be a table. The encoding may be nil.
func New(r io.Reader, given encoding.Encoding) (*Scanner, error) {
	text, err := decode(r, given)
	if err != nil {
		return nil, err
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 64<<10), MaxLine+1)
	return &Scanner{lines: lines}, nil
}

// Head returns the first lines without using them up. Call it before Next.
func (s *Scanner) Head() []Line {
	var head []Line
	for size, count := 0, 0; size < headBytes && count < headLines; {
		line, ok := s.Next()
		if !ok {
			break
		}
		head = append(head, Line{bytes.Clone(line.Text), line.Number})
		size += len(line.Text) + 32
		if !IsComment(line.Text) && !IsBlank(line.Text) {
			count++
		}
	}
	s.queue = head
	return head
}

// Skip drops the first n lines of the head.
func (s *Scanner) Skip(n int) { s.queue = s.queue[n:] }

// Next returns the next line, whose text is valid until the next call.
func (s *Scanner) Next() (Line, bool) {
	if len(s.queue) > 0 {
		line := s.queue[0]
		s.queue = s.queue[1:]
		return line, true
	}
	text, ok := s.physical()
	line := Line{text, s.number}
	if !ok || quotes(text)%2 == 0 || IsComment(text) || !endsInQuotes(text) {
		return line, ok
	}
	s.joined = append(s.joined[:0], text...)
	for len(s.joined) <= MaxLine {
		if text, ok = s.physical(); !ok {
			break
		}
		s.joined = append(append(s.joined, '\n'), text...)
		if quotes(text)%2 == 1 {
			return Line{s.joined, line.Number}, true
		}
	}
	if s.err == nil {
		s.err = &Error{line.Number, "a quotation mark is opened and never closed"}
	}
	return Line{}, false
}

func (s *Scanner) physical() ([]byte, bool) {
	if s.err != nil {
		return nil, false
	}
	if !s.lines.Scan() {
		if s.err = s.lines.Err(); errors.Is(s.err, bufio.ErrTooLong) {
			s.err = &Error{s.number + 1, fmt.Sprintf("the line is longer than the limit of 1 MB (%d bytes)", MaxLine)}
		}
		return nil, false
	}
	s.number++
	text := s.lines.Bytes()
	for len(text) >= 3 && string(text[:3]) == "\ufeff" { // files have several, and joined files more
		text = text[3:]
	}
	return text, true
}

// Err returns the error that stopped the reading, if any.
func (s *Scanner) Err() error {
	if s.err != nil {
		return s.err
	}
	if err := s.lines.Err(); !errors.Is(err, bufio.ErrTooLong) {
		return err // the last line that was returned may have been cut short by it
	}
	return nil
}

func quotes(text []byte) int { return bytes.Count(text, []byte{'"'}) }

// endsInQuotes tells a field that runs on to the next line from a stray mark,
// such as the one in: 8" gauge.
func endsInQuotes(text []byte) bool {
	inside, fieldStart := false, true
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case inside && c == '"' && i+1 < len(text) && text[i+1] == '"':
			i++
		case inside:
			inside = c != '"'
		case c == '"':
			inside, fieldStart = fieldStart, false
		case c != ' ':
			fieldStart = c == ',' || c == ';' || c == '\t' || c == '|'
		}
	}
	return inside
}

// IsBlank reports whether a line has nothing but spaces, quotes and delimiters.
func IsBlank(text []byte) bool {
	for _, c := range text {
		if c != ' ' && c != '\t' && c != ',' && c != ';' && c != '|' && c != '"' {
			return false
		}
	}
	return true
}

// IsComment reports whether a line begins with # or //. A spreadsheet may have
// put it in quotes, and a spreadsheet's error, such as #N/A, is not a comment.
func IsComment(text []byte) bool {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '"') {
		text = text[1:]
	}
	if len(text) == 0 || text[0] != '#' {
		return bytes.HasPrefix(text, []byte("//"))
	}
	for _, mark := range []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"} {
		if bytes.HasPrefix(text, []byte(mark)) {
			return false
		}
	}
	return true
}
