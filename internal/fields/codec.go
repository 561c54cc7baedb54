package fields

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"
)

// encode writes a plain value as JSON. Floats keep every bit; the ones that
// JSON lacks become the strings "NaN", "+Inf" and "-Inf".
func encode(v reflect.Value) (json.RawMessage, error) {
	switch {
	case v.CanFloat():
		text := strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
		if math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0) {
			text = strconv.Quote(text)
		}
		return json.RawMessage(text), nil
	case isScalar(v.Kind()) || v.Type() == timeType:
		return json.Marshal(v.Interface())
	case v.Kind() == reflect.Slice && v.IsNil(), v.Kind() == reflect.Map && v.IsNil():
		return json.RawMessage("null"), nil
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		return encodeList(v)
	}
	members := map[string]json.RawMessage{}
	for name, member := range membersOf(v) {
		var err error
		if members[name], err = encode(member); err != nil {
			return nil, err
		}
	}
	return json.Marshal(members)
}

func encodeList(v reflect.Value) (json.RawMessage, error) {
	list := []byte{'['}
	for i := range v.Len() {
		element, err := encode(v.Index(i))
		if err != nil {
			return nil, err
		}
		if i > 0 {
			list = append(list, ',')
		}
		list = append(list, element...)
	}
	return append(list, ']'), nil
}

// membersOf returns the fields of a struct or the entries of a map, by name.
func membersOf(v reflect.Value) map[string]reflect.Value {
	members := map[string]reflect.Value{}
	if v.Kind() == reflect.Map {
		for entry := v.MapRange(); entry.Next(); {
			key, _ := encode(entry.Key()) // a scalar always encodes
			members[string(key)] = entry.Value()
		}
		return members
	}
	for _, f := range infoOf(v.Type()).fields {
		members[f.name] = v.Field(f.index)
	}
	return members
}

// decode is the reverse of encode. Slices and maps are made anew.
func decode(raw json.RawMessage, v reflect.Value) error {
	if string(raw) == "null" {
		if v.Kind() != reflect.Slice && v.Kind() != reflect.Map {
			return fmt.Errorf("null is not a %v", v.Type())
		}
		v.SetZero()
		return nil
	}
	switch {
	case v.CanFloat():
		text := string(raw)
		if text == `"NaN"` || text == `"+Inf"` || text == `"-Inf"` {
			text = text[1 : len(text)-1]
		}
		x, err := strconv.ParseFloat(text, v.Type().Bits())
		if err != nil {
			return fmt.Errorf("%.40s is not a number", raw)
		}
		v.SetFloat(x)
		return nil
	case isScalar(v.Kind()) || v.Type() == timeType:
		return json.Unmarshal(raw, v.Addr().Interface())
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		return decodeList(raw, v)
	}
	var members map[string]json.RawMessage
	if err := json.Unmarshal(raw, &members); err != nil {
		return err
	}
	if v.Kind() == reflect.Map {
		return decodeMap(members, v)
	}
	targets := membersOf(v)
	for name, member := range members {
		target, ok := targets[name]
		if !ok {
			return fmt.Errorf("%v has no field %s", v.Type(), name)
		}
		if err := decode(member, target); err != nil {
			return err
		}
	}
	return nil
}

func decodeList(raw json.RawMessage, v reflect.Value) error {
	var elements []json.RawMessage
	if err := json.Unmarshal(raw, &elements); err != nil {
		return err
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(elements), len(elements)))
	} else if len(elements) != v.Len() {
		return fmt.Errorf("%d values where %d are needed", len(elements), v.Len())
	}
	for i, element := range elements {
		if err := decode(element, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func decodeMap(members map[string]json.RawMessage, v reflect.Value) error {
	v.Set(reflect.MakeMapWithSize(v.Type(), len(members)))
	for name, member := range members {
		key, element := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if err := decode(json.RawMessage(name), key); err != nil {
			return err
		}
		if err := decode(member, element); err != nil {
			return err
		}
		v.SetMapIndex(key, element)
	}
	return nil
}
