package study

import (
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series"
)

// addReaderNotes passes on what the reader said of a file, except what concerns
// only columns that play no part.
func (b *Basin) addReaderNotes(file *series.Table, used ...string) {
	concerns := func(note series.Note, names []string) bool {
		return slices.ContainsFunc(note.Columns, func(name string) bool { return slices.Contains(names, name) })
	}
	involved := slices.Clone(used) // and those named beside them, such as what they were made from
	for _, note := range file.Notes {
		if concerns(note, used) {
			involved = append(involved, note.Columns...)
		}
	}
	for _, note := range file.Notes {
		list := &b.Notes
		if note.Warning {
			list = &b.Warnings
		}
		// Of warnings that are alike up to a colon, only the first would be reported.
		text := strings.ReplaceAll(note.Text+" ("+fileName(file)+")", ": ", " – ")
		if (len(note.Columns) == 0 || concerns(note, involved)) && !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
}
