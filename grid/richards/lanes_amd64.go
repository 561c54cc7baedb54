//go:build !noasm

package richards

import "golang.org/x/sys/cpu"

// vectorKernels holds the kernels that this processor can run, fastest first.
var vectorKernels = func() (available []kernels) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		available = append(available, kernels{"avx512", iterateLaneAVX512, settleLaneAVX512})
	}
	if cpu.X86.HasAVX2 {
		available = append(available, kernels{"avx2", iterateLaneAVX2, settleLaneAVX2})
	}
	return available
}()
