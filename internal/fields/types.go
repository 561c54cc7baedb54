// Package fields reads the tagged fields of a composed model by reflection:
// it walks, copies, saves and restores them. None of it runs in a time loop.
package fields

import (
	"encoding"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Tags is what a field's tags say.
type Tags struct {
	Param    bool
	Min, Max float64
	Log      bool
	Optional bool // a parameter that is switched off while it is 0
	State    bool
	Signed   bool // a state that may be negative
	Unit     string
	Doc      string
	share    bool
	input    bool // shared, yet small enough to save, so that Load can rebuild its part
	inline   bool
}

// opaque is a struct that saves its own unexported state.
type opaque interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

type fieldInfo struct {
	Tags
	index    int
	name     string
	exported bool
	err      error // from a malformed tag
}

// typeInfo is what walking and copying need to know of a type.
type typeInfo struct {
	flat   bool // assignment copies it whole
	data   bool // a plain value, with no parameter or part inside
	opaque bool
	store  bool // a struct whose pointer is a freshet.Store
	fields []fieldInfo
}

var (
	infoCache    sync.Map // reflect.Type to *typeInfo
	timeType     = reflect.TypeFor[time.Time]()
	locationType = reflect.TypeFor[*time.Location]()
	errorType    = reflect.TypeFor[error]()
	opaqueType   = reflect.TypeFor[opaque]()
)

func infoOf(t reflect.Type) *typeInfo {
	if info, ok := infoCache.Load(t); ok {
		return info.(*typeInfo)
	}
	info := &typeInfo{flat: isFlat(t), data: isData(t, map[reflect.Type]bool{})}
	if t.Kind() == reflect.Struct && t != timeType {
		info.opaque = reflect.PointerTo(t).Implements(opaqueType)
		info.store = reflect.PointerTo(t).Implements(storeType) && t.Size() > 0
		for i := range t.NumField() {
			f := t.Field(i)
			tags, err := parseTags(f)
			if err != nil {
				err = fmt.Errorf("%v.%s: %w", t, f.Name, err)
			}
			// The exported fields of an embedded struct are promoted even if its type is not exported.
			visible := f.IsExported() || f.Anonymous && f.Type.Kind() == reflect.Struct
			info.fields = append(info.fields, fieldInfo{tags, i, f.Name, visible, err})
		}
	}
	infoCache.Store(t, info)
	return info
}

func isScalar(k reflect.Kind) bool {
	return k >= reflect.Bool && k <= reflect.Float64 || k == reflect.String
}

func isFlat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Interface, reflect.Slice, reflect.Map:
		return t == locationType || t == errorType
	case reflect.Array:
		return isFlat(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !isFlat(t.Field(i).Type) {
				return false
			}
		}
	}
	return true
}

func isData(t reflect.Type, open map[reflect.Type]bool) bool {
	if isScalar(t.Kind()) || t == timeType {
		return true
	}
	if open[t] {
		return false
	}
	open[t] = true
	defer delete(open, t)
	switch t.Kind() {
	case reflect.Slice, reflect.Array:
		return isData(t.Elem(), open)
	case reflect.Map:
		return isScalar(t.Key().Kind()) && isData(t.Elem(), open)
	case reflect.Struct:
		for i := range t.NumField() {
			f := t.Field(i)
			tags, err := parseTags(f)
			if err != nil || !f.IsExported() || tags.Param || tags.State || tags.share || !isData(f.Type, open) {
				return false
			}
		}
		return true
	}
	return false
}

func parseTags(f reflect.StructField) (Tags, error) {
	tags := Tags{
		Unit:   f.Tag.Get("unit"),
		Doc:    f.Tag.Get("doc"),
		share:  f.Tag.Get("clone") == "share",
		input:  f.Tag.Get("snapshot") == "input",
		inline: f.Tag.Get("path") == "inline" || f.Anonymous,
	}
	state, isState := f.Tag.Lookup("state")
	tags.State, tags.Signed = isState, state == "signed"
	param, isParam := f.Tag.Lookup("param")
	if !isParam {
		return tags, nil
	}
	if f.Type.Kind() != reflect.Float64 || !f.IsExported() {
		return tags, fmt.Errorf("a param tag needs an exported float64 field")
	}
	bounds, optional := strings.CutSuffix(strings.ReplaceAll(param, " ", ""), ",optional")
	bounds, isLog := strings.CutSuffix(bounds, ",log")
	loText, hiText, _ := strings.Cut(bounds, ",")
	lo, loErr := strconv.ParseFloat(loText, 64)
	hi, hiErr := strconv.ParseFloat(hiText, 64)
	if loErr != nil || hiErr != nil || !(lo < hi) || isLog && lo <= 0 {
		return tags, fmt.Errorf(`the tag param:%q must be "min,max" with min below max, or "min,max,log" with min above 0 too`, param)
	}
	tags.Param, tags.Min, tags.Max, tags.Log, tags.Optional = true, lo, hi, isLog, optional
	return tags, nil
}
