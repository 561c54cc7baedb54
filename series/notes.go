package series

import "fmt"

// warning begins a note about values that were set to missing, or about a doubt.
const warning = "Warning: "

func (t *Table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

func (t *Table) warnf(format string, args ...any) { t.notef(warning+format, args...) }

// count writes "1 value" or "3 values".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
