package main

import (
	"fmt"
	"go/ast"
	"go/types"
	"math/bits"
	"reflect"
	"slices"
)

// A term is what an expression gives. One of its fields is set, or node and target for a member's slice.
type term struct {
	node     *node
	parts    []term // of a struct, an array or several results
	target   *place // of a pointer or a slice
	index    *index
	function *ast.FuncLit
}

// An index is an integer that is the same in every lane: an operand, which may be empty, plus a constant.
type index struct {
	operand string
	plus    int
}

// laneOperand is the index of the lane itself.
const laneOperand = "lane"

// A place is a variable, or a field or an element of one. If none of member,
// home and row is set, it is local.
type place struct {
	typ  types.Type
	born int // the number of its variable, counted as they are declared

	member string     // the Go expression for it, in the receiver m
	state  bool       // it is, or is in, a field with a state tag
	home   *address   // where it lies in memory, with its lanes side by side
	layout types.Type // the struct that gives the offsets of its fields there, if not its own
	row    *node      // in a table, how many numbers after home each lane finds it

	parts map[string]*place
	bound *term // what a pointer, a slice, a function or an index was set to, for good
	first *node // its value until it is assigned
}

func isBasic(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

func isFloat(t types.Type) bool { return isBasic(t, types.IsFloat) }

func (p *place) part(name string, typ types.Type, offset int) *place {
	if p.parts[name] == nil {
		part := &place{typ: typ, born: p.born, row: p.row, state: p.state}
		if p.member != "" {
			part.member = p.member + name
		}
		if p.home != nil {
			part.home = &address{p.home.base, p.home.offset + offset}
		}
		if p.parts == nil {
			p.parts = map[string]*place{}
		}
		p.parts[name] = part
	}
	return p.parts[name]
}

func (k *kernel) field(p *place, i int) *place {
	field, layout := p.typ.Underlying().(*types.Struct).Field(i), p.typ
	if p.layout != nil {
		layout = p.layout
	}
	offset := offsetOf(layout, field.Name())
	part := p.part("."+field.Name(), field.Type(), offset)
	if _, tagged := reflect.StructTag(p.typ.Underlying().(*types.Struct).Tag(i)).Lookup("state"); tagged {
		part.state = true
	}
	if offset < 0 && field.Name() == "Step" {
		part.bound = &term{node: k.invariant("step")}
	} else if offset < 0 {
		k.refuse(k.statement, "read the weather's %s", field.Name())
	}
	return part
}

func (k *kernel) element(p *place, i term) *place {
	typ := p.typ.Underlying().(interface{ Elem() types.Type }).Elem()
	size := sizeOf(typ)
	switch {
	case i.index != nil && i.index.operand == laneOperand:
		return p.part("[lane]", typ, 0)
	case i.index != nil && p.home != nil:
		part := p.part(fmt.Sprint(*i.index), typ, i.index.plus*size)
		part.home.base = indexed(p.home.base, i.index.operand, size)
		return part
	case i.node != nil && i.node.op == opConstant:
		return p.part("["+i.node.text+"]", typ, int(i.node.bits)*size)
	case i.node == nil || p.home == nil || bits.OnesCount(uint(size)) != 1:
		k.refuse(k.statement, "index this %v so", p.typ)
	}
	row := i.node
	if size > 8 {
		row = k.shift("VPSLLQ", row, uint64(bits.TrailingZeros(uint(size/8))))
	}
	return &place{typ: typ, home: p.home, row: row}
}

// indexed returns a base that lies operand·size bytes after another.
func indexed(base, operand string, size int) string {
	return fmt.Sprintf("%s; MOVQ %s, BX; IMULQ $%d, BX; ADDQ BX, @", base, operand, size)
}

// partsOf returns the fields of a struct or the elements of an array.
func (k *kernel) partsOf(p *place) (parts []*place) {
	switch t := p.typ.Underlying().(type) {
	case *types.Struct:
		for i := range t.NumFields() {
			parts = append(parts, k.field(p, i))
		}
	case *types.Array:
		for i := range t.Len() {
			parts = append(parts, k.element(p, term{node: k.integer(uint64(i))}))
		}
	}
	return parts
}

func (k *kernel) read(p *place) term {
	if p.bound != nil {
		return *p.bound
	}
	if _, basic := p.typ.Underlying().(*types.Basic); basic {
		return term{node: k.current(p)}
	}
	var whole term
	for _, part := range k.partsOf(p) {
		whole.parts = append(whole.parts, k.read(part))
	}
	if _, pointer := p.typ.Underlying().(*types.Pointer); pointer && p.member != "" {
		return term{node: k.invariant(p.member)}
	} else if whole.parts == nil && p.member != "" {
		return term{node: k.invariant(p.member), target: p}
	}
	return whole
}

// current returns the value of a number or a condition.
func (k *kernel) current(p *place) *node {
	switch {
	case k.values[p] != nil:
		return k.values[p]
	case p.row != nil:
		return k.value(&node{op: opGather, args: []*node{p.row}, at: *p.home})
	case p.first != nil:
	case p.member != "" && !slices.Contains(k.states, p.member):
		p.first = k.invariant(p.member)
	case p.member != "" || p.home != nil:
		p.first = &node{op: opLoad, at: k.homeOf(p)}
		k.loaded = append(k.loaded, p)
	default:
		p.first = k.zero(p.typ)
	}
	return p.first
}

func (k *kernel) homeOf(p *place) address {
	if p.member != "" {
		return address{frameRows, slices.Index(k.states, p.member) * k.rowSize}
	}
	return *p.home
}

func (k *kernel) zero(t types.Type) *node {
	if isBasic(t, types.IsBoolean) {
		return k.no()
	}
	return k.number(0)
}

func (k *kernel) write(p *place, t term) {
	switch {
	case t.parts != nil:
		for i, part := range k.partsOf(p) {
			k.write(part, t.parts[i])
		}
	case t.node == nil || t.target != nil:
		if p.bound != nil || p.member != "" || p.home != nil {
			k.refuse(k.statement, "assign a %v twice, or keep one", p.typ)
		}
		p.bound = &t
	case p.row != nil || p.bound != nil || p.member != "" && !isFloat(p.typ):
		k.refuse(k.statement, "change this %v; a state must be a float64", p.typ)
	case p.member != "" && !p.state && k.isPart():
		k.refuse(k.statement, "change %s, which has no state tag", p.member[len("m."):])
	default:
		if p.member != "" && !slices.Contains(k.states, p.member) {
			k.states = append(k.states, p.member)
		}
		if !slices.Contains(k.assigned, p) {
			k.assigned = append(k.assigned, p)
		}
		k.values[p] = t.node
	}
}

// A transfer is a value on its way to an address, which holds old until then.
type transfer struct {
	to         address
	value, old *node
}

// kept returns a value that a store cannot change.
func (k *kernel) kept(n *node) *node {
	if n.op == opLoad {
		return k.op(opCopy, n)
	}
	return n
}

// store makes the transfers as if all at once. Each goes as early as it can, so that its value need not be kept.
func (k *kernel) store(transfers []transfer) {
	transfers = slices.DeleteFunc(transfers, func(t transfer) bool { return t.value == t.old })
	for i, t := range transfers {
		transfers[i].value = k.kept(t.value)
	}
	for _, t := range transfers {
		at := len(k.list)
		for waits := false; at > 0; at-- {
			k.list[at-1].visit(func(n *node) {
				waits = waits || n == t.value || n.op == opCounted || t.old != nil && slices.Contains(n.args, t.old)
			})
			if waits {
				break
			}
		}
		k.list = slices.Insert(k.list, at, &node{op: opStore, args: []*node{t.value}, at: t.to})
	}
}

// outgoing returns the transfers of all that belongs in memory, and forgets what was there.
func (k *kernel) outgoing() (transfers []transfer) {
	for _, p := range k.assigned {
		if value := k.values[p]; value != nil && (p.member != "" || p.home != nil) {
			transfers = append(transfers, transfer{k.homeOf(p), value, p.first})
			delete(k.values, p)
		}
	}
	for _, p := range k.loaded {
		p.first = nil
	}
	k.loaded = nil
	return transfers
}
