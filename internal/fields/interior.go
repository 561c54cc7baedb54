package fields

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"
)

// A block is a value behind a pointer, or the elements of a slice, and its copy.
type block struct {
	address
	size   uintptr       // bytes
	copied reflect.Value // a pointer or a slice
}

// interior finds the pointers that lead into another block, such as to a field
// of the model or an element of one of its slices. They have been given copies
// of their own, which would cut them off from that block. If there are any, it
// returns a cloner that copies into the same outer blocks again and aims those
// pointers into them; otherwise nil.
func (c *cloner) interior() *cloner {
	slices.SortStableFunc(c.blocks, func(a, b block) int {
		return cmp.Or(cmp.Compare(uintptr(a.at), uintptr(b.at)), cmp.Compare(b.size, a.size),
			cmp.Compare(b.of.Kind(), a.of.Kind())) // a slice before a pointer to its only element
	})
	var again *cloner
	var outer block
	for _, b := range c.blocks {
		offset := uintptr(b.at) - uintptr(outer.at)
		if offset+b.size > outer.size {
			outer = b
			continue
		}
		if b.of.Kind() != reflect.Pointer {
			continue
		}
		if again == nil {
			again = &cloner{copies: map[address]reflect.Value{}, reserved: map[address]reflect.Value{}}
		}
		again.reserved[outer.address] = outer.copied
		again.copies[b.address] = reflect.NewAt(b.of.Elem(), unsafe.Add(outer.copied.UnsafePointer(), offset))
	}
	return again
}

// note records a block that has been copied.
func (c *cloner) note(original, copied reflect.Value, count int) {
	if size := uintptr(count) * original.Type().Elem().Size(); size > 0 {
		c.blocks = append(c.blocks, block{addressOf(original), size, copied})
	}
}
