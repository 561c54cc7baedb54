package series

var observedWords = wordSet("observed obs measured gauged")

// preferObserved stops a model's flow from being taken for the observed one
// that has the same name, as in "Creek" and "Creek (observed)".
func (t *Table) preferObserved() {
	observed := map[string]string{}
	for _, c := range t.Columns {
		if c.Quantity == Flow && hasWord(c.Name, observedWords) {
			observed[bareStem(c.Name)+string(c.Unit)] = c.Name
		}
	}
	for i := 0; len(observed) > 0 && i < len(t.Columns); i++ {
		c := &t.Columns[i]
		if name := observed[bareStem(c.Name)+string(c.Unit)]; name != "" && c.Quantity == Flow && !hasWord(c.Name, observedWords) {
			c.Quantity = ""
			t.notef("Column %s is taken as observed flow, and %s as simulated.", named(name), named(c.Name))
		}
	}
}
