package series

import (
	"math"
	"time"
)

// duplicates sums up the entries of a group whose time has come before.
type duplicates struct {
	group               *group
	count, differing    int
	farApart            int // by more than a revision would put them
	row, earlier, entry int // of the first
}

func (d *duplicates) add(row, earlier, entry int) {
	if d.count++; d.count == 1 {
		d.row, d.earlier, d.entry = row, earlier, entry
	}
	differs, far := false, false
	for _, c := range d.group.columns {
		if a, b := c.Values[earlier], c.Values[entry]; a != b && present(a) && present(b) {
			differs, far = true, far || math.Abs(a-b) > max(math.Abs(a), math.Abs(b))/2
		}
	}
	if differs {
		d.differing++
	}
	if far {
		d.farApart++
	}
}

// settle refuses duplicates unless the caller has chosen among them. Where they
// look like a second series, choosing would splice the two, so it is not advised.
func (d *duplicates) settle(t *Table, keep Duplicates) error {
	if d.count == 0 {
		return nil
	}
	line, earlier, at := int(d.group.times.lines[d.entry]), d.group.times.lines[d.earlier], t.stamp(d.row)
	label, hint := d.group.label, "if no column tells them apart, split the file"
	if label != "" {
		hint = "column " + quote(label) + " may tell them apart"
	}
	secondSeries := (d.count > 4 || d.count > 1 && label != "") && 2*d.farApart > d.count
	switch {
	case keep != "" && secondSeries:
		t.warnf("The file has %s twice with quite different values, first on line %d. If it holds two series, keeping the %s has spliced them.", count(d.count, "time"), line, keep)
	case keep != "" && d.differing > 0:
		t.notef("The file has %s twice with different values, first on line %d; the %s is kept.", count(d.differing, "time"), line, keep)
	case keep != "":
	case t.layout() != time.DateOnly && t.Start.Location() == time.UTC && (!secondSeries || d.entry-d.earlier <= int(time.Hour/t.Step) && 20*d.count < len(d.group.times.lines)):
		return lineError(line, "Settings.Zone or Settings.Duplicates or Settings.SiteColumn",
			"the time %s is a duplicate of that on line %d; if the clocks went back, the time zone is needed", at, earlier)
	case secondSeries:
		return lineError(line, "Settings.SiteColumn", "the time %s is a duplicate of that on line %d, and %d times come again with quite different values, "+
			"so the file looks to hold more than one series; %s", at, earlier, d.count, hint)
	case label != "" && d.differing > 0:
		return lineError(line, "Settings.SiteColumn or Settings.Duplicates", "the time %s is a duplicate of that on line %d; %s", at, earlier, hint)
	default:
		return lineError(line, "Settings.Duplicates or Settings.SiteColumn", "the time %s is a duplicate of that on line %d", at, earlier)
	}
	return nil
}
