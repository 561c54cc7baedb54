package main

import (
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

type parameters struct {
	params []calibrate.Param
	used   []string // the name in each slot
}

func (p *parameters) index(name string) int {
	return slices.IndexFunc(p.params, func(param calibrate.Param) bool { return param.Name == name })
}

// find notes the slots in a text.
func (p *parameters) find(text string) error {
	for _, found := range slot.FindAllStringSubmatch(text, -1) {
		param, words := calibrate.Param{Name: found[1]}, strings.Fields(found[2])
		if p.used = append(p.used, param.Name); len(words) == 0 {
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
		p.params = append(p.params, param)
	}
	return nil
}

func (p *parameters) check() error {
	for _, name := range p.used {
		if p.index(name) < 0 {
			return fmt.Errorf("%q has no range; give one once, as in {{NAME MIN MAX}}", name)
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
