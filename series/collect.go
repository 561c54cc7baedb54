package series

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A collector gathers a file's rows as they stream by, and makes a table of
// them once the whole file has had its say.
type collector struct {
	settings  *Settings
	missing   *missing
	calendar  calendar
	delimiter byte
	agency    *agency
	report    Table // holds the notes until there is a table
	jumps     bool  // dates out of order have been reported

	groups      []*group
	byKey       map[string]*group
	otherSites  []string // some of those that Settings.Site left out
	spareUnits  bool     // a name in Settings.Units may be that of a column on another sheet
	lacksSeries bool     // the text has no table of dated numbers
	rowLimit    int
	expected    int // lines in the file, if they were counted

	rows, series int
	values       int64
	flagBytes    int
	preamble
}

// A group is the rows of one site or, where a column names the variable, of one
// site and variable.
type group struct {
	site     string
	latitude float64
	block    int    // its place among the series that its agency stacks
	label    string // a column of words that may tell two series apart
	anyOrder bool   // its layout does not keep the rows in order
	times    timeColumn
	columns  []*numberColumn
}

func newCollector(settings *Settings) *collector {
	return &collector{settings: settings, missing: newMissing(settings), calendar: calendar{settings: settings, zone: settings.Zone},
		agency: noAgency, byKey: map[string]*group{}, rowLimit: maxRows}
}

// wants reports whether a site's rows are to be kept.
func (c *collector) wants(site []byte) bool {
	if c.settings.Site == "" || len(site) == 0 || strings.EqualFold(c.settings.Site, string(site)) {
		return true
	}
	if len(c.otherSites) < 20 && !slices.Contains(c.otherSites, string(site)) {
		c.otherSites = append(c.otherSites, string(site))
	}
	return false
}

func (c *collector) addGroup(key string, g *group, line int) error {
	if c.series += max(1, len(g.columns)); c.series > maxSeries {
		return tooManySeries(line)
	}
	c.groups, c.byKey[key] = append(c.groups, g), g
	return nil
}

// count notes one more row in a group.
func (c *collector) count(g *group, line int) error {
	c.rows++
	c.values += int64(len(g.columns))
	switch {
	case c.rows > c.rowLimit:
		return tooManyRows(line)
	case c.values > maxValues, c.rows == 100 && c.settings.Site == "" && int64(c.expected)*(c.values/100) > maxValues:
		return lineError(line, "", "the file has more than the limit of 500 million values; split it by site or by period")
	case c.rows == 1<<16 && len(c.groups) == 1 && c.settings.Site == "" && int64(c.expected)*int64(len(g.columns)) <= maxValues:
		g.grow(max(0, c.expected-c.rows+1)) // one site so far, so most likely to the end
	}
	return nil
}

func (g *group) grow(rows int) {
	g.times.seconds, g.times.lines = slices.Grow(g.times.seconds, rows), slices.Grow(g.times.lines, rows)
	if g.times.offsets != nil {
		g.times.offsets = slices.Grow(g.times.offsets, rows)
	}
	for _, column := range g.columns {
		if column.Values = slices.Grow(column.Values, rows); column.flags.codes != nil {
			column.flags.codes = slices.Grow(column.flags.codes, rows)
		}
	}
}

func (c *collector) table() (*Table, error) {
	c.groups = slices.DeleteFunc(c.groups, func(g *group) bool { return len(g.times.seconds) == 0 })
	c.lacksSeries = c.rows == 0
	switch {
	case c.rows == 0 && len(c.otherSites) > 0:
		return nil, lineError(0, "Settings.Site", "no site is named %s; the file has %s", quote(c.settings.Site), quoteAll(c.otherSites))
	case c.rows == 0:
		return nil, lineError(0, "", "the file has no rows of data")
	}
	var columns []*numberColumn
	for _, g := range c.groups {
		g.columns = slices.DeleteFunc(g.columns, func(n *numberColumn) bool {
			if n.isText() && n.Quantity != "" && !hasWord(n.Name, remarkWords) {
				c.report.notef("Column %s holds text, such as %s, and is left out.", quote(n.Name), quote(n.firstWord.text))
			}
			return n.isText() || n.numbers == 0 && n.unnamed
		})
		columns = append(columns, g.columns...)
	}
	if c.lacksSeries = len(columns) == 0; c.lacksSeries {
		return nil, lineError(0, "", "the file has no column of numbers beside its times")
	}
	if err := settleNumbers(columns, c.settings.Decimal, c.agency.decimal, c.delimiter); err != nil {
		return nil, err
	}
	settleGHCNUnits(columns)
	t, err := c.placeOnAxis(len(columns))
	if err != nil {
		return nil, err
	}
	t.Area, t.Latitude = c.area, c.latitude
	if slices.ContainsFunc(c.groups, func(g *group) bool { return g.site != c.groups[0].site }) {
		for i, column := range t.Columns {
			t.Columns[i].Name = strings.TrimSpace(column.Site + " " + column.Name)
		}
	} else {
		t.Latitude = cmp.Or(t.Latitude, c.groups[0].latitude)
	}
	c.reportSite(t)
	numberRepeats(t.Columns)
	for i, column := range columns {
		column.applyAgency(t, &t.Columns[i])
	}
	if err := t.setUnits(c.settings.Units, c.spareUnits); err != nil {
		return nil, err
	}
	for i, column := range columns {
		t.screen(&t.Columns[i], slices.Concat(c.marksFor(column.Column), column.agency.marks), c.settings.Keep)
	}
	t.preferObserved()
	t.settlePrecip(c.settings.Keep)
	t.checkOmitted(c.settings.Omit, columns)
	if c.agency.remark != "" {
		t.notef("%s", c.agency.remark)
	}
	return t, nil
}

// applyAgency finishes a column that is in its table, by its agency's rules.
func (c *numberColumn) applyAgency(t *Table, placed *Column) {
	c.flags.report(t, placed.Name)
	if trace := c.agency.trace; trace != 0 && c.Quantity == Precip {
		for row, v := range placed.Values {
			if v == trace {
				placed.Values[row] = 0
			}
		}
	}
	if _, shown := splitUnit(c.Name); shown == "" && c.defined && (c.Unit == tenthMM || c.Unit == tenthCelsius) && c.mark() != 0 {
		placed.Unit = "" // tenths are whole, so these have been converted
	}
}

// setUnits applies Settings.Units. A name without its site serves every site.
func (t *Table) setUnits(units map[string]Unit, spare bool) error {
	for _, name := range slices.Sorted(maps.Keys(units)) {
		if lookupUnit(units[name]) == nil {
			return lineError(0, "Settings.Units", "%s, given for column %s, is not a known unit", quote(string(units[name])), quote(name))
		}
		matches := matchColumns(t.Columns, name)
		if len(matches) == 0 && !spare {
			return lineError(0, "Settings.Units", "a unit is given for %s, but the columns are %s", quote(name), quoteAll(columnNames(t.Columns)))
		}
		for _, i := range matches {
			column := &t.Columns[i]
			if column.Unit == "" && column.Quantity == "" && units[name].kind() == dischargeKind {
				column.Quantity = recognise(strings.TrimPrefix(column.Name, column.Site+" "), units[name])
			}
			column.Unit = units[name].canonical()
		}
	}
	return nil
}
