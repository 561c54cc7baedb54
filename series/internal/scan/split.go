package scan

import (
	"bytes"
	"errors"
	"fmt"
)

// Spaces is the delimiter that stands for any run of spaces and tabs.
const Spaces = ' '

// Split cuts a line into fields, without their quotes and outer spaces, reusing
// the given slice. The fields point into the text.
func Split(fields [][]byte, text []byte, delimiter byte) ([][]byte, error) {
	fields = fields[:0]
	other := delimiter
	if delimiter == Spaces {
		other = '\t'
	}
	isEnd := func(c byte) bool { return c == delimiter || c == other }
	for i := 0; ; i++ {
		for i < len(text) && (text[i] == ' ' || text[i] == '\t' && delimiter != '\t') {
			i++
		}
		if i >= len(text) && delimiter == Spaces {
			return fields, nil
		}
		if len(fields) == MaxFields {
			return fields, fmt.Errorf("the line has more than the limit of %d fields", MaxFields)
		}
		start := i
		if i < len(text) && text[i] == '"' {
			field, n := unquote(text[i:])
			for i += n; i < len(text) && !isEnd(text[i]) && text[i] == ' '; {
				i++
			}
			if n == 0 || i < len(text) && !isEnd(text[i]) {
				return fields, errors.New("a quoted field does not end at a delimiter")
			}
			fields = append(fields, trim(field))
		} else {
			for i < len(text) && text[i] != delimiter && text[i] != other {
				i++
			}
			fields = append(fields, trim(text[start:i]))
		}
		if i >= len(text) {
			return fields, nil
		}
	}
}

// unquote returns the quoted field that begins the text, and its length with
// the quotes, or 0 if it is not closed.
func unquote(text []byte) (field []byte, n int) {
	doubled := false
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] != '"':
		case i+1 < len(text) && text[i+1] == '"':
			doubled = true
			i++
		case doubled:
			return bytes.ReplaceAll(text[1:i], []byte(`""`), []byte(`"`)), i + 1
		default:
			return text[1:i], i + 1
		}
	}
	return nil, 0
}

func trim(field []byte) []byte {
	if n := len(field); n == 0 || field[0]-'!' < 0x5f && field[n-1]-'!' < 0x5f {
		return field // both ends are printable ASCII
	}
	return bytes.TrimSpace(field)
}
