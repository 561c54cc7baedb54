package study

import (
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet/series"
)

// addReaderNotes passes on what the reader said of a file, except what concerns
// only columns that play no part. Doubts and values set to missing are warnings.
func (b *Basin) addReaderNotes(file *series.Table, used ...string) {
	about := make([][]string, len(file.Notes)) // the columns that each note names
	isUsed := func(name string) bool { return slices.Contains(used, name) }
	var sources []string // columns named beside one in use, such as those that it was made from
	for i, note := range file.Notes {
		for _, c := range file.Columns {
			if strings.Contains(note, c.Name) && strings.Contains(note, strconv.Quote(c.Name)) {
				about[i] = append(about[i], c.Name)
			}
		}
		if slices.ContainsFunc(about[i], isUsed) {
			sources = append(sources, about[i]...)
		}
	}
	used = append(sources, used...)
	for i, note := range file.Notes {
		if about[i] != nil && !slices.ContainsFunc(about[i], isUsed) {
			continue
		}
		text, doubtful := strings.CutPrefix(note, "Warning: ")
		list := &b.Notes
		if doubtful || strings.Contains(text, "missing") {
			list = &b.Warnings
		}
		// Of warnings that are alike up to a colon, only the first would be reported.
		if text = strings.ReplaceAll(text+" ("+fileName(file)+")", ": ", " – "); !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
}
