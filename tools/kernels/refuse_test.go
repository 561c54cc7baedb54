package main

import (
	"fmt"
	"go/types"
	"path/filepath"
	"strings"
	"testing"
)

// What the kernels of the module give is held to their Go by the tests of model and richards.
// This holds the generator to refusing what it would get wrong.
func TestRefusals(t *testing.T) {
	cases := []struct{ body, want string }{
		{"p.Held += x; x = table[uint8(int(x))]", ""},
		{"for x > 1 { break }", "hold `break`"},
		{"for i := range 3 { x += float64(i) }", "hold `for i := range 3 {`"},
		{"for x > 1 { return 0 }", "return from inside a loop"},
		{"p.hidden += x", "change hidden, which has no state tag"},
		{"add := func() bool { p.Held += x; return true }; if x > 1 && add() { x = 0 }", "on the right of &&"},
		{"add := func() float64 { p.Held += x; return 1 }; x = p.Held + add()", "changes what its statement also reads"},
		{"x = endless(x)", "from within itself"},
		{"x = p.Func(x)", "call a function that it is given"},
		{"x *= *p.Pointer", "follow p.Pointer"},
		{"x = float64(w.Time.Year())", "read the weather's Time"},
		{"\n//lanes:never\nif x > 1 { x = 0 }", "depends on the state or the weather"},
	}
	text := "package snow\nimport \"" + module + "\"\nvar table [256]float64\nfunc endless(x float64) float64 { return endless(x) }\n"
	for i, c := range cases {
		text += fmt.Sprintf("type case%d struct { Held float64 `state:\"\"`; hidden float64; Pointer *float64; Func func(float64) float64 }\n", i)
		text += fmt.Sprintf("func (p *case%d) Step(x float64, w *freshet.Weather, _ *freshet.Flux) float64 { %s; return x }\n", i, c.body)
	}
	path, _ := filepath.Abs("../../snow/cases.go")
	src, _ := load("../..", map[string][]byte{path: []byte(text)})
	translated := 0
	for object, decl := range src.functions {
		var i int
		if function, ok := object.(*types.Func); !ok {
			continue
		} else if _, err := fmt.Sscanf(function.FullName(), "(*"+module+"/snow.case%d).Step", &i); err != nil {
			continue
		}
		translated++
		why := string(attempt(func() { assemble([]*kernel{translate(src, decl)}) }))
		if want := cases[i].want; !strings.Contains(why, want) || want == "" && why != "" {
			t.Errorf("%s: got %q, want %q", cases[i].body, why, want)
		}
	}
	if translated != len(cases) {
		t.Errorf("found %d of %d cases", translated, len(cases))
	}
}
