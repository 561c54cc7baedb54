//go:build !noasm

package richards

import "golang.org/x/sys/cpu"

//go:generate go -C ../../tools run ./kernels ../grid/richards/kernel_amd64.s

// vectorKernels holds the kernels that this processor can run, fastest first.
var vectorKernels = func() (available []kernels) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		available = append(available, kernels{"avx512", iterateAVX512, settleAVX512})
	}
	if cpu.X86.HasAVX2 {
		available = append(available, kernels{"avx2", iterateAVX2, settleAVX2})
	}
	return available
}()

//go:noescape
func iterateAVX2(cells []cell, work []scratch, tables []segment, e *edges)

//go:noescape
func iterateAVX512(cells []cell, work []scratch, tables []segment, e *edges)

//go:noescape
func settleAVX2(cells []cell, work []scratch, e *edges)

//go:noescape
func settleAVX512(cells []cell, work []scratch, e *edges)
