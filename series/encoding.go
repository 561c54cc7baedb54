package series

import (
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// checkLegible refuses names that hold a word in an encoding that was not
// given. Such a word in a title, a comment or a column of text does no harm.
func checkLegible(head []scan.Line, names []string) error {
	const mostWords = 1000
	all, words := strings.Join(names, "\n"), 0
	for _, line := range head {
		garbled := scan.Garbled(line.Text)
		if i := slices.IndexFunc(garbled[:min(len(garbled), mostWords-words)], func(word string) bool { return strings.Contains(all, word) }); i >= 0 {
			return lineError(line.Number, "Settings.Encoding", "the text is not UTF-8, and as Windows-1252 it reads %s", quote(garbled[i]))
		}
		if words += len(garbled); words >= mostWords {
			break
		}
	}
	return nil
}
