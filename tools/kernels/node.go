package main

import (
	"fmt"
	"math"
	"slices"
)

// A node is a value, of 64 bits in each lane, or an action. It is made once and never changes.
type node struct {
	op   string // one of the constants below, or an instruction with its immediate operand
	args []*node

	bits uint64  // of a constant
	text string  // of a constant or an invariant: its Go, with %s for each argument
	at   address // of a load, a store, a gather or a queue; the row of an invariant

	head, body []*node // of a skip or a loop
	counter    *counter
}

// Values that need no instruction.
const (
	opConstant  = "constant"
	opLoad      = "load"      // what is at its address, until that is stored to
	opInvariant = "invariant" // the same at every step, so Go works it out once for each member
	opUndefined = "undefined"
)

// Values and actions that are not one plain instruction.
const (
	opCopy    = "copy"
	opBlend   = "blend"  // args[1] where args[0] is true, and else args[2]
	opGather  = "gather" // the number args[0] places after its address
	opPass    = "pass"   // transit.Pass of args[0]
	opStore   = "store"
	opFetch   = "fetch"   // has the cache fetch its address
	opCallOut = "call"    // the function of package math that text names, of args[1], where args[0] is true
	opSkip    = "skip"    // body, unless args[0] is false in every lane
	opWhile   = "while"   // head and body, until args[0], which head works out, is false in every lane
	opCounted = "counted" // body, as many times in every lane
)

// Instructions, in Intel's order of operands.
const (
	opAdd, opSub, opMul, opDiv    = "VADDPD", "VSUBPD", "VMULPD", "VDIVPD"
	opMin, opMax                  = "VMINPD", "VMAXPD" // the second, if either is NaN or both are 0
	opAnd, opOr, opXor, opAndNot  = "VANDPD", "VORPD", "VXORPD", "VANDNPD"
	opAddInt, opSubInt            = "VPADDQ", "VPSUBQ"
	opSqrt, opTrunc               = "VSQRTPD", "VROUNDPD $11,"
	opEqual, opUnequal            = "VCMPPD $0,", "VCMPPD $4,"
	opLess, opAtMost, opEitherNaN = "VCMPPD $17,", "VCMPPD $18,", "VCMPPD $3,"
)

// An address is an offset in bytes from a base: the instructions that put a pointer in the register @.
type address struct {
	base   string
	offset int
}

// A counter is the index of a counted loop, which runs from first by step while it is not end.
type counter struct {
	at, first, end string // operands
	step           int
}

// isFixed reports whether Go knows the value before the first step.
func (n *node) isFixed() bool { return n.op == opConstant || n.op == opInvariant }

func (n *node) isLeaf() bool { return n.isFixed() || n.op == opLoad || n.op == opUndefined }

// visit calls do for the node and for all those nested in it.
func (n *node) visit(do func(*node)) {
	do(n)
	for _, inner := range slices.Concat(n.head, n.body) {
		inner.visit(do)
	}
}

// A builder appends nodes to a list, and makes no value twice.
type builder struct {
	list  []*node
	known map[string]*node // the values that may be used here
	fixed map[string]*node // constants and invariants, which may be used anywhere
}

func keyOf(n *node) string {
	key := fmt.Sprint(n.op, n.text, n.at)
	for _, arg := range n.args {
		key += fmt.Sprintf(" %p", arg)
	}
	return key
}

func (b *builder) act(n *node) *node {
	b.list = append(b.list, n)
	return n
}

func (b *builder) value(n *node) *node {
	key := keyOf(n)
	if b.known[key] == nil {
		b.known[key] = b.act(n)
	}
	return b.known[key]
}

func (b *builder) op(op string, args ...*node) *node { return b.value(&node{op: op, args: args}) }

func (b *builder) constant(bits uint64, text string) *node {
	key := fmt.Sprint(bits, text)
	if b.fixed[key] == nil {
		b.fixed[key] = &node{op: opConstant, bits: bits, text: text}
	}
	return b.fixed[key]
}

func (b *builder) number(x float64) *node { return b.constant(math.Float64bits(x), fmt.Sprint(x)) }
func (b *builder) integer(i uint64) *node { return b.constant(i, fmt.Sprint(i)) }
func (b *builder) yes() *node             { return b.constant(math.MaxUint64, "true") }
func (b *builder) no() *node              { return b.constant(0, "false") }

func (b *builder) invariant(text string, args ...*node) *node {
	n := &node{op: opInvariant, text: text, args: args}
	key := keyOf(n)
	if b.fixed[key] == nil {
		b.fixed[key] = n
	}
	return b.fixed[key]
}

// hoists reports whether Go can work out an operation on the arguments before the first step.
func hoists(args ...*node) bool {
	return !slices.ContainsFunc(args, func(n *node) bool { return !n.isFixed() }) &&
		slices.ContainsFunc(args, func(n *node) bool { return n.op == opInvariant })
}
