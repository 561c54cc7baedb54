package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// isa is an instruction set.
type isa struct {
	name      string
	prefix    string // of its vector registers
	registers int
	masked    bool // whether it has mask registers and takes all eight lanes at once
}

var (
	avx2   = isa{"AVX2", "Y", 16, false}
	avx512 = isa{"AVX512", "Z", 32, true}
)

// value is a vector: in memory if it has an address, and otherwise in a register.
type value struct {
	address  string
	lastUse  int // index of the last instruction that needs it
	register int // from 1; 0 until one is given
}

// instruction is a line of assembly with a %s for each operand.
type instruction struct {
	format   string
	operands []*value
}

// kernel collects one function's instructions.
type kernel struct {
	isa
	name      string
	argBytes  int
	code      []instruction
	constants map[string]uint64
}

func (k *kernel) emit(format string, operands ...*value) {
	for _, v := range operands {
		v.lastUse = len(k.code)
	}
	k.code = append(k.code, instruction{format, operands})
}

// keep holds the registers of values that a loop carries round, up to this point.
func (k *kernel) keep(values ...*value) {
	for _, v := range values {
		v.lastUse = len(k.code) - 1
	}
}

// write gives each value a register from its first mention, which is always
// as a result, to its last. A result may take over the register of an operand.
func (k *kernel) write(out *bytes.Buffer) error {
	fmt.Fprintf(out, "\nTEXT ·%s%s(SB), NOSPLIT, $0-%d\n", k.name, k.isa.name, k.argBytes)
	holders := make([]*value, k.registers)
	for at, in := range k.code {
		line := in.format
		for _, v := range in.operands {
			text := v.address
			if text == "" {
				if v.register == 0 {
					free := slices.IndexFunc(holders, func(holder *value) bool { return holder == nil || holder.lastUse <= at })
					if free < 0 {
						return fmt.Errorf("%s%s runs out of registers at instruction %d", k.name, k.isa.name, at)
					}
					holders[free], v.register = v, free+1
				}
				text = fmt.Sprint(k.prefix, v.register-1)
			}
			line = strings.Replace(line, "%s", text, 1)
		}
		if !strings.HasSuffix(line, ":") {
			out.WriteByte('\t')
		}
		out.WriteString(line + "\n")
	}
	return nil
}
