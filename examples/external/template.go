package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet/calibrate"
)

// A slot stands for a parameter's value. One has its range, as in {{K 1 100 log}}, and any others are just {{K}}.
var slot = regexp.MustCompile(`\{\{\s*([^\s{}]+)([^{}]*)\}\}`)

// brokenSlot matches what a slot that lacks a brace leaves once the sound ones are gone:
// {{K 1 8}, {K 1 8}}, {K 1 8} or {K}}. It passes over the }} of nested JSON.
var brokenSlot = regexp.MustCompile(`\{\{.*|\{\s*[\pL_][^\s{}"':=]*((\s+[-+.\d][-+.\deE]*){2}[^{}]*\}+|\s*\}\})`)

type parameters struct {
	params []calibrate.Param
	used   []use
}

// A use is the name in a slot, and where that is.
type use struct{ name, place string }

func (p *parameters) index(name string) int {
	return slices.IndexFunc(p.params, func(param calibrate.Param) bool { return param.Name == name })
}

// find notes the slots in a text, which comes from the named file or argument.
func (p *parameters) find(source, text string) error {
	for i, line := range strings.Split(text, "\n") {
		place := fmt.Sprintf("%s, line %d", source, i+1)
		if err := p.findInLine(place, line); err != nil {
			return fmt.Errorf("%s: %w", place, err)
		}
	}
	return nil
}

func (p *parameters) findInLine(place, line string) error {
	if broken := brokenSlot.FindString(slot.ReplaceAllString(line, "0")); broken != "" {
		return fmt.Errorf("%.40q is not a whole slot, which has two braces at each end, as in {{NAME MIN MAX}}", broken)
	}
	for _, found := range slot.FindAllStringSubmatch(line, -1) {
		param, words := calibrate.Param{Name: found[1]}, strings.Fields(found[2])
		if p.used = append(p.used, use{param.Name, place}); len(words) == 0 {
			continue
		}
		if p.index(param.Name) >= 0 {
			return fmt.Errorf("%q gives %s a second range", found[0], param.Name)
		}
		malformed := fmt.Errorf("%q must be {{NAME MIN MAX}}, which log or integer may follow", found[0])
		if len(words) < 2 {
			return malformed
		}
		var errMin, errMax error
		param.Min, errMin = strconv.ParseFloat(words[0], 64)
		param.Max, errMax = strconv.ParseFloat(words[1], 64)
		param.Log, param.Integer = slices.Contains(words, "log"), slices.Contains(words, "integer")
		if errMin != nil || errMax != nil || slices.ContainsFunc(words[2:], func(word string) bool { return word != "log" && word != "integer" }) {
			return malformed
		}
		if err := checkRange(param); err != nil {
			return err
		}
		p.params = append(p.params, param)
	}
	return nil
}

// checkRange asks a search of nothing whether it takes the parameter, while its place is still known.
func checkRange(param calibrate.Param) error {
	nothing := calibrate.Problem{Params: []calibrate.Param{param, {Max: 1}}, Func: func([]float64) (float64, error) { return 0, nil }}
	_, err := calibrate.Minimize(context.Background(), nothing, calibrate.Settings{Budget: 1, Workers: 1})
	return err
}

func (p *parameters) check() error {
	for _, u := range p.used {
		if p.index(u.name) < 0 {
			return fmt.Errorf("%s: %q has no range; give one once, as in {{NAME MIN MAX}}", u.place, u.name)
		}
	}
	if len(p.params) == 0 {
		return errors.New("no .tpl file and no argument has a parameter, such as {{K 1 100}}")
	}
	return nil
}

// fill puts the values in the slots, with all their digits and no exponent.
func (p *parameters) fill(text string, x []float64) string {
	return slot.ReplaceAllStringFunc(text, func(found string) string {
		return strconv.FormatFloat(x[p.index(slot.FindStringSubmatch(found)[1])], 'f', -1, 64)
	})
}
