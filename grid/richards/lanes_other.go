//go:build !amd64 || noasm

package richards

// vectorKernels is empty here, so every lane takes the plain Go path.
var vectorKernels []kernels
