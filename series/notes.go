package series

import "fmt"

// A Note says what a reader chose, assumed or set to missing.
type Note struct {
	Text    string   // for people; its wording may change
	Warning bool     // it tells of a doubt, or of values set to missing
	Columns []string // the names of those that it concerns; none if it is about the whole file
}

// String returns the text, after "Warning: " if it is one.
func (n Note) String() string {
	if n.Warning {
		return "Warning: " + n.Text
	}
	return n.Text
}

// named is a column's name among the arguments of a note, which then concerns that column.
type named string

func (n named) String() string { return quote(string(n)) }

func (t *Table) notef(format string, args ...any) {
	note := Note{Text: fmt.Sprintf(format, args...)}
	for _, arg := range args {
		if name, ok := arg.(named); ok {
			note.Columns = append(note.Columns, string(name))
		}
	}
	t.Notes = append(t.Notes, note)
}

func (t *Table) warnf(format string, args ...any) {
	t.notef(format, args...)
	t.Notes[len(t.Notes)-1].Warning = true
}

// count writes "1 value" or "3 values".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
