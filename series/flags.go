package series

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// A Flag is what a file says of the quality of a run of values.
type Flag struct {
	Text     string    // as written, such as "A:e"; those of several columns are joined by commas
	From, To time.Time // the time of the first value, and the end of the last one's step

	// Meanings lists which of "ice", "estimated" and "provisional" the text stands
	// for in its agency's code. They are the words that [Settings.Omit] takes.
	Meanings []string
}

// What flags mean, whoever wrote them.
const (
	ice         = "ice"
	estimated   = "estimated"
	provisional = "provisional"
)

var (
	allMeanings  = []string{ice, estimated, provisional}
	flagMeanings = map[string]string{"e": estimated, "est": estimated, "estimate": estimated, "estimé": estimated, "glace": ice, "provisoire": provisional}
	flagWords    = wordSet("flag flags mflag qflag sflag cd sym symbol symbole attributes qualifier qualifiers qualificatif quality qualité qc " +
		"indicateur grade approval approbation")
	noValueFlags = wordSet("missing nodata invalid manquant manquante")
	flagNames    = wordSet("approvalstatus stateofvalue")
)

// flagStem reports whether a field holds flags, and returns the rest of its
// name: "totalprecip" for "Total Precip Flag".
func (l *layout) flagStem(field int) (stem string, ok bool) {
	if stem, ok := strings.CutPrefix(l.keys[field], l.agency.flagPrefix); ok && l.agency.flagPrefix != "" {
		return stem, true
	}
	parts := words(l.names[field])
	if n := len(parts); n > 2 && parts[n-1] == "en" { // in English
		parts = parts[:n-1]
	}
	if n := len(parts); n > 0 && flagWords[parts[n-1]] && l.keys[field] != "agencycd" {
		return strings.Join(parts[:n-1], ""), true
	}
	return "", flagNames[l.keys[field]]
}

// bindFlags gives each field of flags to the values that it is named for, or
// else to those that it follows.
func (l *layout) bindFlags() {
	l.flags = make([][]int, len(l.names))
	byStem := map[string]int{}
	for _, field := range l.values {
		stem, _ := splitUnit(l.names[field])
		byStem[fold(stem)] = field
	}
	before := -1
	for field := range l.names {
		if _, isValue := slices.BinarySearch(l.values, field); isValue {
			before = field
		} else if stem, ok := l.flagStem(field); ok && !l.time.uses(field) && !slices.Contains(l.keyFields, field) {
			owner, named := byStem[stem]
			if !named {
				owner = before
			}
			if !named && l.variable >= 0 && l.time.monthsAcross == nil && l.value >= 0 || owner < 0 {
				owner = l.valueField()
			}
			if owner >= 0 {
				l.flags[owner] = append(l.flags[owner], field)
			}
		}
	}
}

// A flagColumn gathers the flags of a column's entries.
type flagColumn struct {
	codes  []uint16 // for each entry up to the last that has a flag: 1 + its index in kinds, or 0
	kinds  []flagKind
	byText map[string]uint16
	last   uint16
}

type flagKind struct {
	raw, text string
	meanings  []string
	reason    string // why its values are left out; empty if they are kept
	voided    int
}

// flag applies a flag to the newest entry of a column.
func (c *collector) flag(column *numberColumn, raw []byte, line int) error {
	f := &column.flags
	if f.last == 0 || f.kinds[f.last-1].raw != string(raw) {
		if len(bytes.Trim(raw, ", ")) == 0 {
			return nil
		}
		if f.last = f.byText[string(raw)]; f.last == 0 {
			if c.flagBytes += len(raw); len(f.kinds) == math.MaxUint16 || c.flagBytes > maxFlagBytes {
				return lineError(line, "", "the flags of column %s are of more kinds than the limit; rename or remove their column", quote(column.Name))
			}
			text := strings.TrimRight(scan.String(raw), ", ")
			f.kinds = append(f.kinds, flagKind{raw: string(raw), text: text, meanings: column.agency.meaningsOf(text), reason: column.agency.voids(text, c.settings.Omit)})
			if f.byText == nil {
				f.byText = map[string]uint16{}
			}
			f.last = uint16(len(f.kinds))
			f.byText[string(raw)] = f.last
		}
	}
	entry := len(column.Values) - 1
	for len(f.codes) < entry {
		f.codes = push(f.codes, 0)
	}
	f.codes = push(f.codes, f.last)
	if kind := &f.kinds[f.last-1]; kind.reason != "" && present(column.Values[entry]) {
		column.Values[entry] = math.NaN()
		kind.voided++
	}
	return nil
}

// voids returns the reason to leave out a value that has a flag, if there is one.
func (a *agency) voids(flag string, omit []string) string {
	for _, v := range a.void {
		if v.pattern.MatchString(flag) {
			return v.reason
		}
	}
	if slices.ContainsFunc(strings.Split(flag, ","), func(part string) bool { return noValueFlags[fold(part)] }) {
		return quote(flag)
	}
	if i := slices.IndexFunc(omit, func(word string) bool { return a.flagSays(flag, word) }); i >= 0 {
		return omit[i] + ", left out as asked"
	}
	return ""
}

// flagSays reports whether a flag has a code, or means a word.
func (a *agency) flagSays(flag, word string) bool {
	codes := strings.FieldsFunc(flag, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if a == ghcn { // the third code is a source, and its letters mean nothing else
		codes = nil
	}
	means := func(meaning string) bool { return len(meaning) > 1 && strings.EqualFold(meaning, word) }
	return slices.ContainsFunc(append(codes, flag), func(code string) bool {
		return code == word || means(code) || means(a.meanings[code]) || means(flagMeanings[strings.ToLower(code)])
	})
}

func (a *agency) meaningsOf(flag string) (meanings []string) {
	for _, meaning := range allMeanings {
		if a.flagSays(flag, meaning) {
			meanings = append(meanings, meaning)
		}
	}
	return slices.Clip(meanings)
}

// checkOmitted warns of words in Settings.Omit that can have had no effect.
func (t *Table) checkOmitted(omit []string, columns []*numberColumn) {
	texts, found := map[string]bool{}, map[string]bool{}
	for _, c := range columns {
		for _, kind := range c.flags.kinds {
			for _, word := range omit {
				texts[kind.text], found[word] = true, found[word] || c.agency.flagSays(kind.text, word)
			}
		}
	}
	for _, word := range omit {
		if len(texts) == 0 {
			t.warnf("The file has no flags, so no value is left out as %s.", quote(word))
		} else if !found[word] && !slices.Contains(allMeanings, strings.ToLower(word)) {
			t.warnf("No value is left out as %s, which is not ice, estimated, provisional or one of the file's flags, %s.", quote(word), quoteAll(slices.Sorted(maps.Keys(texts))))
		}
	}
}

// runs puts the flags on a table's axis. Source gives the entry in each row, or
// is nil if the entries are the rows.
func (f *flagColumn) runs(t *Table, source []int32) (flags []Flag) {
	if f.codes == nil {
		return nil
	}
	codes := f.codes
	if source != nil {
		codes = make([]uint16, len(source))
		for row, entry := range source {
			if entry >= 0 && int(entry) < len(f.codes) {
				codes[row] = f.codes[entry]
			}
		}
	}
	for from, to := 0, 0; from < len(codes); from = to {
		for to < len(codes) && codes[to] == codes[from] {
			to++
		}
		if codes[from] > 0 {
			kind := &f.kinds[codes[from]-1]
			flags = append(flags, Flag{kind.text, t.Time(from), t.Time(to), kind.meanings})
		}
	}
	return flags
}

// report says how many values were left out for each reason.
func (f *flagColumn) report(t *Table, name string) {
	var reasons []string
	counts := map[string]int{}
	for _, kind := range f.kinds {
		if kind.voided > 0 && counts[kind.reason] == 0 {
			reasons = append(reasons, kind.reason)
		}
		counts[kind.reason] += kind.voided
	}
	for _, reason := range reasons {
		t.warnf("Column %s has %s set to missing by a flag: %s.", named(name), count(counts[reason], "value"), reason)
	}
}

// flagsBetween returns a copy of the flags, cut to a period.
func flagsBetween(flags []Flag, from, to time.Time) (kept []Flag) {
	for _, f := range flags {
		if f.From.Before(from) {
			f.From = from
		}
		if f.To.After(to) {
			f.To = to
		}
		if f.From.Before(f.To) {
			kept = append(kept, f)
		}
	}
	return kept
}
