// Package lanes runs one structure for many members at once, each in a lane of
// the processor's vector registers.
//
// A stack only feeds downward, so each part takes a block of steps for all the
// members, and passes the block on. The code that does so is made by
// tools/kernels from the part's own Step or Route, and gives the same bits.
package lanes

import (
	"math"

	"golang.org/x/sys/cpu"
)

const (
	Width = 32 // the most members in a group
	Block = 8  // the most steps that a part takes before the next one does
)

// A Row holds one number for each member. In a mask, true is all ones.
type Row [Width]float64

// A Stream holds a Row for each step of a block. The spare one keeps the same
// step of neighbouring streams out of the same set of the cache.
type Stream [Block + 1]Row

// Weather is a block of [freshet.Weather], but for its times.
type Weather struct{ Precip, PET, Temp, TempMax Stream }

// Flux is a block of [freshet.Flux].
type Flux struct{ Overland, Interflow, Baseflow, Evaporated, Gained Stream }

// PerVector is the number of members that one instruction serves, or 0 if there
// are no lanes. GODEBUG=cpu.avx512f=off and cpu.avx2=off lower it.
var PerVector = func() int {
	switch {
	case !compiled || !cpu.X86.HasAVX2 || multiplyAdd(1+0x1p-30, 1-0x1p-30, -1) != 0:
		return 0
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return 8
	}
	return 4
}()

// multiplyAdd shows whether the compiler fuses the two, as it does under
// GOAMD64=v3. The kernels do not, and would then differ from Step in the last bit.
//
//go:noinline
func multiplyAdd(a, b, c float64) float64 { return a*b + c }

// Pick returns the version of a kernel that suits this processor.
func Pick[F any](avx2, avx512 F) F {
	if PerVector == 8 {
		return avx512
	}
	return avx2
}

// Of returns a number, or a condition, as a lane of a Row.
func Of[T float64 | bool](value T) float64 {
	if condition, ok := any(value).(bool); ok {
		return If(condition, math.Float64frombits(math.MaxUint64), 0)
	}
	return any(value).(float64)
}

// Fetch, in a kernel, has the cache fetch list[i+ahead], which may lie past its end. In Go it does nothing.
func Fetch[T any](list []T, i, ahead int) {}

// If is a conditional expression.
func If(condition bool, then, otherwise float64) float64 {
	if condition {
		return then
	}
	return otherwise
}

// Each is how a kernel calls a function that has no instruction: y = f(x), where the mask is true.
func Each(f func(float64) float64, mask, x, y *Row, bytes int) {
	for lane := range mask[:bytes/8] {
		y[lane] = 0
		if math.Float64bits(mask[lane]) != 0 {
			y[lane] = f(x[lane])
		}
	}
}
