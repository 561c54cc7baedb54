package main

import (
	"fmt"
	"slices"
	"strings"
)

// A chunk is the state of writing one loop over the vectors.
type chunk struct {
	*writer
	rest     []*node           // the present node, and those after it
	end      int               // the position of the last
	pointers map[string]string // the register of each base
	held     []*node           // by vector register
	pinned   []int             // the registers that the present node uses
}

var commuting = []string{opAdd, opMul, opAnd, opOr, opXor, opAddInt, opEqual, opUnequal, opEitherNaN}

// chunk writes the nodes. Given a mask, it then sets the zero flag if that is false in every lane.
func (w *writer) chunk(list []*node, mask *node) {
	c := chunk{writer: w, held: make([]*node, w.registers-1), pointers: map[string]string{frameRows: frameRows, stackRows: stackRows}}
	seen := fmt.Sprint(w.prefix, len(c.held)) // the last register gathers the mask
	if len(list) > 0 {
		c.end = w.position[list[len(list)-1]]
	}
	if mask != nil {
		list = append(slices.Clone(list), &node{op: opSkip, args: []*node{mask}})
		w.emit("VXORPD %s, %[1]s, %[1]s", seen)
	}
	bases := basesOf(w.bases, list)
	w.loadBases(bases, len(w.bases))
	for i, base := range bases {
		c.pointers[base] = pointerRegisters[i]
	}
	top := w.label("vector")
	if w.listed {
		w.emit("MOVQ %d(SP), R14; %s:; MOVQ %[1]d(SP)(R14*8), AX", listAt, top)
	} else {
		w.emit("XORL AX, AX; %s:", top)
	}
	for i, n := range list {
		if c.rest, c.pinned = list[i:], nil; n.op == opSkip {
			w.emit("VORPD %s, %s, %[2]s", c.operand(mask), seen)
		} else if c.write(n); w.lastUse[n] > c.end {
			c.spill(n)
		}
	}
	if w.listed {
		w.emit("DECQ R14; JNZ %s", top)
	} else if w.bytes < w.rowSize {
		w.emit("ADDQ $%d, AX; CMPQ AX, DX; JLT %s", w.bytes, top)
	}
	if mask != nil && w.bytes == 64 {
		w.emit("VPTESTMQ %s, %[1]s, K1; KORTESTB K1, K1", seen)
	} else if mask != nil {
		w.emit("VTESTPD %s, %[1]s", seen)
	}
}

func (c *chunk) write(n *node) {
	wide := c.bytes == 64
	switch {
	case n.op == opStore:
		c.emit("VMOVUPD %s, %s", c.register(n.args[0]), c.lanesAt(n.at))
	case n.op == opFetch:
		c.emit("PREFETCHT1 %d(%s)", n.at.offset, c.pointers[n.at.base])
	case n.op == opCopy:
		c.emit("VMOVUPD %s, %s", c.operand(n.args[0]), c.result(n))
	case n.op == opBlend && wide: // each bit of the result is mask ? then : otherwise
		then, otherwise, mask := c.register(n.args[1]), c.operand(n.args[2]), c.operand(n.args[0])
		c.emit("VMOVUPD %s, %s; VPTERNLOGQ $0xca, %s, %s, %[2]s", mask, c.fresh(n), otherwise, then)
	case n.op == opBlend:
		c.emit("VBLENDVPD %[2]s, %[3]s, %[1]s, %[4]s", c.register(n.args[2]), c.register(n.args[0]), c.operand(n.args[1]), c.result(n))
	case n.op == opGather:
		from, to := fmt.Sprintf("%d(%s)(%s*8)", n.at.offset, c.pointers[n.at.base], c.register(n.args[0])), c.fresh(n)
		if c.emit("VXORPD %s, %[1]s, %[1]s", to); wide {
			c.emit("KXNORW K0, K0, K1; VGATHERQPD %s, K1, %s", from, to)
		} else {
			c.emit("VPCMPEQQ %s, %[1]s, %[1]s; VGATHERQPD %[1]s, %s, %s", c.fresh(nil), from, to)
		}
	case n.op == opPass:
		c.pass(n)
	case n.op == opTrunc && wide:
		c.emit("VRNDSCALEPD $11, %s, %s", c.register(n.args[0]), c.result(n))
	case len(n.args) == 1:
		c.emit("%s %s, %s", n.op, c.register(n.args[0]), c.result(n))
	default:
		x, y := n.args[0], n.args[1]
		if slices.Contains(commuting, n.op) && !slices.Contains(c.held, x) {
			x, y = y, x
		}
		first, second := c.register(x), c.operand(y)
		if wide && strings.HasPrefix(n.op, "VCMPPD") {
			c.emit("%s %s, %s, K1; VPMOVM2Q K1, %s", n.op, second, first, c.result(n))
		} else {
			c.emit("%s %s, %s, %s", n.op, second, first, c.result(n))
		}
	}
}

// pass is transit.Pass, on a lanes.Queue.
func (c *chunk) pass(n *node) {
	queue, place := c.runtime("Queue"), c.runtime("QueuePlace")
	due, weight, next := offsetOf(place, "Due"), offsetOf(place, "Weight"), sizeOf(place)
	amount, leaving, moved, top := c.register(n.args[0]), c.fresh(n), c.fresh(nil), c.label("queue")
	c.emit("MOVQ %d(%s), BX; ADDQ AX, BX", n.at.offset+offsetOf(queue, "Places"), c.pointers[n.at.base])
	c.emit("MOVQ %s, CX", c.lanesAt(address{n.at.base, n.at.offset + offsetOf(queue, "Pairs")}))
	c.emit("VMULPD %d(BX), %s, %s; VADDPD %d(BX), %[3]s, %[3]s; %[5]s:", weight, amount, leaving, due, top)
	for _, to := range []int{0, next} {
		c.emit("VMULPD %d(BX), %s, %s; VADDPD %d(BX), %[3]s, %[3]s; VMOVUPD %[3]s, %[5]d(BX)", to+next+weight, amount, moved, to+next+due, to+due)
	}
	c.emit("ADDQ $%d, BX; DECQ CX; JNZ %s", 2*next, top)
}

func (c *chunk) lanesAt(at address) string {
	return fmt.Sprintf("%d(%s)(AX*1)", at.offset, c.pointers[at.base])
}

func (c *chunk) memory(n *node) string {
	if n.op == opConstant {
		c.constants[n.bits] = true
		return fmt.Sprintf("c%x<>(SB)", n.bits)
	}
	return c.lanesAt(c.home(n, c.position[c.rest[0]]))
}

// spill stores a value that is in a register, unless it is in memory already.
func (c *chunk) spill(n *node) {
	if _, stored := c.homes[n]; !stored && !n.isLeaf() {
		c.emit("VMOVUPD %s%d, %s", c.prefix, slices.Index(c.held, n), c.memory(n))
	}
}

// nextUse returns how many nodes ahead a value is used, from the one at first on, or the number left if it is not.
func (c *chunk) nextUse(n *node, first int) int {
	for first < len(c.rest) && !slices.Contains(c.rest[first].args, n) {
		first++
	}
	return first
}

// operand returns a value in its register, if it has one or is worth one, and else in memory.
func (c *chunk) operand(n *node) string {
	const soon = 12 // nodes
	if slices.Contains(c.held, n) || c.nextUse(n, 1) < min(soon, len(c.rest)) {
		return c.register(n)
	}
	return c.memory(n)
}

func (c *chunk) register(n *node) string {
	if i := slices.Index(c.held, n); i >= 0 {
		c.pinned = append(c.pinned, i)
		return fmt.Sprint(c.prefix, i)
	}
	register := c.fresh(n)
	c.emit("VMOVUPD %s, %s", c.memory(n), register)
	return register
}

// fresh gives n a register that the present node does not use: that of the value which is needed last.
func (c *chunk) fresh(n *node) string {
	best, farthest := -1, -1
	for i, holder := range c.held {
		if next := c.nextUse(holder, 0); next > farthest && !slices.Contains(c.pinned, i) {
			best, farthest = i, next
		}
	}
	if farthest < len(c.rest) {
		c.spill(c.held[best])
	}
	c.held[best], c.pinned = n, append(c.pinned, best)
	return fmt.Sprint(c.prefix, best)
}

// result is fresh, but may take the register of an argument that is not needed again.
func (c *chunk) result(n *node) string {
	for _, i := range c.pinned {
		if c.nextUse(c.held[i], 1) == len(c.rest) {
			c.held[i] = n
			return fmt.Sprint(c.prefix, i)
		}
	}
	return c.fresh(n)
}
