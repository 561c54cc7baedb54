package series

import (
	"fmt"
	"strings"
)

// An Error says what is wrong with a record, and where.
type Error struct {
	File  string // the file's path, or empty
	Line  int    // counted from 1, or 0 if the fault is not on one line
	Cause string // what is wrong, in words

	// Setting names the field or method that would settle the matter, such as
	// "Settings.Dates", or several joined by " or ", so that a program can name
	// its own flags instead. It is empty if only a change to the file would.
	Setting string
}

// Error returns the file, the line, the cause and the setting, in one line.
func (e *Error) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File + ": ")
	}
	if e.Line > 0 {
		fmt.Fprintf(&b, "line %d: ", e.Line)
	}
	b.WriteString(e.Cause)
	if e.Setting != "" {
		b.WriteString("; settle it with " + e.Setting)
	}
	return b.String()
}

// lineError reports a fault on a line of a file that the caller will name.
func lineError(line int, setting, format string, args ...any) error {
	return &Error{Line: line, Cause: fmt.Sprintf(format, args...), Setting: setting}
}

// errorf reports a fault in the table as a whole.
func (t *Table) errorf(setting, format string, args ...any) error {
	return &Error{File: t.Source, Cause: fmt.Sprintf(format, args...), Setting: setting}
}

// columnError reports a fault in a column's header.
func (t *Table) columnError(c Column, setting, format string, args ...any) error {
	return &Error{File: t.Source, Line: c.Line, Cause: fmt.Sprintf(format, args...), Setting: setting}
}

// quote shortens and quotes a user's text for a message.
func quote[T string | []byte](text T) string {
	const longest = 80
	if len(text) > longest {
		return fmt.Sprintf("%q…", strings.ToValidUTF8(string(text[:longest]), ""))
	}
	return fmt.Sprintf("%q", text)
}

// quoteAll lists names for a message.
func quoteAll(names []string) string {
	const most = 20
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
