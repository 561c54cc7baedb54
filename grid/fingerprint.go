package grid

import (
	"math"
	"reflect"
	"sync"
)

// fingerprint is a hash of the exported fields of a watershed. Comparing it at
// every step is what lets a changed field take effect with no call to make.
// It does not allocate.
type fingerprint uint64

func fingerprintOf(w *Watershed) (f fingerprint) {
	f.add(reflect.ValueOf(w), 0)
	return f
}

func (f *fingerprint) mix(bits uint64) {
	x := (uint64(*f) ^ bits + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	*f = fingerprint(x ^ x>>31)
}

func (f *fingerprint) add(v reflect.Value, depth int) {
	const deepest = 32 // a caller's snow process may point back at itself
	switch kind := v.Kind(); {
	case depth > deepest:
	case v.CanFloat():
		f.mix(math.Float64bits(v.Float()))
	case v.CanInt():
		f.mix(uint64(v.Int()))
	case v.CanUint():
		f.mix(v.Uint())
	case kind == reflect.Bool && v.Bool():
		f.mix(1)
	case kind == reflect.Pointer || kind == reflect.Interface:
		f.add(v.Elem(), depth+1)
	case kind == reflect.Slice || kind == reflect.Array:
		f.mix(uint64(v.Len()))
		for i := range v.Len() {
			f.add(v.Index(i), depth+1)
		}
	case kind == reflect.Struct:
		f.addFields(v, depth)
	default:
		f.mix(0)
	}
}

// addFields knows a shared map or record by its address, since it is never written.
func (f *fingerprint) addFields(v reflect.Value, depth int) {
	for _, info := range exportedFields(v.Type()) {
		switch field := v.Field(info.index); {
		case info.shared && field.Kind() == reflect.Pointer:
			f.mix(uint64(field.Pointer()))
		case info.shared && field.Kind() == reflect.Slice:
			f.mix(uint64(field.Pointer()) + uint64(field.Len()))
		case !info.shared:
			f.add(field, depth+1)
		}
	}
}

type exportedField struct {
	index  int
	shared bool
}

var exportedFieldCache sync.Map // reflect.Type to []exportedField

func exportedFields(t reflect.Type) []exportedField {
	if cached, ok := exportedFieldCache.Load(t); ok {
		return cached.([]exportedField)
	}
	var list []exportedField
	for i := range t.NumField() {
		if field := t.Field(i); field.IsExported() || field.Anonymous {
			list = append(list, exportedField{i, field.Tag.Get("clone") == "share"})
		}
	}
	exportedFieldCache.Store(t, list)
	return list
}
