package main

import (
	"fmt"
	"math"
)

// This file builds Go's operations from instructions, with the same bits but for those of a NaN.

const signBit = 1 << 63

// negated returns the mask of which n is the opposite, or nil.
func (b *builder) negated(n *node) *node {
	if n.op == opXor && n.args[1] == b.yes() || n.op == opInvariant && n.text == "!%s" {
		return n.args[0]
	}
	return nil
}

func (b *builder) not(x *node) *node {
	switch {
	case x == b.yes():
		return b.no()
	case x == b.no():
		return b.yes()
	case b.negated(x) != nil:
		return b.negated(x)
	case hoists(x):
		return b.invariant("!%s", x)
	}
	return b.op(opXor, x, b.yes())
}

func (b *builder) and(x, y *node) *node {
	switch {
	case x == b.yes() || y == b.no():
		return y
	case y == b.yes() || x == b.no():
		return x
	case hoists(x, y):
		return b.invariant("%s && %s", x, y)
	case b.negated(x) != nil:
		return b.op(opAndNot, b.negated(x), y)
	case b.negated(y) != nil:
		return b.op(opAndNot, b.negated(y), x)
	}
	return b.op(opAnd, x, y)
}

func (b *builder) or(x, y *node) *node {
	switch {
	case x == b.no():
		return y
	case hoists(x, y):
		return b.invariant("%s || %s", x, y)
	}
	return b.op(opOr, x, y)
}

// blend is then where the mask is true, and otherwise elsewhere.
func (b *builder) blend(mask, then, otherwise *node) *node {
	switch {
	case then == otherwise || otherwise.op == opUndefined || mask == b.yes():
		return then
	case then.op == opUndefined || mask == b.no():
		return otherwise
	case b.negated(mask) != nil:
		return b.blend(b.negated(mask), otherwise, then)
	case otherwise == b.no():
		return b.and(mask, then)
	case then == b.no():
		return b.and(b.not(mask), otherwise)
	case then.op == opBlend && then.args[0] == mask:
		return b.blend(mask, then.args[1], otherwise)
	case otherwise.op == opBlend && otherwise.args[0] == mask:
		return b.blend(mask, then, otherwise.args[2])
	}
	return b.op(opBlend, mask, then, otherwise)
}

// simplify turns a blend into a cheaper instruction, where there is one.
func simplify(n *node) {
	if n.op != opBlend {
		return
	}
	isZero := func(n *node) bool { return n.op == opConstant && n.bits == 0 }
	switch mask, then, otherwise := n.args[0], n.args[1], n.args[2]; {
	case mask.op == opLess && mask.args[0] == then && mask.args[1] == otherwise:
		n.op, n.args = opMin, n.args[1:]
	case mask.op == opLess && mask.args[1] == then && mask.args[0] == otherwise:
		n.op, n.args = opMax, n.args[1:]
	case isZero(otherwise):
		n.op, n.args = opAnd, n.args[:2]
	case isZero(then):
		n.op, n.args = opAndNot, []*node{mask, otherwise}
	}
}

// least is the built-in min, which keeps a NaN and holds −0 to be below 0.
func (b *builder) least(x, y *node) *node {
	if y.op == opConstant {
		x, y = y, x
	}
	if x.op == opConstant {
		return b.op(opMin, x, y)
	}
	return b.op(opOr, b.op(opMin, x, y), b.op(opMin, y, x))
}

// greatest is the built-in max.
func (b *builder) greatest(x, y *node) *node {
	if y.op == opConstant {
		x, y = y, x
	}
	switch {
	case x == b.number(0):
		return b.op(opAdd, b.op(opMax, x, y), x) // −0 + 0 is 0
	case x.op == opConstant:
		return b.op(opMax, x, y)
	}
	return b.op(opOr, b.op(opAnd, b.op(opMax, x, y), b.op(opMax, y, x)), b.op(opEitherNaN, x, y))
}

func (b *builder) divide(x, y *node) *node {
	if fraction, _ := math.Frexp(math.Float64frombits(y.bits)); y.op == opConstant && fraction == 0.5 {
		return b.op(opMul, x, b.number(1/math.Float64frombits(y.bits))) // exact for a power of two
	}
	return b.op(opDiv, x, y)
}

func (b *builder) shift(instruction string, x *node, by uint64) *node {
	return b.op(fmt.Sprintf("%s $%d,", instruction, by), x)
}

// Added to shifter, an integer below 2⁵¹ in size lies in the low bits. AVX2 has no other way to convert one.
const shifter = 3 << 51

func (b *builder) toNumber(i *node) *node {
	return b.op(opSub, b.op(opAddInt, i, b.number(shifter)), b.number(shifter))
}

func (b *builder) toInteger(x *node) *node {
	return b.op(opSubInt, b.op(opAdd, b.op(opTrunc, x), b.number(shifter)), b.number(shifter))
}
