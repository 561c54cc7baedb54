//go:build !never

package richards

// vectorKernels lists the kernels that this processor can run, fastest first.
func vectorKernels() []kernels { return nil }
