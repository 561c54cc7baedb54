package main

import (
	"fmt"
	"math"
)

// The methods here are the arithmetic that a kernel is described in.

func (k *kernel) bits(name string, bits uint64) *value {
	k.constants[name] = bits
	return &value{address: name + "<>(SB)"}
}

func (k *kernel) constant(name string, x float64) *value { return k.bits(name, math.Float64bits(x)) }

func (k *kernel) zero() *value { return k.constant("zero", 0) }
func (k *kernel) half() *value { return k.constant("half", 0.5) }
func (k *kernel) one() *value  { return k.constant("one", 1) }

// copy returns v in a register of its own.
func (k *kernel) copy(v *value) *value {
	result := new(value)
	k.set(result, v)
	return result
}

func (k *kernel) inRegister(v *value) *value {
	if v.address != "" {
		return k.copy(v)
	}
	return v
}

func (k *kernel) set(to, from *value) {
	if to.address != "" {
		from = k.inRegister(from)
	}
	k.emit("VMOVUPD %s, %s", from, to)
}

func (k *kernel) binary(op string, a, b *value) *value {
	result := new(value)
	k.emit(op+" %s, %s, %s", b, k.inRegister(a), result)
	return result
}

// commuting puts an operand in memory where the instruction can take it.
func (k *kernel) commuting(op string, a, b *value) *value {
	if a.address != "" {
		a, b = b, a
	}
	return k.binary(op, a, b)
}

func (k *kernel) add(a, b *value) *value       { return k.commuting("VADDPD", a, b) }
func (k *kernel) mul(a, b *value) *value       { return k.commuting("VMULPD", a, b) }
func (k *kernel) sub(a, b *value) *value       { return k.binary("VSUBPD", a, b) }
func (k *kernel) div(a, b *value) *value       { return k.binary("VDIVPD", a, b) }
func (k *kernel) lesser(a, b *value) *value    { return k.binary("VMINPD", a, b) }
func (k *kernel) greater(a, b *value) *value   { return k.binary("VMAXPD", a, b) }
func (k *kernel) mulAdd(a, b, c *value) *value { return k.add(k.mul(a, b), c) }
func (k *kernel) abs(a *value) *value          { return k.binary("VANDPD", a, k.bits("unsigned", 1<<63-1)) }

// ifLess is then where a < b, and otherwise elsewhere.
func (k *kernel) ifLess(a, b, then, otherwise *value) *value {
	a, otherwise = k.inRegister(a), k.inRegister(otherwise)
	result := new(value)
	if k.masked {
		k.emit("VCMPPD $1, %s, %s, K1", b, a)
		k.emit("VBLENDMPD %s, %s, K1, %s", then, otherwise, result)
		return result
	}
	k.emit("VCMPPD $1, %s, %s, %s", b, a, result)
	k.emit("VBLENDVPD %s, %s, %s, %s", result, then, otherwise, result)
	return result
}

func (k *kernel) shift(op string, a *value, by int) *value {
	result := new(value)
	k.emit(fmt.Sprintf("%s $%d, %%s, %%s", op, by), a, result)
	return result
}

// gather loads, for each lane, the float64 that lies index places after an address.
func (k *kernel) gather(address string, index *value) *value {
	result := new(value)
	k.emit("VXORPD %s, %s, %s", result, result, result)
	if k.masked {
		k.emit("KXNORW K0, K0, K2")
		k.emit("VGATHERQPD "+address+"(%s*8), K2, %s", index, result)
		return result
	}
	all := new(value)
	k.emit("VPCMPEQQ %s, %s, %s", all, all, all)
	k.emit("VGATHERQPD %s, "+address+"(%s*8), %s", all, index, result)
	return result
}

// overLanes runs body on all eight lanes: AVX2 takes them four at a time. The
// body finds its lanes of the first cell at SI, of its scratch at DI and of the
// edges at DX, and the number of cells in CX.
func (k *kernel) overLanes(body func()) {
	k.emit("XORQ R8, R8")
	k.emit("lanes:")
	for _, pointer := range [][2]string{{"cells_base+0", "SI"}, {"work_base+24", "DI"}, {fmt.Sprint("e+", k.argBytes-8), "DX"}} {
		k.emit("MOVQ " + pointer[0] + "(FP), " + pointer[1])
		k.emit("ADDQ R8, " + pointer[1])
	}
	k.emit("MOVQ cells_len+8(FP), CX")
	body()
	if !k.masked {
		k.emit("ADDQ $32, R8")
		k.emit("CMPQ R8, $64")
		k.emit("JLT lanes")
	}
	k.emit("VZEROUPPER")
	k.emit("RET")
}

// move steps SI and DI by one cell: ADDQ goes down the column and SUBQ up.
func (k *kernel) move(op string) {
	k.emit(op + " $cell__size, SI")
	k.emit(op + " $scratch__size, DI")
}

func cell(field string) *value      { return &value{address: "cell_" + field + "(SI)"} }
func cellBelow(field string) *value { return &value{address: "(cell__size+cell_" + field + ")(SI)"} }
func work(field string) *value      { return &value{address: "scratch_" + field + "(DI)"} }
func workBelow(field string) *value {
	return &value{address: "(scratch__size+scratch_" + field + ")(DI)"}
}
func edge(field string) *value { return &value{address: "edges_" + field + "(DX)"} }
