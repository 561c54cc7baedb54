package series

// followStack moves on to the next series where a site's dates start again.
func (r *rowReader) followStack(row [][]byte, date int) {
	switch site := r.layout.site; {
	case r.last == nil || site >= 0 && r.last.site != string(row[site]):
		r.block = 0
	case date < r.lastDay:
		r.block, r.last = r.block+1, nil
	}
	r.lastDay = date
}

// nameStacked names the series of a site that has as many as its agency stacks.
func (r *rowReader) nameStacked() {
	stacked := r.agency.stacked
	for i, g := range r.groups {
		if first := i + 1 - len(stacked); stacked != nil && g.block == len(stacked)-1 && first >= 0 && (i+1 == len(r.groups) || r.groups[i+1].block == 0) {
			for j, known := range stacked {
				c := r.groups[first+j].columns[0]
				c.Name, c.Unit, c.Quantity = known.Name, known.Unit, known.Quantity
			}
			r.report.warnf("The dates start again on line %d, and no column says why. The parts are taken as %s, the order in which %s writes them.",
				g.times.lines[0], quoteAll(columnNames(stacked)), r.agency.name)
		}
	}
}
